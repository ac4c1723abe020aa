import type { z } from 'zod';
import type { RefereeDefinition } from '../../core/contracts/define-referee.ts';
import type { Companion } from '../../core/contracts/define-service.ts';
import type { Ports } from '../../core/values/ports.ts';
import type { ModelSchema } from '../../core/world/robot-model.ts';
import type { worldSchema } from '../../sim/world.ts';
import type { Nav2Release } from '../../trees/formats/btcpp/nav2-release.ts';
import type { layoutSchema } from '../maps/known-map.ts';
import type { settingsSchema } from '../settings.ts';
import type { sharedThingSchema } from '../shared.ts';
import { written } from './call-site.ts';
import type { InputsThen } from './leaves.ts';
import type { Amount, Given, MissionNode } from './node.ts';

type Assumptions = Readonly<Record<string, { readonly never: string | readonly string[]; readonly unless?: string }>>;

declare const isAttached: unique symbol;

/** A service, a filter or a referee, with its inputs. */
interface Attached {
  readonly [isAttached]: true;
}

type WrittenOut<Schema> = Omit<z.input<Schema>, 'version' | 'name'>;

interface RobotDefinition {
  /** The name of a shipped model, a path, or the model itself. */
  readonly model?: string | WrittenOut<ModelSchema>;
  readonly start?: Given<string> | { readonly x?: Amount; readonly y?: Amount; readonly heading?: Amount };
  readonly services?: readonly Attached[];
  readonly filters?: readonly Attached[];
  readonly do?: MissionNode;
}

/**
 * The keys of a mission file.
 *
 * @example
 * const definition: MissionDefinition = { world: 'yard', robots: { rover: { model: 'rover', do: round } } };
 */
export interface MissionDefinition extends z.input<typeof settingsSchema> {
  readonly params?: Readonly<Record<string, unknown>>;
  /** Paths of files, or skills, machines and subtrees that are named and not given, as a machine names what it invokes. */
  readonly use?: readonly (string | object)[];
  /** The release of Nav2 that its XML trees were written for. */
  readonly nav2?: Nav2Release;
  /** The name of a shipped world, a path, or the world itself. */
  readonly world?: string | WrittenOut<typeof worldSchema>;
  /** The path of a ROS map, a world whose walls and obstacles the robots know, or those written out. */
  readonly map?: string | z.input<typeof layoutSchema>;
  readonly places?: string | z.input<typeof worldSchema>['places'];
  /** Doors, chargers, zones and the like, which only so many robots may have at once. */
  readonly shared?: Readonly<Record<string, z.input<typeof sharedThingSchema>>>;
  readonly robots: Readonly<Record<string, RobotDefinition>>;
  readonly referees?: readonly Attached[];
  /** What must always hold, each under its name. */
  readonly invariants?: Readonly<Record<string, string>>;
  /** What must follow something, or must never come before it, each under its name. */
  readonly rules?: Readonly<
    Record<
      string,
      (
        | { readonly whenever: string; readonly eventually: string }
        | { readonly never: string; readonly before: string }
      ) & {
        readonly within?: number | string;
      }
    >
  >;
  /** For `verify`: what the world does not do, each under its name. */
  readonly assumptions?: Assumptions;
  /** For `verify`: what the team can always still reach while no robot has given up, each under its name. */
  readonly goals?: Readonly<
    Record<string, { readonly reach?: string; readonly assuming?: Assumptions; readonly evenIf?: Assumptions }>
  >;
  /** For `verify`: the states that an endless mission must always be able to come back to. */
  readonly home?: string;
}

/**
 * Declares a mission. Give it to `loadMission`, or export it and run the file.
 *
 * @example
 * export default defineMission({
 *   world: 'yard',
 *   robots: { rover: { model: 'rover', do: sequence([run(goTo, { to: 'gate' }), run(goTo, { to: 'home' })]) } },
 * });
 */
export function defineMission(definition: MissionDefinition): MissionDefinition & { readonly version: 1 } {
  return written({ version: 1, ...definition }, defineMission);
}

/** An entry of `services`, `filters` or `referees`. @example filters: [attach(stopAtBumper)] */
export function attach<Inputs extends Ports>(
  part: Companion<Inputs> | RefereeDefinition<Inputs>,
  ...[inputs]: NoInfer<InputsThen<Inputs>>
): Attached {
  return written({ [part.kind]: part, with: inputs }, attach);
}
