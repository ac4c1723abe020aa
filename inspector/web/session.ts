import { createContext, useContext } from 'react';
import type { Density } from '../../core/contracts/channels.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { OperatorCommand } from '../../core/kernel/operator-command.ts';
import { History } from '../model/history.ts';
import { type Entry, Journal } from '../model/journal.ts';
import { locate, type Spot } from '../model/levels.ts';
import type { FromPage, Span, Status, ToPage, Update } from '../model/protocol.ts';
import { hindranceTo, isInTouch, presenceOf } from '../model/standing.ts';

/** All the events that one connection has brought. */
class Knowledge {
  readonly sparse = new History();
  readonly journal = new Journal();
  dense = new History();
  /** For a recording: the times that `dense` serves for. */
  window: Span | undefined;
  readonly horizons: Record<Density, number> = { sparse: 0, dense: 0 };
  now = 0;

  take(update: Update): void {
    this.now = update.now;
    for (const event of update.sparse.events) this.journal.add(event);
    for (const density of ['sparse', 'dense'] as const) {
      const { events, horizon } = update[density];
      for (const event of events) this[density].add(event);
      if (horizon === this.horizons[density]) continue;
      this.horizons[density] = horizon;
      this[density].forgetBefore(horizon);
      if (density === 'sparse') this.journal.forgetBefore(horizon);
    }
  }

  takeWindow(events: readonly RunEvent[], span: Span): void {
    this.dense = new History();
    this.window = span;
    for (const event of events) this.dense.add(event);
  }
}

/** Milliseconds between two drawings while more events are waiting, since drawing would hold them up. */
const CATCHING_UP = 500;
/** Milliseconds. A run at full speed can stay ahead of the page for good. */
const LONGEST_LOADING = 2000;

/** In a larger team, the robots' trails, scans and messages could not be told apart. */
const SMALL_TEAM = 4;

/** The page's whole state. Every panel is a function of it, and of its one time `t`. */
export class Session {
  status: Status | undefined;
  known = new Knowledge();
  /** For each robot, where the viewer has gone in its logic. */
  readonly spots = new Map<string, Spot>();
  /** The time that it is rewound to. Without one it shows the newest. */
  cursor: number | undefined;
  isPlaying = false;
  refusal: string | undefined;
  /** It grows with each change, at most once a frame. */
  version = 0;
  #send: ((request: FromPage) => void) | undefined;
  #opened: readonly string[] | undefined;
  #isQuiet = false;
  #isFresh = true;
  #isAsking = false;
  #isLoading = true;
  #listener: (() => void) | undefined;
  #frame: number | undefined;
  #playedAt = 0;
  #connectedAt = 0;
  #drawnAt = Number.NEGATIVE_INFINITY;

  get t(): number {
    return this.cursor ?? this.known.now;
  }

  /** Until the events that were waiting for the page have come. */
  get isLoading(): boolean {
    return this.#isLoading;
  }

  get isConnected(): boolean {
    return this.#send !== undefined && !this.#isQuiet;
  }

  get isLargeTeam(): boolean {
    return this.#names.length > SMALL_TEAM;
  }

  /** The robots whose charts are on show, oldest first: up to two of a small team, and one of a large one. */
  get opened(): readonly string[] {
    const names = this.#names;
    if (names.length < 2) return names;
    const opened = this.#opened?.filter((name) => names.includes(name)) ?? this.#openedAtFirst;
    return opened.slice(this.isLargeTeam ? -1 : -2);
  }

