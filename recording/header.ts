import { z } from 'zod';
import type { MissionDescription } from '../core/contracts/description.ts';
import type { RunEvent } from '../core/kernel/event-log.ts';
import type { Ending } from '../core/kernel/operator-command.ts';
import type { Spot } from '../core/kernel/robot.ts';

export const FORMAT_VERSION = 2;
/** Version 1 writes the infinities as `1e999` and has no transforms. The one reader gives the same events from both. */
export const READABLE_VERSIONS = [1, FORMAT_VERSION] as const;
/** How a file's MCAP header names its writer. */
export const LIBRARY = 'marsupial-robotics';
/** The names of the MCAP metadata records. */
export const METADATA = {
  header: 'marsupial.header',
  result: 'marsupial.result',
  continued: 'marsupial.continued',
  keyframe: 'marsupial.keyframe',
} as const;
/** These topics hold copies of events, which are not part of the run's one order. */
export const COPIES = { overview: '/overview', inForce: '/in-force' } as const;

/** `joined`: it was handed over in the same instant as the input before it. */
export type StoredEvent = RunEvent & { readonly joined?: true };

/** A device as its robot knows it. */
export interface RecordedDevice {
  readonly kind: string;
  readonly spec?: unknown;
  readonly isSensor: boolean;
  readonly isActuator: boolean;
}

/** A file, by its whole path and by the one from the recording's folder. */
export interface RecordedPath {
  readonly path: string;
  readonly fromRecording: string;
}

/** How to load the mission again. It holds paths and hashes, and never what the files say. */
export interface RecordedSource {
  /** Absent for a mission that a program gave as data. */
  readonly mission?: { readonly shipped: string } | RecordedPath;
  /** The SHA-256 of each file that was read, by its path from the mission's folder. The mission's own is `.`. */
  readonly files: Readonly<Record<string, string>>;
  readonly set?: Readonly<Record<string, unknown>> | undefined;
  readonly tree?: string | undefined;
  readonly nav2?: string | undefined;
  /** For a run on a rig. `set` may name its params too. */
  readonly rig?: { readonly name: string; readonly params: Readonly<Record<string, unknown>> } | undefined;
  /** The rig's modules that give kinds of device which the mission lacks. A replay loads them. */
  readonly kindModules?: readonly RecordedPath[] | undefined;
  /** What the mission's programs declared. A replay takes this in place of starting them. */
  readonly programs?: Readonly<Record<string, unknown>> | undefined;
  readonly stubs?: Readonly<Record<string, string>> | undefined;
}

/** The checkpoint as a run found it. */
export interface RecordedCheckpoint {
  /** Absent unless the run was resumed. */
  readonly text?: string | undefined;
  /** Where a person said that robots stood. */
  readonly at?: Readonly<Record<string, unknown>> | undefined;
  /** Whether the run went on while the disk worked, so that its answers are `saved` events. */
  readonly isLive?: boolean;
}

/** Where a replay can begin in a file that is not its run's first. */
export interface Keyframe {
  /** The text of a checkpoint. */
  readonly checkpoint: string;
  /** The latest sample of each sensor, status of each step, and so on. */
  readonly inForce: readonly RunEvent[];
  /** How many of the file's events come before it. */
  readonly after: number;
}

export const keyframeSchema = z.object({
  checkpoint: z.string(),
  inForce: z.array(z.object({ type: z.string(), t: z.number() })),
  after: z.number(),
});

/** All that is fixed about a recorded run. */
export interface Header {
  readonly version: (typeof READABLE_VERSIONS)[number];
  /** The version of the package that wrote it. */
  readonly marsupial: string;
  /** As an ISO date and time. */
  readonly startedAt: string;
  readonly plan: MissionDescription;
  readonly source: RecordedSource;
  /** The robots that ran in the recorded process. */
  readonly robots: readonly { readonly name: string; readonly devices: Readonly<Record<string, RecordedDevice>> }[];
  /** `epoch` is the calendar's time at the start, in milliseconds since 1970 began. */
  readonly calendar: { readonly zone: string; readonly epoch: number };
  /** Those that the site gave in place of the mission's. */
  readonly places?: Readonly<Record<string, Spot>> | undefined;
  /** What told this start of the robots from their earlier ones, in a team across processes. */
  readonly life?: string | undefined;
  /** What a replay lacks without `start`: the progress that the run took up, or how long it waited for the disk. */
  readonly checkpoint?: 'resumed' | 'awaited' | undefined;
  /** In the first file of such a run. 0.1.0 wrote none. */
  readonly start?: RecordedCheckpoint | undefined;
  /** In a file that carries on from another: the time at which it does. */
  readonly from?: number | undefined;
  readonly limits: {
    readonly isOpenEnded: boolean;
    readonly ticks?: number | undefined;
    readonly lasting?: number | undefined;
  };
}

const table = <Value extends z.ZodType>(value: Value) => z.record(z.string(), value);

const recordedPath = z.strictObject({ path: z.string(), fromRecording: z.string() });

/** The parts of a header that decide what is loaded and run. */
export const headerSchema = z.object({
  marsupial: z.string(),
  plan: z.object({ seed: z.number(), robots: z.array(z.object({ name: z.string() })) }),
  source: z.object({
    mission: z.union([z.strictObject({ shipped: z.string() }), recordedPath]).optional(),
    files: table(z.string()),
    set: table(z.unknown()).optional(),
    tree: z.string().optional(),
    nav2: z.string().optional(),
    rig: z.object({ name: z.string(), params: table(z.unknown()) }).optional(),
    kindModules: z.array(recordedPath).optional(),
    stubs: table(z.string()).optional(),
    programs: table(z.unknown()).optional(),
  }),
  robots: z.array(z.object({ name: z.string(), devices: table(z.object({ kind: z.string() })) })),
  calendar: z.object({ zone: z.string(), epoch: z.number() }),
  start: z.object({ text: z.string().optional(), at: table(z.unknown()).optional() }).optional(),
  from: z.number().optional(),
  limits: z.object({ isOpenEnded: z.boolean(), ticks: z.number().optional(), lasting: z.number().optional() }),
});

/** A run's result, without the transitions, which its `state` events hold. */
export interface RecordedResult extends Ending {
  readonly seed: number;
  readonly seconds: number;
  readonly wallSeconds: number;
  readonly metrics: Readonly<Record<string, number>>;
  readonly params: Readonly<Record<string, unknown>>;
}
