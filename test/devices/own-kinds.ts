// Kinds as a user writes them, with nothing but what the package exports.
import { defineDevice, duration, length, mass, z } from '../../index.ts';

export const loadCell = defineDevice({
  kind: 'load-cell',
  summary: 'Weighs what lies on the deck.',
  spec: { noise: mass.default('5 g'), period: duration.default('0.1 s') },
  sample: { load: mass },
  simulate: ({ spec, body, random }) => ({
    period: spec.period,
    read: () => ({ load: body.carriedMass + random.normal(spec.noise) }),
  }),
});

export const tagReader = defineDevice({
  kind: 'rfid',
  summary: 'Reads the tag that is held to it.',
  sample: { tag: z.string() },
  onChange: true,
});

export const latch = defineDevice({
  kind: 'latch',
  summary: 'Locks the lid, and reports whether the bolt is home.',
  spec: { takes: duration.default('0.3 s') },
  sample: { locked: z.boolean() },
  onChange: true,
  command: z.boolean(),
  verb: 'lock',
  stop: { safe: true },
  state: { locked: z.boolean().default(true), jammed: z.boolean().default(false) },
  simulate({ spec, state, clock }) {
    let [goal, doneAt] = [state.locked, 0];
    return {
      command: (locked) => ([goal, doneAt] = [locked, clock.now() + spec.takes]),
      act: () => (state.locked = clock.now() < doneAt || state.jammed ? state.locked : goal),
      read: () => ({ locked: state.locked }),
    };
  },
});

export const winch = defineDevice({
  kind: 'winch',
  summary: 'Pays out a line.',
  spec: { line: length.default('2 m'), brake: z.string().optional() },
  command: { to: length, gently: z.boolean().default(true) },
  verb: 'payOut',
  stop: 'halt',
  single: true,
  check: ({ spec, expectDevice }) => expectDevice(['brake'], 'latch', spec.brake),
  checkCommand({ to }, { name, spec }) {
    if (to > spec.line) throw new RangeError(`${name} has only ${spec.line} m of line`);
  },
});

declare module '../../index.ts' {
  interface Devices {
    loadCell: typeof loadCell;
    latch: typeof latch;
    winch: typeof winch;
  }
}
