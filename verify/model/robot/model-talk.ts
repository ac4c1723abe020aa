import { defer, EMPTY, filter, ignoreElements, Observable, Subject, take } from 'rxjs';
import { type Message, OPERATOR } from '../../../core/contracts/link.ts';
import type { Talk, TeamSettings } from '../../../core/contracts/talk.ts';
import type { Clock } from '../../../core/kernel/clock.ts';
import { copyPlain } from '../../../core/values/plain-data.ts';
import { Meetings } from '../../../links/talk/meetings.ts';
import { faultOf } from '../../../links/talk/payloads.ts';
import { hasUnknown, unknownsIn } from '../data/unknown.ts';
import type { Parcel } from '../step.ts';
import type { Notes } from './notes.ts';

interface Options {
  readonly robot: string;
  readonly team: readonly string[];
  readonly outside?: readonly string[] | undefined;
  readonly messages: TeamSettings['messages'];
  readonly clock: Clock;
  readonly notes: Notes;
}

type Tickets = Map<number, 'open' | 'done' | 'unawaited'>;

export interface SavedTalk {
  readonly tickets: Tickets;
  readonly awaited: ReadonlyMap<string, string>;
  readonly requests: number;
  readonly pairs: readonly Pair[];
}

type Pair = ReturnType<Meetings['save']>[number];

/** How many times a peer has come to a meeting point and not left it: all that decides whether a robot may pass. */
const comingsOf = (pair: Pair | undefined): number => Math.max(0, (pair?.theirs.round ?? 0) - 1);

/**
 * A robot's ways to talk, by what they promise and not by how they repeat and count. Tickets are used again, and
 * meetings tell only of coming and leaving, so that a loop comes back to the state that it started in.
 */
export class ModelTalk implements Talk {
  /** What it has sent since this was last emptied. */
  readonly sent: Parcel[] = [];
  readonly #options: Options;
  readonly #inbox = new Subject<Message>();
  readonly #answers = new Subject<Parcel>();
  /** The tickets that await a receipt or a reply. A ticket that is done stays taken until the step is over. */
  #tickets: Tickets = new Map();
  /** The last request of each peer and ticket, unless it has been withdrawn. The others' replies would be dropped. */
  #awaited = new Map<string, string>();
  #requests = 0;
  #meetings = this.#noMeetings();

  constructor(options: Options) {
    this.#options = options;
  }

  inbox(): Observable<Message> {
    return this.#inbox;
  }

