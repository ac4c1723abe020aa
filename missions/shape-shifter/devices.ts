import { z } from 'zod';
import { angle, defineDevice, duration, length, suggest, type WithSpec } from '../../core/index.ts';

const ability = z.strictObject({
  step: length.nonnegative().describe('The highest step of the terrain that it climbs in this shape.'),
  slope: angle.nonnegative().describe('The steepest that it can lean back, on a slope or a step, and still climb.'),
});

export const shaper = defineDevice({
  kind: 'shaper',
  summary: 'The joints by which a robot changes its shape. When stopped, it keeps the shape that it had.',
  spec: {
    shapes: z
      .record(z.string(), ability)
      .refine((shapes) => Object.keys(shapes).length > 0, 'List at least one shape.')
      .describe('What the robot can climb in each shape, by name. It starts in the first.'),
    takes: duration.default('4 s').describe('How long a change takes.'),
  },
  // While it is `moving`, `shape` is the one that it is leaving.
  sample: { shape: z.string(), moving: z.boolean() },
  command: z.string(),
  verb: 'shiftTo',
  stop: 'halt',
  idempotent: true,
  state: ({ shapes }) => ({ shape: z.enum(Object.keys(shapes)).default(Object.keys(shapes)[0] as string) }),
  checkCommand(shape, { name, spec: { shapes } }) {
    if (shapes && !Object.hasOwn(shapes, shape))
      throw new RangeError(`${name} has no shape "${shape}". ${suggest(shape, Object.keys(shapes))}`);
  },
  // A shape sets what the body can climb, and leaves its outline as it is.
  simulate({ spec: { shapes, takes }, state, body }) {
    let [goal, secondsLeft] = [state.shape, 0];
    const settle = (): void => {
      goal = state.shape;
      body.climbs = shapes[goal];
    };
    settle();

    return {
      command(wanted) {
        if (wanted !== goal) [goal, secondsLeft] = [wanted, takes];
      },
      stop: settle,
      onSet: settle,
      act(seconds) {
        if (goal === state.shape || !body.powered) return;
        secondsLeft -= seconds;
        if (secondsLeft > 0) return;
        state.shape = goal;
        settle();
      },
      read: () => ({ shape: state.shape, moving: goal !== state.shape }),
    };
  },
});

export const ground = defineDevice({
  kind: 'ground',
  summary: 'The class of terrain that a robot stands on, its tilt, and the variance of its pitch or roll.',
  sample: { kind: z.enum(['flat', 'rough', 'gentle', 'slope', 'steep', 'too-steep']), tilt: angle, spread: z.number() },
  fromService: true,
});

export const blockage = defineDevice({
  kind: 'blockage',
  summary: 'Whether the wheels strain against something, and whether they have for long enough to count as blocked.',
  sample: { straining: z.boolean(), blocked: z.boolean() },
  fromService: true,
});

declare module '../../core/index.ts' {
  interface Devices {
    shaper: WithSpec<typeof shaper, unknown>;
    ground: WithSpec<typeof ground, unknown>;
    blockage: WithSpec<typeof blockage, unknown>;
  }
}
