import { z } from 'zod';
import { boxSize, position } from './appearance.ts';
import { angle, angularSpeed, duration, length, ratio, speed } from './quantities.ts';

const MOST_PIXELS_ACROSS = 8192;
/** Metres a second. It bounds the work of one simulated step. */
const HIGHEST_SPEED = 100;

/** A ratio from 0 to 1. */
export const share = ratio.refine((value) => value >= 0 && value <= 1, 'It must be from 0 to 100 %, such as "5 %".');

const kind = <Kind extends string>(name: Kind, sentence: string): z.ZodLiteral<Kind> =>
  z.literal(name).describe(sentence);
const period = (usual: string) => duration.positive().default(usual).describe('The time between two samples.');
const pixels = z.int().positive().max(MOST_PIXELS_ACROSS);
const signal = z.union([z.boolean(), z.number()], { error: 'Write true, false or a number.' });

const base = z.strictObject({
  kind: kind('base', 'Wheels or tracks that move the robot.'),
  wheels: z
    .enum(['differential', 'omnidirectional'])
    .default('differential')
    .describe('Two wheels or tracks, or four mecanum wheels in a square, which can also go sideways.'),
  track: length.positive().describe('The distance between the left and the right wheels.'),
  topSpeed: speed
    .positive()
    .refine((value) => value <= HIGHEST_SPEED, `It must be at most ${HIGHEST_SPEED} m/s.`)
    .describe('The most that any wheel can do. A faster command is slowed, and keeps its curve.'),
  topTurnRate: angularSpeed.positive().optional().describe('The fastest turn, if less than the wheels allow.'),
  gainError: share.default(0).describe('Each wheel runs fast or slow by up to this much, drawn once a trial.'),
  noise: share.default(0).describe("The standard deviation of each wheel's speed, drawn afresh every 10 ms."),
  lag: duration.default(0).describe('The time constant with which a wheel follows its command.'),
});

const odometry = z.strictObject({
  kind: kind('odometry', 'Encoders on the wheels, which count the pose from zero at the start.'),
  radiusError: share.default(0).describe("Each wheel's radius is off by up to this much, drawn once a trial."),
  slip: share.default(0).describe("The standard deviation of each wheel's count, drawn afresh every 10 ms."),
  period: period('20 ms'),
});

const pose = z.strictObject({
  kind: kind('pose', "The pose in the world's frame, as motion capture or a localisation system would give it."),
  positionNoise: length.nonnegative().default(0).describe('The standard deviation of x and of y.'),
  headingNoise: angle.nonnegative().default(0).describe('The standard deviation of the heading.'),
  period: period('50 ms'),
});

const camera = z.strictObject({
  kind: kind('camera', 'A pinhole colour camera, with its axis through the middle of the picture.'),
  at: position.describe('Where its lens is.'),
  facing: angle.default(0).describe('How far to the left of straight ahead it looks.'),
  tilt: angle.default(0).describe('How far above the horizon it looks.'),
  width: pixels.describe('Columns of pixels.'),
  height: pixels.describe('Rows of pixels.'),
  focalLength: z.number().positive().describe('In pixels.'),
  period: duration.positive().describe('The time between two frames.'),
  latency: duration.default(0).describe('How long after it is taken a frame arrives.'),
  noise: z.number().min(0).max(255).default(0).describe('The standard deviation of each channel, out of 255.'),
  yawError: angle.nonnegative().default(0).describe('It is mounted up to this far off, drawn once a trial.'),
});

const oneSwitch = z.strictObject({
  at: position.describe('The middle of the underside of the box that it feels.'),
  size: boxSize.describe('The box that it feels: it is closed while anything else reaches in.'),
  lift: z.string().optional().describe('The lift that it rises with.'),
});

const switches = z.strictObject({
  kind: kind('switches', 'Contact switches, such as bumpers.'),
  switches: z.record(z.string(), oneSwitch).describe('Each switch, by name.'),
});

const lift = z.strictObject({
  kind: kind('lift', 'A platform that starts flush with the floor, and carries what stands on it.'),
  speed: speed.positive().describe('How fast it rises and sinks.'),
  travel: length.positive().describe('The greatest height that it reaches.'),
  levels: z.record(z.string(), length.nonnegative()).default({}).describe('Heights that skills may ask for by name.'),
  platform: z
    .strictObject({
      x: length.describe("How far its middle is ahead of the robot's centre."),
      y: length.default(0).describe("How far its middle is to the left of the robot's centre."),
      length: boxSize.shape.length,
      width: boxSize.shape.width,
    })
    .describe('The plate that moves.'),
});

const gripper = z.strictObject({
  kind: kind('gripper', 'Jaws that take hold of an item. They keep their hold when stopped.'),
  at: position.describe('The middle of its jaws.'),
  reach: length.positive().default('5 cm').describe("It takes an item whose centre is this near to its jaws' middle."),
  takes: duration.default('0.3 s').describe('How long it takes to close or to open.'),
});

const battery = z.strictObject({
  kind: kind('battery', 'A battery. When it is empty the wheels stop.'),
  level: share.default(1).describe('How full it is at the start.'),
  idleLife: duration.positive().describe('How long a full charge lasts at rest.'),
  drivingLife: duration.positive().describe('How long a full charge lasts at top speed.'),
  period: period('200 ms'),
});

const input = z.strictObject({
  kind: kind('input', "A button or a gauge, which a world's script sets."),
  initial: signal.default(false).describe('Its first value: true or false if it is digital, a number if analog.'),
});

const output = z.strictObject({
  kind: kind('output', 'A lamp, a relay or an analog line. It keeps its value when its skill ends.'),
  safe: signal
    .default(false)
    .describe('Its value at first and after an emergency stop: true or false if it is digital, a number if analog.'),
  max: z.number().positive().optional().describe('An analog value must be from 0 to this. For a PWM pin it is 1.'),
});

const servo = z.strictObject({
  kind: kind('servo', 'A hobby servo. It does not report its angle, and keeps to the last one when it is stopped.'),
  min: angle.default('-90 deg').describe('The furthest that it may turn clockwise from its centre.'),
  max: angle.default('90 deg').describe('The furthest that it may turn counter-clockwise.'),
  speed: angularSpeed.positive().default('300 deg/s').describe('How fast it turns.'),
});

/** For drivers, whose settings describe the same devices. */
export const SPEC_FIELDS = { lift: lift.shape, servo: servo.shape };

/** What a model says of one device. These are data-sheet values: the errors of one trial are drawn within them. */
export const deviceSpec = z.discriminatedUnion('kind', [
  base,
  odometry,
  pose,
  camera,
  switches,
  lift,
  gripper,
  battery,
  input,
  output,
  servo,
]);

export type DeviceSpec = z.output<typeof deviceSpec>;
export type SpecOf<Kind extends DeviceSpec['kind']> = Extract<DeviceSpec, { kind: Kind }>;

/** Whether each kind gives samples, and whether it takes commands. */
export const ROLES: Readonly<Record<DeviceSpec['kind'], { readonly sensor: boolean; readonly actuator: boolean }>> = {
  base: { sensor: false, actuator: true },
  odometry: { sensor: true, actuator: false },
  pose: { sensor: true, actuator: false },
  camera: { sensor: true, actuator: false },
  switches: { sensor: true, actuator: false },
  lift: { sensor: true, actuator: true },
  gripper: { sensor: true, actuator: true },
  battery: { sensor: true, actuator: false },
  input: { sensor: true, actuator: false },
  output: { sensor: false, actuator: true },
  servo: { sensor: false, actuator: true },
};
