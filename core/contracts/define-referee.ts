import type { z } from 'zod';
import type { RunEvent } from '../kernel/event-log.ts';
import type { Savepoint } from '../kernel/savepoint.ts';
import type { NoPorts, Ports, Values } from '../values/ports.ts';
import type { Pose } from '../values/pose.ts';
import { type ExpectedContact, expectedContacts } from '../world/expected-contacts.ts';
import type { RobotModel } from '../world/robot-model.ts';
import { checkName, withRoles } from './declaration.ts';
import type { SimulatedBody } from './device-simulation.ts';

type Point = Readonly<Record<'x' | 'y', number>>;

/** A box on a body: `at` is the middle of its underside in the body's frame, and it rises with `lift`. */
interface BodyBox {
  readonly at: Point & { readonly z: number };
  readonly size: RobotModel['size'];
  readonly lift?: string | undefined;
}

/**
 * A simulated robot or item, as it truly is at each moment.
 *
 * @example
 * const isCarried = ({ heldBy, restsOn }: TrueBody) => (heldBy ?? restsOn) !== undefined;
 */
export interface TrueBody extends Omit<SimulatedBody, 'powered' | 'climbs' | 'resize'> {
  /** An item's has no devices. */
  readonly model: RobotModel;
  /** The upright prisms that it is made of, each with its corners in the world's frame: `body`, or a lift's name. */
  readonly parts: readonly { readonly name: string; readonly outline: readonly Point[] }[];
  /** The robot whose gripper or arm holds it. */
  readonly heldBy: TrueBody | undefined;
  readonly restsOn: TrueBody | undefined;
  /** How far one of its lifts has risen. */
  heightOf(lift: string): number;
  /** Whether any part of `other` is within a box on this body. */
  boxOverlaps(box: BodyBox, other: TrueBody): boolean;
}

/**
 * A body has run into something.
 *
 * @example
 * const hitsWall = ({ other, otherPart }: TrueContact) => !other && otherPart === 'a wall';
 */
export interface TrueContact {
  readonly mover: TrueBody;
  readonly moverPart: string;
  /** Absent for a wall or an obstacle, which `otherPart` then names. */
  readonly other: TrueBody | undefined;
  readonly otherPart: string;
  /** In the world's frame: where they meet, and the unit vector from the other toward the mover. */
  readonly at: Point;
  readonly normal: Point;
  readonly closingSpeed: number;
  /** Whether the `contacts` of the mission or its world, or a referee's `expects`, allow it. */
  readonly expected: boolean;
}

/** What a referee sees of a simulated run. Each look-up throws at a name that the run does not have. */
export interface RefereeContext<Inputs> {
  readonly inputs: Inputs;
  /** The latitude and longitude of the world's origin. */
  readonly origin: Readonly<Record<'latitude' | 'longitude', number>>;
  /** Every robot and item. */
  readonly bodies: readonly TrueBody[];
  bodyOf(name: string): TrueBody;
  /** Where a place, a robot's centre, an item or a point such as `rover.nose` truly is. */
  poseOf(name: string): Pose & { readonly z: number };
  /** The value that one of a robot's outputs or servos truly has. */
  outputOf(robot: string, device: string): number | boolean;
  /** The true `state` of a robot's device whose kind has one, such as a battery's `level`. */
  stateOf(robot: string, device: string): Readonly<Record<string, unknown>>;
  /** Those of the latest step. */
  contacts(): readonly TrueContact[];
  /** Leaves a note about a robot on the run's log. */
  log(robot: string, text: string): void;
}

/** The reason why the run has failed, if it has. */
type Reason = string | false | undefined;

/**
 * One referee in one run.
 *
 * @example
 * const brisk: Referee = { watch: (time) => time > 60 && 'it took over a minute' };
 */
export interface Referee {
  /** Called after each step, with the seconds since the run began. A reason ends the run. */
  watch?(time: number): Reason;
  /** Called with each entry of the run's log, such as a robot's own estimate of its pose. */
  onEvent?(event: RunEvent): void;
  /** Called when the run is over. It must change nothing, since the run may yet be resumed. */
  verdict?(): { readonly failure?: Reason; readonly metrics?: Readonly<Record<string, number>> };
}

/** What a referee's `check` gets. `input` names the input at which a mistake is reported. */
interface RefereeCheck<Inputs> {
  readonly inputs: Inputs;
  /** A simulated robot's model. If the mission has no such robot, that is reported. */
  modelOf(input: string, robot: string): RobotModel | undefined;
  /** Reports it if the world has no such item. */
  requireItem(input: string, item: string): void;
  refuse(input: string, message: string): void;
}

