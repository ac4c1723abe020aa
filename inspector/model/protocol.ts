import type { Density } from '../../core/contracts/channels.ts';
import type { MissionDescription } from '../../core/contracts/description.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { ControlState, Ending, OperatorCommand } from '../../core/kernel/operator-command.ts';

export const PAGE_SOCKET = '/events';
/** Milliseconds. Until a run has ended, a page gets an update at least this often. */
export const HEARTBEAT = 1000;

/** All that the page knows besides events. */
export interface Status {
  /** Differs for each start of the server, so that a page can tell a new run from a new connection. */
  readonly session: string;
  /** `actors`: other programs' XState actors. `groot`: a running BehaviorTree.CPP program. */
  readonly source: 'run' | 'recording' | 'actors' | 'groot';
  /** Whether another framework runs it, so that it has no seed. */
  readonly isForeign?: boolean;
  /** Why the server cannot hear the source just now. Empty if it can. */
  readonly outage?: string;
  /** What else is amiss, such as a stop that the broker has not kept. Empty if nothing is. */
  readonly warning?: string;
  readonly description: MissionDescription;
  /** Present if the run takes commands. */
  readonly control?: ControlState;
  /** Whether events that follow a breakpoint in the same instant are yet to be shown. */
  readonly isHeldBack?: boolean;
  /** Whether the mission is decided, so that only its clean-ups run. */
  readonly isEnding?: boolean;
  /** The commands that clear the stop which has ended a run, if its checkpoint or its team keeps that stop. */
  readonly clearings?: readonly string[];
  /** By robot: why its chart is not whole. */
  readonly caveats?: Readonly<Record<string, string | undefined>>;
  /** Present for a team on a broker. */
  readonly fleet?: Fleet;
  /** `cut off`: a recording that lacks its end. */
  readonly ending?: { readonly status: Ending['status'] | 'cut off'; readonly reason?: string | undefined };
}

/** How a robot of a team stands from a time on. One that is `unseen` is running, and sends no log. */
export interface Presence {
  /** For one that is lost, it is when it was last heard. */
  readonly t: number;
  readonly state: 'absent' | 'running' | 'unseen' | 'ending' | 'lost' | Ending['status'];
  readonly reason?: string | undefined;
}

export interface Fleet {
  /** Absent until a team has been heard. */
  readonly team?: string | undefined;
  /** Its URL, with no password. */
  readonly broker: string;
  /** An emergency stop that the broker holds, or that is on its way there. */
  readonly stop?: { readonly reason: string; readonly isHeld: boolean } | undefined;
  /** The last changes of each robot that has been heard. */
  readonly robots: Readonly<Record<string, readonly Presence[]>>;
}

/** In seconds of the run. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

interface Batch {
  readonly events: readonly RunEvent[];
  /** The server keeps only each channel's last event from before this time, and the page need keep no more. */
  readonly horizon: number;
}

/** What is new since the last update. The next comes only when the page asks for `more`. */
export interface Update extends Readonly<Record<Density, Batch>> {
  readonly type: 'update';
  readonly status: Partial<Status>;
  /** The time up to which the page now knows the run. */
  readonly now: number;
  /** Whether more is waiting already. */
  readonly isBehind: boolean;
}

export type ToPage =
  | Update
  /** A recording's dense events around a time. It serves for any time in `span`. */
  | { type: 'window'; events: RunEvent[]; span: Span }
  | { type: 'refusal'; reason: string };

export type FromPage =
  { type: 'more' } | { type: 'command'; command: OperatorCommand } | { type: 'window'; at: number };

/** The others only tell the time, or show by what they cause. A message that was sent and not lost has been delivered. */
export const isShown = (event: RunEvent): boolean =>
  event.type === 'message' ? event.phase !== 'delivered' : !['tick', 'timer', 'saved', 'answer'].includes(event.type);