  send({ to, event, data }: Message): void {
    const isToTeam = to !== OPERATOR && !this.#options.outside?.includes(to);
    if (isToTeam && !this.#faultOf(event, data, 'data')) this.#post({ to, event, data });
  }

  sendConfirmed(to: string, event: string, data?: unknown): number {
    if (to === OPERATOR) return 0;
    const ticket = this.#freeTicket();
    this.#post({ kind: 'confirmed', to, event, data, ticket });
    this.#tickets.set(ticket, 'unawaited');
    return ticket;
  }

  confirmation(_: string, ticket: number): Observable<never> {
    if (this.#tickets.get(ticket) === 'unawaited') this.#tickets.set(ticket, 'open');
    return defer(() => (this.#tickets.get(ticket) === 'open' ? this.#answerTo(ticket).pipe(ignoreElements()) : EMPTY));
  }

  request(to: string, event: string, data: unknown, within: number): Observable<unknown> {
    return new Observable((subscriber) => {
      const ticket = this.#freeTicket();
      this.#post({ kind: 'request', to, event, data, ticket });
      this.#tickets.set(ticket, 'open');
      const late = new Error(`${to} did not reply to "${event}" within ${within} s`);
      subscriber.add(this.#options.clock.after(within, () => subscriber.error(late)));
      subscriber.add(() => {
        if (this.#tickets.get(ticket) !== 'open') return;
        this.#tickets.set(ticket, 'done');
        // Messages leave at the end of an instant, so a request that is given up within it is never sent.
        const unsent = this.sent.findIndex((parcel) => parcel.kind === 'request' && parcel.ticket === ticket);
        if (unsent >= 0) this.sent.splice(unsent, 1);
        else this.#post({ kind: 'withdrawn', to, event, ticket });
      });
      return this.#answerTo(ticket).subscribe({
        next: ({ data }) => subscriber.next(data),
        complete: () => subscriber.complete(),
      });
    });
  }

  reply(message: Message, data?: unknown): void {
    const { from: to, event } = message;
    if (to !== OPERATOR) this.#post({ kind: 'reply', to, event, data, ticket: this.ticketOf(message) ?? 0 });
  }

  /** For a request, the ticket of its reply, or 0 if that is no longer awaited. */
  ticketOf({ from, request }: Pick<Message, 'from' | 'request'>): number | undefined {
    if (request === undefined) return undefined;
    const ticket = Number.parseInt(request, 10);
    return this.#awaited.get(`${from} ${ticket}`) === request ? ticket : 0;
  }

  /** All of a search's robots are in one process. */
  hasFinished(): boolean {
    return false;
  }

  meet(name: string, among: readonly string[]): Observable<never> {
    const peers = [...new Set(among)].filter((peer) => peer !== this.#options.robot);
    return this.#meetings.meet(name, peers);
  }

  receive(parcel: Parcel): void {
    const { kind, ticket = 0, ...message } = parcel;
    const { from, event, data } = message;
    if (kind === 'confirmed' && ticket > 0) this.#post({ kind: 'receipt', to: from, event, ticket });
    if (kind === 'receipt' || kind === 'reply') {
      if (this.#tickets.has(ticket)) this.#tickets.set(ticket, 'done');
      this.#answers.next(parcel);
    } else if (kind === 'withdrawn') this.#awaited.delete(`${from} ${ticket}`);
    else if (kind === 'meeting') {
      const known = this.#meetings.save().find(({ name, peer }) => name === event && peer === from);
      const comings = comingsOf(known) + (Object(data).isIn ? 1 : -1);
      this.#meetings.hear(from, event, { round: comings + 1, isIn: false });
    } else {
      const request = kind === 'request' && { request: `${ticket}:${++this.#requests}` };
      if (request) this.#awaited.set(`${from} ${ticket}`, request.request);
      this.#inbox.next({ ...copyPlain(message, 'message'), ...(kind && { confirmed: true }), ...request });
    }
  }

  endStep(): void {
    // A receipt that nobody awaits, as for a machine's message, changes nothing, and would multiply the states.
    for (const [index, { ticket = 0, ...parcel }] of this.sent.entries())
      if (parcel.kind === 'confirmed' && this.#tickets.get(ticket) === 'unawaited') this.sent[index] = parcel;
    for (const [ticket, state] of this.#tickets) if (state !== 'open') this.#tickets.delete(ticket);
  }

  /** Leaves out what can make no difference: a meeting point at which nobody is, and all of them once the robot has ended. */
  describe(hasEnded: boolean): unknown {
    const pairs = (hasEnded ? [] : this.#meetings.save()).flatMap((pair) => {
      const { name, peer, passed, ours } = pair;
      const [isWaiting, lead] = [ours.isIn && ours.round > passed, comingsOf(pair) - passed];
      return isWaiting || lead !== 0 ? JSON.stringify([name, peer, isWaiting, lead]) : [];
    });
    return [[...this.#tickets.keys()].sort(), pairs.sort()];
  }

  save(): SavedTalk {
    const [tickets, awaited] = [new Map(this.#tickets), new Map(this.#awaited)];
    return { tickets, awaited, requests: this.#requests, pairs: this.#meetings.save() };
  }

  restore({ tickets, awaited, requests, pairs }: SavedTalk): void {
    [this.#tickets, this.#awaited, this.#requests] = [new Map(tickets), new Map(awaited), requests];
    this.#meetings = this.#noMeetings();
    this.#meetings.restore(pairs);
  }

  beforeSending(): void {}

  #noMeetings(): Meetings {
    return new Meetings((to, event, { isIn }) => this.#post({ kind: 'meeting', to, event, data: { isIn } }));
  }

  #answerTo(ticket: number): Observable<Parcel> {
    return this.#answers.pipe(
      filter((answer) => answer.ticket === ticket),
      take(1),
    );
  }

  #freeTicket(): number {
    let ticket = 1;
    while (this.#tickets.has(ticket)) ticket += 1;
    return ticket;
  }

  #faultOf(event: string, data: unknown, part: 'data' | 'reply'): string | undefined {
    const { messages, notes } = this.#options;
    const shape = Object.hasOwn(messages, event) ? messages[event]?.[part] : undefined;
    if (!hasUnknown(data)) return faultOf(data, shape);
    if (shape !== undefined) notes.assume(`what "${event}" carries has the shape that the mission declares`);
    return undefined;
  }

  #post(parcel: Omit<Parcel, 'from'>): void {
    const { robot: from, team, notes } = this.#options;
    const { kind, to, event, data } = parcel;
    notes.widening.decideBy(unknownsIn([to, event]));
    if (hasUnknown([to, event])) notes.cut('the name or the receiver of a message is data that it cannot bound');
    if (!team.includes(to)) throw new Error(`there is no robot "${to}" to talk to`);
    const isChecked = kind === 'confirmed' || kind === 'request' || kind === 'reply';
    const fault = isChecked && this.#faultOf(event, data, kind === 'reply' ? 'reply' : 'data');
    if (fault) throw new Error(`"${event}" cannot be sent: ${fault}`);
    if (kind !== 'reply' || parcel.ticket !== 0) this.sent.push(copyPlain({ from, ...parcel }, 'message'));
  }
}