/** `recall` gives what `keep` gave before a restart, and `open` a savepoint for a referee that this one is made of. */
type Judge<Inputs> = (
  context: RefereeContext<Inputs>,
  savepoint: Pick<Savepoint, 'recall' | 'keep' | 'open'>,
) => Referee;

/** `time` is in seconds since the run began, and `seconds` since the last step. */
type Rule<Inputs, Metrics> = (
  context: RefereeContext<Inputs> & { readonly metrics: Metrics; readonly time: number; readonly seconds: number },
) => Reason;

/**
 * Judges a simulated run from the truth, which no skill can see.
 *
 * @example
 * const rules: RefereeDefinition[] = [keepAway, endsAtHome];
 */
export interface RefereeDefinition<Inputs extends Ports = Ports> {
  readonly kind: 'referee';
  readonly name: string;
  readonly summary: string;
  readonly inputs: Inputs;
  check(context: RefereeCheck<Values<Inputs>>): void;
  expects(inputs: Values<Inputs>): ExpectedContact[];
  judge(...given: Parameters<Judge<Values<Inputs>>>): Referee;
}

/** A referee that a mission or its world names, with its inputs. */
export interface NamedReferee {
  readonly referee: RefereeDefinition;
  readonly inputs: Readonly<Record<string, unknown>>;
  readonly byWorld?: boolean;
}

/**
 * Declares a referee, for a mission's `referees` or a world's `referee`. Give it `watch` and `atEnd` if all that it
 * remembers is numbers, and else `judge`.
 *
 * @example
 * const endsAtHome = defineReferee({
 *   name: 'ends-at-home',
 *   summary: 'The rover must end within 10 cm of the origin.',
 *   metrics: { miss: 0 },
 *   atEnd({ poseOf, metrics }) {
 *     metrics.miss = Math.hypot(poseOf('rover').x, poseOf('rover').y);
 *     return metrics.miss > 0.1 && 'rover is not at home';
 *   },
 * });
 */
export function defineReferee<Inputs extends Ports = NoPorts, Metric extends string = never>(declaration: {
  readonly name: string;
  readonly summary: string;
  readonly inputs?: Inputs;
  /** Finds mistakes in its inputs, before the run. */
  check?(context: RefereeCheck<Values<Inputs>>): void;
  /** The contacts that its task involves, written as a mission's `contacts` are. */
  expects?(inputs: Values<Inputs>): z.input<typeof expectedContacts>;
  /** The first value of each. A checkpoint keeps them, and the result has those that are finite. */
  readonly metrics?: Readonly<Record<Metric, number>>;
  /** Called after each step. A reason ends the run. */
  readonly watch?: Rule<Values<Inputs>, Record<Metric, number>>;
  /** Called when the run is over. A reason turns a success into a failure. */
  readonly atEnd?: Rule<Values<Inputs>, Record<Metric, number>>;
  /** In place of `metrics`, `watch` and `atEnd`: called once in each run, to make its referee. */
  readonly judge?: Judge<Values<Inputs>>;
}): RefereeDefinition<Inputs> {
  const { name, summary, check = () => {}, expects, metrics, watch, atEnd, judge } = declaration;
  checkName(name);
  if (typeof (judge ?? watch ?? atEnd) !== 'function')
    throw new TypeError(`${name} needs a watch, an atEnd or a judge function.`);
  if (judge && (metrics ?? watch ?? atEnd))
    throw new TypeError(`${name} has a judge, so its metrics, watch and atEnd would go unused. Move them into it.`);
  return {
    kind: 'referee',
    name,
    summary,
    inputs: withRoles(name, declaration.inputs, { reads: [], drives: [], emits: [] }) as Inputs,
    check,
    expects: (inputs) => expectedContacts.parse(expects?.(inputs)),
    judge: judge ?? judgeByRules(metrics as Record<Metric, number>, watch, atEnd),
  };
}

function judgeByRules<Inputs, Metrics extends Record<string, number>>(
  initial: Metrics,
  watch?: Rule<Inputs, Metrics>,
  atEnd?: Rule<Inputs, Metrics>,
): Judge<Inputs> {
  return (context, savepoint) => {
    const metrics = { ...initial, ...savepoint.recall<Metrics>() };
    savepoint.keep(() => metrics);
    let last: number | undefined;
    return {
      watch(time) {
        const seconds = time - (last ?? time);
        last = time;
        return watch?.({ ...context, metrics, time, seconds });
      },
      verdict() {
        const final = { ...metrics };
        return { failure: atEnd?.({ ...context, metrics: final, time: last ?? 0, seconds: 0 }), metrics: final };
      },
    };
  };
}