  /** Another program's newest machines. Of a team whose overview has much to tell, none. */
  get #openedAtFirst(): readonly string[] {
    const names = this.#names;
    if (this.status?.isForeign) return names;
    return this.isLargeTeam || (names.length > 2 && this.status?.description.shared) ? [] : names.slice(0, 2);
  }

  get #names(): string[] {
    return this.status?.description.robots.map(({ name }) => name) ?? [];
  }

  /** The robots that the other panels show in detail. */
  get followed(): readonly string[] {
    return this.isLargeTeam ? this.opened : this.#names;
  }

  /** Why a command cannot work just now, if it cannot. A stop is worth trying on a socket that is only quiet. */
  hindrance(type: OperatorCommand['type'], robot?: string): string | undefined {
    const isWorthTrying = this.isConnected || (this.#send && type === 'emergency-stop');
    return this.status && isWorthTrying ? hindranceTo(this.status, type, robot) : 'There is no connection.';
  }

  /** The time since which nothing is known of a robot, if the time on show is after that. */
  staleSince(robot: string): number | undefined {
    const { status, cursor, known } = this;
    const presence = status && presenceOf(status, robot, cursor);
    if (presence && !isInTouch(presence)) return presence.t;
    const isCutOff = cursor === undefined && !status?.ending && (!this.isConnected || status?.outage);
    return isCutOff ? known.now : undefined;
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listener = listener;
    return () => {
      this.#listener = undefined;
    };
  };

  connected(send: (request: FromPage) => void): void {
    [this.#send, this.#isFresh, this.#isAsking] = [send, true, false];
    this.#connectedAt = performance.now();
  }

  disconnected(): void {
    this.#send = undefined;
    this.#changed();
  }

  fellQuiet(): void {
    this.#isQuiet = true;
    this.#changed();
  }

  hear(message: ToPage): void {
    this.#isQuiet = false;
    if (message.type === 'update') {
      this.#send?.({ type: 'more' });
      this.#takeStatus(message.status);
      this.known.take(message);
      const mayWait = this.status?.source === 'recording' || performance.now() - this.#connectedAt < LONGEST_LOADING;
      this.#isLoading &&= message.isBehind && mayWait;
      if (message.isBehind && performance.now() - this.#drawnAt < CATCHING_UP) return;
    } else if (message.type === 'window') {
      this.known.takeWindow(message.events, message.span);
      this.#isAsking = false;
    } else this.refusal = message.reason;
    this.#changed();
  }

  command(command: OperatorCommand): void {
    this.#send?.({ type: 'command', command });
    this.dismiss();
  }

  dismiss(): void {
    this.refusal = undefined;
    this.#changed();
  }

  seek(t: number): void {
    this.cursor = t < this.known.now ? Math.max(t, this.known.horizons.sparse) : undefined;
    this.isPlaying &&= this.cursor !== undefined;
    this.#changed();
  }

  /** Shows the newest from now on. The time of the last drawing would not do, since more may have come. */
  goLive(): void {
    this.seek(Number.POSITIVE_INFINITY);
  }

  /** Plays what has already happened, in real time. From the end, it starts over. */
  play(isPlaying: boolean): void {
    [this.isPlaying, this.#playedAt] = [isPlaying, performance.now()];
    this.seek(this.cursor ?? 0);
  }

  open(robot: string): void {
    if (this.opened.includes(robot) || !this.#names.includes(robot)) return;
    this.#opened = [...this.opened, robot];
    this.#changed();
  }

  toggle(robot: string): void {
    if (this.opened.includes(robot)) this.#opened = this.opened.filter((name) => name !== robot);
    else this.open(robot);
    this.#changed();
  }

  go(robot: string, spot: Spot): void {
    this.spots.set(robot, spot);
    this.open(robot);
    this.#changed();
  }

  /** Goes to the time of an entry, and to its robot's node or state. */
  reveal({ t, robot, path, state, node }: Entry): void {
    this.isPlaying = false;
    this.seek(t);
    this.open(robot);
    if (!this.status || path === undefined) return;
    const { levels, item } = locate(this.status.description, robot, path, state);
    this.go(robot, { levels, item: node && node.tree === levels.at(-1)?.path ? String(node.id) : item });
  }

  #takeStatus(change: Partial<Status>): void {
    if (this.#isFresh || change.session) {
      if (change.session !== this.status?.session) {
        this.spots.clear();
        [this.cursor, this.isPlaying, this.#opened] = [undefined, false, undefined];
      }
      [this.status, this.known, this.#isFresh] = [undefined, new Knowledge(), false];
    }
    this.status = { ...this.status, ...change } as Status;
    const { control, description } = this.status;
    const hit = change.control && control?.hit;
    if (hit) this.go(hit.robot, locate(description, hit.robot, hit.path, hit.state));
  }

  #changed(): void {
    this.#frame ??= requestAnimationFrame(() => {
      this.#frame = undefined;
      if (this.isPlaying) {
        const last = this.#playedAt;
        this.#playedAt = performance.now();
        this.seek(this.t + (this.#playedAt - last) / 1000);
      }
      this.#askForSamples();
      this.#drawnAt = performance.now();
      this.version += 1;
      this.#listener?.();
    });
  }

  #askForSamples(): void {
    const { t, known } = this;
    const isServed = known.window && known.window.from <= t && t <= known.window.to;
    if (this.status?.source !== 'recording' || isServed || this.#isAsking || this.#isLoading) return;
    this.#isAsking = true;
    this.#send?.({ type: 'window', at: t });
  }
}

/** A session that has heard from its server. */
export type OpenSession = Session & { readonly status: Status };

export const SessionContext = createContext<OpenSession | undefined>(undefined);
export const useSession = (): OpenSession => useContext(SessionContext) as OpenSession;
