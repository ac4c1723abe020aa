import { z } from 'zod';
import type { Composition } from '../../core/contracts/composition.ts';
import type { Values } from '../../core/values/ports.ts';
import { angle, duration } from '../../core/values/quantities.ts';
import { isSet, thresholdFault, thresholdFields } from '../signals/threshold.ts';
import type { GripperSpec } from './spec.ts';

const settings = {
  jaws: z
    .strictObject({
      servo: z.string().optional().describe('The servo that moves them.'),
      open: angle.optional().describe("The servo's angle when they are open."),
      closed: angle.optional().describe("The servo's angle when they are closed."),
      output: z.string().optional().describe('In place of a servo: the output, with `holdsLoad`, that closes them.'),
    })
    .refine(
      (jaws) => ['closed,open,servo', 'output'].includes(Object.keys(jaws).sort().join()),
      'Give either "servo", "open" and "closed", or only "output".',
    )
    .describe('What opens and closes it.'),
  holding: z
    .strictObject({
      ...thresholdFields,
      within: duration.default('0.5 s').describe('How long after the jaws have closed it may take to say so.'),
    })
    .optional()
    .describe('What tells that the closed jaws hold something. Without it, they are always taken to.'),
};

type Settings = GripperSpec & Values<typeof settings>;

/** A gripper of a servo or a valve, and perhaps a switch or a force sensor. */
export const composedGripper: Composition<typeof settings, Settings, { closed: boolean; holding: boolean }, boolean> = {
  settings,
  parts: ({ jaws: { servo, output }, holding }) => ({
    reads: holding ? [holding.input] : [],
    drives: servo === undefined ? { [output as string]: 'output' } : { [servo]: 'servo' },
  }),
  check({ settings: { jaws, holding }, specOf, refuse, expectCommand }) {
    const { servo, output } = jaws;
    if (servo !== undefined) {
      for (const end of ['open', 'closed'] as const) expectCommand(['jaws', end], servo, jaws[end]);
      if (jaws.open === jaws.closed) refuse(['jaws', 'closed'], 'It must differ from "open".');
    }
    if (output !== undefined) {
      expectCommand(['jaws', 'output'], output, true);
      if (!specOf(output).holdsLoad)
        refuse(['jaws', 'output'], `A stop would drop what it holds. Give ${output} "holdsLoad: true".`);
    }
    const fault = holding && thresholdFault(holding, specOf);
    if (fault) refuse(['holding', 'threshold'], fault);
  },
  connect(context) {
    const { settings, specOf, drive } = context;
    const { servo, output, open = 0, closed: shut = 0 } = settings.jaws;
    const turning = servo === undefined ? 0 : Math.abs(shut - open) / Number(specOf(servo).speed ?? Infinity);
    const move = (close: boolean): void =>
      servo === undefined ? drive(output as string, close) : drive(servo, close ? shut : open);
    /** Neither is known at first, since the jaws may hold a load from an earlier run. */
    let closed: boolean | undefined;
    let wanted: boolean | undefined;
    let secondsLeft = 0;
    const { holding } = settings;
    /** As of the last `read`, which is made only while the sensor works. */
    let feelsLoad = false;
    // A pad is polled, and a servo counts as blocked only once it has stood for a while.
    const mayYetFeelLoad = (): boolean => holding !== undefined && !feelsLoad && secondsLeft > -holding.within;

    return {
      command(close) {
        if (close !== wanted) secondsLeft = Math.max(settings.takes, turning);
        wanted = close;
        move(close);
      },
      act(seconds) {
        secondsLeft -= seconds;
        if (secondsLeft > 0 || (wanted && mayYetFeelLoad())) return true;
        closed = wanted;
        return false;
      },
      // Neither a servo nor a valve can halt halfway, so the jaws go back, and keep what they held.
      stop() {
        if (closed !== undefined && closed !== wanted) move(closed);
        wanted = closed;
      },
      forget() {
        [closed, wanted] = [undefined, undefined];
      },
      read() {
        feelsLoad = !holding || isSet(holding, context);
        return { closed: closed === true, holding: closed === true && feelsLoad };
      },
    };
  },
};
