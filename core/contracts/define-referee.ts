import type { Ports, Values } from '../values/ports.ts';
import type { Pose } from '../values/pose.ts';
import { checkName, type NoPorts, withRoles } from './define-skill.ts';

/** What a referee sees of a simulated run. Each look-up throws at a name that the run does not have. */
export interface Scrutiny<Inputs, Metrics> {
  readonly inputs: Inputs;
  /** Its own numbers, to change as it likes. A checkpoint keeps them, and the result has those that are finite. */
  readonly metrics: Metrics;
  /** Seconds since the run began. */
  readonly time: number;
  /** Seconds since it last watched. */
  readonly seconds: number;
  /** Where a place, a robot's centre, an item or a point such as `mother.entrance` truly is. */
  poseOf(name: string): Pose & { readonly z: number };
  /** The value that one of a robot's outputs or servos truly has. */
  outputOf(robot: string, device: string): number | boolean;
}

/** Returns the reason why the run has failed, if it has. */
type Ruling<Inputs, Metrics> = (scrutiny: Scrutiny<Inputs, Metrics>) => string | false | undefined;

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
  /** @internal */
  readonly metrics: Readonly<Record<string, number>>;
  /** @internal */
  readonly watch: Ruling<never, never>;
  /** @internal */
  readonly atEnd: Ruling<never, never>;
}

/** A referee that a mission names, with its inputs. */
export interface Appointment {
  readonly referee: RefereeDefinition;
  readonly inputs: Readonly<Record<string, unknown>>;
}

/**
 * Declares a referee, for a mission's `referees`. `watch` is called after each step of the simulator, and a reason from
 * it ends the run. A reason from `atEnd` turns a success into a failure. `metrics` gives the first value of each.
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
  readonly metrics?: Readonly<Record<Metric, number>>;
  readonly watch?: Ruling<Values<Inputs>, Record<Metric, number>>;
  readonly atEnd?: Ruling<Values<Inputs>, Record<Metric, number>>;
}): RefereeDefinition<Inputs> {
  const { name, summary, metrics = {}, watch = () => undefined, atEnd = () => undefined } = declaration;
  checkName(name);
  if (typeof (declaration.watch ?? declaration.atEnd) !== 'function')
    throw new TypeError(`${name} needs a watch or an atEnd function.`);
  const inputs = withRoles(name, declaration.inputs, { reads: [], drives: [], emits: [] }) as Inputs;
  return { kind: 'referee', name, summary, inputs, metrics, watch, atEnd };
}
