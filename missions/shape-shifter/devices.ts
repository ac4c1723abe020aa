import { z } from 'zod';
import { GROUND_KINDS } from '../../algorithms/outdoors/ground.ts';
import { angle, defineDevice, duration, length, suggest, type WithSpec } from '../../core/index.ts';

const side = length.positive().describe('Of the box that holds it.');

const form = z.strictObject({
  step: length.nonnegative().describe('The highest step of the terrain that it climbs in this shape.'),
  slope: angle.nonnegative().describe('The steepest that it can lean back, on a slope or a step, and still climb.'),
  size: z
    .strictObject({ length: side, width: side, height: side })
    .optional()
    .describe("Its outline and height in this shape. By default, its model's."),
});

export const shaper = defineDevice({
  kind: 'shaper',
  summary: 'The joints by which a robot changes its shape. When stopped, it keeps the shape that it had.',
  spec: {
    shapes: z
      .record(z.string(), form)
      .refine((shapes) => Object.keys(shapes).length > 0, 'List at least one shape.')
      .describe('What the robot can climb in each shape, and its size, by name. It starts in the first.'),
    takes: duration.default('4 s').describe('How long a change takes.'),
  },
  // While it is `moving`, `shape` is the one that it is leaving. It is `jammed` from when a change has found no room,
  // and left it in its old shape, until its next command.
  sample: { shape: z.string(), moving: z.boolean(), jammed: z.boolean().optional() },
  command: z.string(),
  verb: 'shiftTo',
  stop: 'halt',
  idempotent: true,
  state: ({ shapes }) => ({ shape: z.enum(Object.keys(shapes)).default(Object.keys(shapes)[0] as string) }),
  checkCommand(shape, { name, spec: { shapes } }) {
    if (shapes && !Object.hasOwn(shapes, shape))
      throw new RangeError(`${name} has no shape "${shape}". ${suggest(shape, Object.keys(shapes))}`);
  },
  composed: {
    settings: {
      joints: z
        .record(z.string(), z.record(z.string(), angle))
        .refine((joints) => Object.keys(joints).length > 0, 'List at least one servo.')
        .describe('For each servo, by its name: its angle in each shape.'),
      jam: z
        .array(z.string())
        .default([])
        .describe(
          'Digital inputs that are true while a joint is blocked. The joints then go back, and it reports `jammed`.',
        ),
    },
    parts: ({ joints, jam }) => ({
      reads: jam,
      drives: Object.fromEntries(Object.keys(joints).map((servo) => [servo, 'servo'])),
    }),
    check({ settings: { joints, shapes, jam }, specOf, refuse, expectCommand }) {
      for (const input of jam.filter((name) => specOf(name).fullScale !== undefined))
        refuse(['jam'], `${input} is analog. Name a digital input.`);
      const names = Object.keys(shapes);
      for (const [servo, angles] of Object.entries(joints)) {
        const lacking = names.filter((shape) => !Object.hasOwn(angles, shape));
        if (lacking.length > 0) refuse(['joints', servo], `Give its angle in ${lacking.join(', ')} too.`);
        for (const [shape, wanted] of Object.entries(angles)) {
          if (names.includes(shape)) expectCommand(['joints', servo, shape], servo, wanted);
          else refuse(['joints', servo, shape], `There is no such shape. ${suggest(shape, names)}`);
        }
      }
    },
    // A servo cannot be told to halt, so the joints are led in small steps. Stopped between shapes, it stays `moving`.
    connect({ settings: { joints, shapes, takes, jam }, specOf, read, drive }) {
      let shape = Object.keys(shapes)[0] as string;
      let [goal, secondsLeft, moving] = [shape, 0, false];
      /** From a jam until the next command. */
      let hasTurnedBack = false;
      const servos = Object.entries(joints).map(([name, angles]) => ({ name, angles, at: angles[shape] as number }));
      const wayOf = ({ angles, at }: (typeof servos)[number]): number => (angles[goal] as number) - at;
      const lead = (share: number): void => {
        for (const servo of servos) {
          servo.at = share < 1 ? servo.at + share * wayOf(servo) : (servo.angles[goal] as number);
          drive(servo.name, servo.at);
        }
      };
      const headFor = (wanted: string): void => {
        goal = wanted;
        const turns = servos.map((servo) => Math.abs(wayOf(servo)) / Number(specOf(servo.name).speed ?? Infinity));
        secondsLeft = Math.max(takes, ...turns);
      };

      return {
        command(wanted) {
          hasTurnedBack = false;
          if (wanted === goal && secondsLeft > 0) return;
          headFor(wanted);
          moving ||= goal !== shape;
          if (!moving) lead(1);
        },
        act(seconds) {
          if (goal !== shape && jam.some((input) => read(input) === true)) {
            headFor(shape);
            hasTurnedBack = true;
          }
          if (moving) lead(seconds / secondsLeft);
          secondsLeft -= seconds;
          if (secondsLeft <= 0) [shape, moving] = [goal, false];
          return moving;
        },
        stop() {
          secondsLeft = 0;
        },
        forget() {
          [secondsLeft, moving] = [0, true];
        },
        read: () => ({ shape, moving, ...(hasTurnedBack && !moving && { jammed: true }) }),
      };
    },
  },
  simulate({ spec: { shapes, takes }, state, body }) {
    let [shape, goal, secondsLeft, jammed] = [state.shape, state.shape, 0, false];
    const take = (wanted: string): void => {
      jammed = !body.resize(shapes[wanted]?.size);
      if (!jammed) shape = wanted;
      [state.shape, goal] = [shape, shape];
      body.climbs = shapes[shape];
    };
    take(shape);

    return {
      command(wanted) {
        jammed = false;
        if (wanted !== goal) [goal, secondsLeft] = [wanted, takes];
      },
      stop() {
        goal = shape;
      },
      onSet: () => take(state.shape),
      act(seconds) {
        if (goal === shape || !body.powered) return;
        secondsLeft -= seconds;
        if (secondsLeft <= 0) take(goal);
      },
      read: () => ({ shape, moving: goal !== shape, ...(jammed && { jammed }) }),
    };
  },
});

export const ground = defineDevice({
  kind: 'ground',
  summary: 'The class of terrain that a robot stands on, its tilt, and the variance of its pitch or roll.',
  sample: { kind: z.enum(GROUND_KINDS), tilt: angle, spread: z.number() },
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
