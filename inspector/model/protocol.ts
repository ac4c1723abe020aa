import type { Density } from '../../core/contracts/channels.ts';
import type { MissionDescription } from '../../core/contracts/description.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { ControlState, Ending, OperatorCommand } from '../../core/kernel/operator-command.ts';

export const PAGE_SOCKET = '/events';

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
  readonly description: MissionDescription;
  /** Present if the run takes commands. */
  readonly control?: ControlState;
  /** `cut off`: a recording that lacks its end. */
  readonly ending?: { readonly status: Ending['status'] | 'cut off'; readonly reason?: string | undefined };
}

/** In seconds of the run. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

export interface Batch {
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
  event.type === 'message' ? event.phase !== 'delivered' : !['tick', 'timer', 'answer'].includes(event.type);
