import { twistFrom, wheelSpeedsFor, wheelsOf } from '../../algorithms/control/wheels.ts';
import { clamp } from '../../algorithms/numbers.ts';
import { suggest } from '../../core/values/names.ts';
import type { Twist } from '../../core/values/pose.ts';
import { drawErrors, errorsAt, rangesOf } from '../../core/world/hidden-errors.ts';
import { Motor } from '../../devices/base/motor.ts';
import { baseErrors } from '../../devices/base/spec.ts';
import { twistMessage } from '../../protocols/gazebo.ts';
import type { Command } from './bridge.ts';
import type { Endpoint, EndpointContext } from './endpoint.ts';
import type { SettingsOf } from './settings.ts';

/** Gazebo's drive systems obey at once, so the motors' lag, noise and dead band come before them. */
export function base(given: SettingsOf<'base'>, { model, random }: EndpointContext): Endpoint {
  const { topic = `/model/${model}/cmd_vel`, joints, topSpeed, topTurnRate = Infinity } = given;
  const drawn = drawErrors(Object.fromEntries(rangesOf(baseErrors, given.errors, 'base')), random);
  const errors = errorsAt(baseErrors, drawn, 'base');
  const wheels = wheelsOf(given);
  const motors = wheels.map((_, index) => new Motor(given, errors, index % 2 ? 'right' : 'left', random));
  const atRest = wheels.map(() => 0);
  let wanted = atRest;
  const topics = joints ? [joints.left, joints.right] : [topic];
  const commandsFor = (speeds: readonly number[]): Command[] =>
    joints
      ? topics.map((side, index) => [side, { data: (speeds[index] as number) / joints.radius }])
      : [[topic, twistMessage(twistFrom(wheels, speeds))]];

  return {
    outputs: topics.map((name) => ({ topic: name, type: joints ? 'Double' : 'Twist' })),
    actuator: {
      command({ forward = 0, sideways = 0, turn = 0 }: Twist) {
        const speeds = wheelSpeedsFor(wheels, { forward, sideways, turn });
        const excess = Math.max(1, Math.max(...speeds.map(Math.abs)) / topSpeed, Math.abs(turn) / topTurnRate);
        wanted = speeds.map((speed) => speed / excess);
      },
      stop() {
        wanted = atRest;
      },
    },
    commands: (seconds) => commandsFor(motors.map((motor, index) => motor.run(wanted[index] as number, seconds))),
    stops: () => commandsFor(atRest),
  };
}

export function servo({ topic, min, max, speed }: SettingsOf<'servo'>): Endpoint {
  let goal = clamp(0, min, max);
  let angle = goal;
  return {
    outputs: [{ topic, type: 'Double' }],
    actuator: {
      command(wanted: number) {
        goal = wanted;
      },
      stop: () => undefined,
    },
    commands(seconds) {
      angle = clamp(goal, angle - speed * seconds, angle + speed * seconds);
      return [[topic, { data: angle }]];
    },
  };
}

/** Metres. A lift that has come less far than this in a step stands still. */
const STANDING = 1e-5;
/** Metres. A lift that has jammed must not leap when it comes free. */
const MOST_LEAD = 0.02;

/** The controller's target moves at the lift's speed, so that the lift halts within a step however the run ends. */
export function lift(given: SettingsOf<'lift'>, { model, publish }: EndpointContext): Endpoint {
  const { topic, joint, speed, state = `/world/{world}/model/${model}/joint_state` } = given;
  const input = { topic: state, type: 'Model', comes: 'regularly' } as const;
  let goal: number | undefined;
  let target: number | undefined;
  let last = { height: Number.NaN, moving: false };
  return {
    inputs: [input],
    outputs: [{ topic, type: 'Double' }],
    actuator: {
      command(height: number) {
        goal = height;
      },
      stop() {
        goal = undefined;
      },
    },
    commands(seconds) {
      if (target === undefined) return [];
      const aim = goal === undefined ? target : clamp(goal, last.height - MOST_LEAD, last.height + MOST_LEAD);
      target = clamp(aim, target - speed * seconds, target + speed * seconds);
      return [[topic, { data: target }]];
    },
    read(arrivals) {
      const joints = arrivals.on(input).at(-1)?.joint;
      if (!joints) return;
      const found = joints.find(({ name }) => name === joint)?.axis1.position;
      const names = joints.map(({ name }) => name);
      if (found === undefined) throw new Error(`${model} has no joint "${joint}". ${suggest(joint, names)}`);
      target ??= found;
      const moving = Math.abs(found - last.height) > STANDING;
      if (!moving && !last.moving && !Number.isNaN(last.height)) return;
      last = { height: found, moving };
      publish(last);
    },
    height: () => last.height,
  };
}
