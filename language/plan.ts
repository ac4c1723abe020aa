import type { DeviceKinds } from '../core/contracts/define-device.ts';
import type { NamedReferee } from '../core/contracts/define-referee.ts';
import type { Companion } from '../core/contracts/define-service.ts';
import type { Exchange, TeamSettings } from '../core/contracts/talk.ts';
import type { Problem } from '../core/files/problem.ts';
import type { OccupancyGrid } from '../core/kernel/floor-map.ts';
import type { SharedThing } from '../core/kernel/sharing.ts';
import type { Data, Task } from '../core/kernel/task.ts';
import type { DrawnErrors } from '../core/world/hidden-errors.ts';
import type { RobotModel } from '../core/world/robot-model.ts';
import type { Start } from '../sim/body.ts';
import type { World } from '../sim/world.ts';
import type { Substitute } from '../trees/blueprint.ts';
import type { Moment } from '../trees/calendar-times.ts';
import type { Nav2Release } from '../trees/formats/btcpp/nav2-release.ts';
import type { TreeTask } from '../trees/tree-task.ts';
import type { Devices } from './check-devices.ts';
import type { Claims } from './claims.ts';
import type { Overrides, Variation } from './params.ts';
import type { Rig, RigPlan } from './rig/plan.ts';
import type { Places } from './site.ts';

export interface PlanOptions extends Variation {
  /** Puts stubs in the place of leaves. */
  readonly substitute?: Substitute | undefined;
  /** Real devices, in place of those of the robots' models. */
  readonly rig?: Rig | undefined;
  /** The one robot that the rig is to run, if the others run elsewhere. */
  readonly as?: string | undefined;
}

export interface RobotPlan {
  readonly name: string;
  /** Without one it has no devices, and no body in the world. */
  readonly model: RobotModel | undefined;
  /** This run's values of its model's hidden errors. They are for the simulator alone. */
  readonly errors?: DrawnErrors | undefined;
  readonly start: Start;
  /** Without one it only stands there. */
  readonly tree: TreeTask | undefined;
  readonly companions: readonly { readonly companion: Companion; readonly inputs: Data }[];
  /** Those of its model or its rig, and what its services publish. */
  readonly devices?: Devices | undefined;
  /** All that it may say and await, through every task that it could run. */
  readonly exchanges?: readonly Exchange[];
}

/** A mission's shared things, and who deals with them. */
export interface SharedPlan {
  readonly things: Readonly<Record<string, SharedThing>>;
  /** The robot that grants them. */
  readonly coordinator: string;
  /** The robots that could be inside one or ask for one. */
  readonly members: readonly string[];
}

/** One run of a mission, with every param settled and every check passed. */
export interface Plan {
  readonly name: string;
  readonly seed: number;
  readonly params: Data;
  /** In seconds. `Infinity` if the mission says that there is none. */
  readonly timeout: number | undefined;
  readonly deadline: number | Moment | undefined;
  /** `start` is the date and time at which a simulated run begins. */
  readonly calendar: { readonly start?: Moment | undefined; readonly zone?: string | undefined };
  readonly team?: TeamSettings | undefined;
  readonly shared?: SharedPlan | undefined;
  /** Absent when nothing is simulated. */
  readonly world: World | undefined;
  readonly referees?: readonly NamedReferee[] | undefined;
  /** What its robots know of the floor beforehand. */
  readonly map?: OccupancyGrid | undefined;
  readonly rig?: RigPlan | undefined;
  readonly places: Places;
  /** Every kind of device that it knows. */
  readonly kinds: DeviceKinds;
  readonly robots: readonly RobotPlan[];
  /** What the machines invoke, by name. */
  readonly tasks: ReadonlyMap<string, Task>;
  /** What it tells `verify`, if anything. */
  readonly claims?: Claims | undefined;
  /** Its settings, models and world as the user wrote them, without the defaults that a later release may add to. */
  readonly asWritten?: unknown;
  readonly warnings: readonly Problem[];
  readonly origin: Origin;
}

/** What a plan was made from, so that it can be made again. */
interface Origin {
  /** Absent for a mission given as data. */
  readonly file: string | undefined;
  /** Every file that was read, but for what a module imports. */
  readonly files: readonly string[];
  readonly set: Overrides;
  readonly tree: string | undefined;
  readonly nav2?: Nav2Release | undefined;
  /** What the programs under `use` have declared, if there are any. */
  readonly programs?: Readonly<Record<string, unknown>> | undefined;
}
