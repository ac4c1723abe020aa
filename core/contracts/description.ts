import type { Place } from '../files/problem.ts';
import type { Spot } from '../kernel/robot.ts';
import type { SharedThing } from '../kernel/sharing.ts';
import type { Data, Task } from '../kernel/task.ts';
import type { Pose } from '../values/pose.ts';
import type { BoxSize, Patch } from '../world/appearance.ts';
import type { DrawnErrors } from '../world/hidden-errors.ts';
import type { RobotModel } from '../world/robot-model.ts';

export const DESCRIPTION_VERSION = 1;

/** All that is fixed about a run, as plain JSON. With the run's events, it is all that the inspector needs. */
export interface MissionDescription {
  readonly version: typeof DESCRIPTION_VERSION;
  readonly name: string;
  readonly seed: number;
  readonly params: Data;
  readonly robots: readonly RobotDescription[];
  /** The machines and the trees that the robots' own trees lead to, through any depth of nesting. */
  readonly machines: readonly MachineDescription[];
  readonly trees: readonly TreeDescription[];
  /** Absent when nothing is simulated. */
  readonly world?: WorldDescription;
  /** What is occupied on the mission's map, as rectangles: x, y, heading, length and width. */
  readonly map?: readonly (readonly [number, number, number, number, number])[];
  readonly places: Readonly<Record<string, Spot>>;
  readonly shared?: Readonly<Record<string, Pick<SharedThing, 'capacity' | 'area'>>> | undefined;
}

export interface RobotDescription {
  readonly name: string;
  readonly model?: RobotModel;
  /** This run's values of its model's hidden errors. */
  readonly errors?: DrawnErrors;
  /** Those of its model or its rig, and what its services publish. */
  readonly devices?: Readonly<Record<string, DeviceDescription>>;
  readonly start: Pose;
  /** It runs as the task with the empty path. */
  readonly tree?: TreeDescription;
}

export interface DeviceDescription {
  readonly kind: string;
  /** Whether its samples are pictures. */
  readonly frames?: boolean | undefined;
  /** Whether it gives a sample only when something changes, so that silence means nothing. */
  readonly onChange?: boolean | undefined;
  /** Whether its commands are the robot's velocity. */
  readonly movesRobot?: boolean | undefined;
  /** The fields of its samples that are numbers, truth values or text. */
  readonly sample: FieldDescriptions;
  /** The same for an actuator's commands. One that is a single value has the field "". */
  readonly command?: FieldDescriptions | undefined;
}

export type FieldDescriptions = Readonly<
  Record<string, { readonly type: 'number' | 'boolean' | 'string'; readonly unit?: string | undefined }>
>;

export interface TaskReference {
  readonly kind: Task['kind'];
  readonly name: string;
}

export interface TreeDescription {
  readonly name: string;
  /** Depth first, so the node with the id `n` is at index `n - 1`. */
  readonly nodes: readonly NodeDescription[];
}

export interface NodeDescription {
  /** As in `node` events. */
  readonly id: number;
  readonly parent?: number;
  /** A `node` event's path is that of the tree's task, joined with this. */
  readonly path: string;
  readonly type: string;
  /** The name that its file gives it. */
  readonly name?: string;
  readonly kind: 'leaf' | 'decorator' | 'control';
  /** Its inputs and outputs, as they were written. */
  readonly ports: Readonly<Record<string, string>>;
  /** What a leaf runs. That task has the leaf's path. */
  readonly task?: TaskReference;
  readonly place?: Place;
}

export interface MachineDescription {
  readonly name: string;
  /** Depth first. The first is the machine itself, whose id is empty. */
  readonly states: readonly StateDescription[];
  readonly transitions: readonly TransitionDescription[];
}

export interface StateDescription {
  /** As in `state` events: nested names joined with dots. */
  readonly id: string;
  readonly parent?: string;
  readonly name: string;
  readonly type: 'atomic' | 'compound' | 'parallel' | 'final' | 'history';
  /** Whether its parent starts in it. */
  readonly isInitial: boolean;
  readonly isFailure: boolean;
  readonly summary?: string;
  /** Each runs at the machine's path, joined with this state's id and its own name. */
  readonly invokes: readonly TaskReference[];
  readonly entry: readonly string[];
  readonly exit: readonly string[];
}

export interface TransitionDescription {
  readonly from: string;
  /** Absent if it only acts. */
  readonly to?: string;
  /** For reading: an event's name, `after 2 s`, `done`, `failed` or `always`. */
  readonly label: string;
  /** As a `state` event gives it. */
  readonly cause: string;
  readonly guard?: string;
  readonly actions: readonly string[];
}

type Point = Pick<Pose, 'x' | 'y'>;

interface BoxDescription {
  readonly name?: string | undefined;
  readonly at: Point;
  readonly heading: number;
  readonly size: BoxSize;
  readonly colour: number;
}

/** The parts of a world that show from above. The value holds the rest of the world's file too. */
export interface WorldDescription {
  readonly walls: readonly {
    readonly through: readonly Point[];
    readonly closed: boolean;
    readonly thickness: number;
    readonly colour: number;
  }[];
  readonly obstacles: readonly BoxDescription[];
  readonly items: Readonly<Record<string, BoxDescription>>;
  readonly lines?: { readonly from: Point; readonly to: Point; readonly spacing: number; readonly width: number };
  readonly patches: readonly Patch[];
  readonly chargers: readonly { readonly at: string | Point; readonly radius: number }[];
}
