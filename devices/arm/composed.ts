import { z } from 'zod';
import type { Composition } from '../../core/contracts/composition.ts';
import type { Values } from '../../core/values/ports.ts';
import { isSet, thresholdFault, thresholdFields } from '../signals/threshold.ts';
import type { ArmCommand, ArmState } from './spec.ts';

const settings = {
  joints: z.string().describe('The arm that has no cup, such as that of `dynamixel`. It gives the spec.'),
  pump: z.string().describe('The output, with `holdsLoad`, that gives suction.'),
  contact: z.strictObject(thresholdFields).describe('What tells that the cup touches or holds something.'),
};

const MOTION = ['azimuth', 'reach', 'height', 'pitch', 'moving'] as const;

/** An arm of a servo bus, with a pump and a contact switch on another board. */
export const composedArm: Composition<typeof settings, Values<typeof settings>, ArmState, ArmCommand> = {
  settings,
  parts: ({ joints, pump, contact }) => ({
    reads: [...MOTION.map((field) => `${joints}.${field}`), contact.input],
    drives: { [joints]: 'arm', [pump]: 'output' },
  }),
  takesSpecOf: ({ joints }) => joints,
  check({ settings: { pump, contact }, specOf, refuse, expectCommand }) {
    expectCommand(['pump'], pump, true);
    if (!specOf(pump).holdsLoad) refuse(['pump'], `A stop would drop what it holds. Give ${pump} "holdsLoad: true".`);
    const fault = thresholdFault(contact, specOf);
    if (fault) refuse(['contact', 'threshold'], fault);
  },
  connect(context) {
    const { settings, read, drive } = context;
    let suction: boolean | undefined;
    return {
      command(wanted) {
        drive(settings.joints, { ...wanted, suction: false });
        if (wanted.suction !== suction) drive(settings.pump, wanted.suction);
        suction = wanted.suction;
      },
      forget() {
        suction = undefined;
      },
      read() {
        const motion = Object.fromEntries(MOTION.map((field) => [field, read(`${settings.joints}.${field}`)]));
        const contact = isSet(settings.contact, context);
        // Before its first command, what touches the cup may be a load that the pump still holds.
        return { ...motion, suction: suction ?? contact, contact } as ArmState;
      },
    };
  },
};
