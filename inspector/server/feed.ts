import { randomUUID } from 'node:crypto';
import { Subject } from 'rxjs';
import { channelOf, type Density, densityOf } from '../../core/contracts/channels.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { OperatorCommand } from '../../core/kernel/operator-command.ts';
import { isShown, type Span, type Status } from '../model/protocol.ts';
import { Backlog, type Room } from './backlog.ts';
import { serialise } from './serialise.ts';

/** For sparse events and again for dense ones. The bytes hold about half an hour of `dock`'s samples. */
const USUAL_ROOM: Room = { bytes: 32_000_000, seconds: 3600 };

/** For a recording's sparse events: about a million of them. */
export const RECORDING_ROOM: Room = { bytes: 160_000_000, seconds: Number.POSITIVE_INFINITY };

/** All that pages are shown. Adding to it never waits for one. */
export class Feed {
  /** Tells whether the change is urgent: one of a state, a node or the status. */
  readonly changed$ = new Subject<boolean>();
  readonly added$ = new Subject<RunEvent>();
  readonly restarted$ = new Subject<void>();
  backlogs: Readonly<Record<Density, Backlog>>;
  status: Status;
  now = 0;
  /** Set by a source that takes commands. It throws to refuse one. */
  command: ((command: OperatorCommand) => void) | undefined;
  /** Set by a source that keeps its dense events itself. */
  window: ((at: number) => { events: readonly RunEvent[]; span: Span }) | undefined;

  constructor(status: Omit<Status, 'session'>, room = USUAL_ROOM) {
    this.status = { ...status, session: randomUUID() };
    this.backlogs = { sparse: new Backlog(room), dense: new Backlog(room) };
  }

  add(event: RunEvent, density = densityOf(event)): void {
    this.now = Math.max(this.now, event.t);
    if (isShown(event)) this.backlogs[density].add({ t: event.t, channel: channelOf(event), text: serialise(event) });
    this.added$.next(event);
    this.changed$.next(event.type === 'state' || event.type === 'node');
  }

  /** Starts over with a mission that has been reloaded, since the events so far would not fit its diagrams. */
  restart(description: Status['description']): void {
    this.backlogs = { sparse: new Backlog(USUAL_ROOM), dense: new Backlog(USUAL_ROOM) };
    this.restarted$.next();
    this.update({ description, session: randomUUID() });
  }

  update(change: Partial<Status>): void {
    this.status = { ...this.status, ...change };
    this.changed$.next(true);
  }
}
