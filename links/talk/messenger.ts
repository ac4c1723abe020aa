import { concat, defer, EMPTY, Observable, Subject } from 'rxjs';
import { z } from 'zod';
import { type Link, type Message, OPERATOR } from '../../core/contracts/link.ts';
import { RESERVED, type Talk, type TeamSettings } from '../../core/contracts/talk.ts';
import type { Clock } from '../../core/kernel/clock.ts';
import type { EventLog } from '../../core/kernel/event-log.ts';
import { suggest } from '../../core/values/names.ts';
import { copyPlain } from '../../core/values/plain-data.ts';
import { show } from '../../core/values/ports.ts';
import type { Shape } from '../../core/values/shape.ts';
import { Channel, FINISHED_BEFORE, isOfAnEnd, savedChannelSchema } from './channel.ts';
import { Liveness } from './liveness.ts';
import { Meetings, savedMeetingsSchema } from './meetings.ts';
import { Outbox, type Parcel } from './outbox.ts';
import { bytesOf, faultOf, LONGEST_EVENT } from './payloads.ts';

interface MessengerOptions {
  readonly robot: string;
  readonly team: ReadonlySet<string>;
  readonly link: Link;
  readonly clock: Clock;
  readonly log: EventLog;
  readonly settings: TeamSettings;
  /** Tells this start of the robot from its earlier ones. */
  readonly life: string;
  /** The peers whose loss it wants to hear of. */
  readonly watches?: readonly string[];
}

const savedSchema = z.object({
  version: z.literal(1),
  life: z.string(),
  channels: z.array(savedChannelSchema),
  meetings: savedMeetingsSchema,
});

/** Builds one robot's ways to talk on a link that loses, repeats and reorders. What is not used costs nothing. */
export class Messenger implements Talk {
  readonly #options: MessengerOptions;
  readonly #inbox = new Subject<Message>();
  readonly #diverted = new Map<string, Subject<Message>>();
  readonly #channels = new Map<string, Channel>();
  readonly #due = new Set<Channel>();
  /** What takes the reply, for each request under way. */
  readonly #asked = new Map<string, (data: unknown) => void>();
  readonly #meetings = new Meetings((peer, event, data) => this.#queue(peer, { kind: 'meeting', event, data }));
  readonly #liveness: Liveness | undefined;
  #life: string;
  #commit: (() => void) | undefined;
  #hasChanged = false;

  constructor(options: MessengerOptions) {
    const { robot: to, link, clock, settings, life, watches: peers = [] } = options;
    this.#options = options;
    this.#life = life;
    link.inbox(to).subscribe((message) => this.#receive(message));
    if (peers.length === 0) return;
    this.#liveness = new Liveness({
      peers,
      clock,
      lostAfter: settings.lostAfter,
      ping: (peer) => {
        this.#wake(peer).isPingDue = true;
      },
      announce: (from, event) => this.#inbox.next({ from, to, event }),
    });
  }

  inbox(): Observable<Message> {
    return this.#inbox.asObservable();
  }

  /** Takes these events out of the inbox for good, for a part of the run that no task should overhear. */
  divert(events: readonly string[]): Observable<Message> {
    const messages$ = new Subject<Message>();
    for (const event of events) this.#diverted.set(event, messages$);
    return messages$;
  }

  /** Tells this start of the robot from its earlier ones. A resume carries on the life that was saved. */
  get life(): string {
    return this.#life;
  }

  hasFinished(peer: string): boolean {
    const channel = this.#channels.get(peer);
    return Boolean(channel?.hasFinished && channel.hasBeenHeard);
  }

  send(message: Message): void {
    const { event, to, data } = message;
    checkEvent(event);
    const fault = faultOf(data, this.#shapeOf(event, 'data'));
    if (fault) this.#warn(`dropped its "${event}" to ${to}: ${fault}`);
    else this.#options.link.send(message);
  }

  sendConfirmed(to: string, event: string, data?: unknown): number {
    if (to !== OPERATOR) return this.#post(to, { kind: 'message', event, data });
    this.send({ from: this.#options.robot, to, event, data });
    return 0;
  }

  confirmation(to: string, number: number): Observable<never> {
    return to === OPERATOR ? EMPTY : this.#channel(to).outbox.confirmation(number);
  }

  request(to: string, event: string, data: unknown, within: number): Observable<unknown> {
    return new Observable((subscriber) => {
      if (!(within > 0)) throw new RangeError(`a request needs some seconds to wait for its reply, not ${within}`);
      const number = this.#post(to, { kind: 'request', event, data });
      const key = `${to}\n${this.#life}:${number}`;
      const cancel = this.#options.clock.after(within, () =>
        subscriber.error(new Error(`${to} did not reply to "${event}" within ${within} s`)),
      );
      this.#asked.set(key, (reply) => {
        subscriber.next(reply);
        subscriber.complete();
      });
      return () => {
        cancel();
        this.#asked.delete(key);
        this.#channel(to).outbox.withdraw(number);
      };
    });
  }

  reply({ from, event, request }: Message, data?: unknown): void {
    if (request === undefined) throw new Error(`"${event}" from ${from} was not a request, so it takes no reply`);
    this.#post(from, { kind: 'reply', event, data, answers: request });
  }

  meet(name: string, among: readonly string[]): Observable<never> {
    return defer(() => {
      const peers = [...new Set(among)].filter((peer) => peer !== this.#options.robot);
      checkEvent(name);
      for (const peer of peers) this.#checkRoom(peer);
      return this.#meetings.meet(name, peers);
    });
  }

  /** How many messages each peer has yet to confirm, for those that have any. */
  get unconfirmed(): [string, number][] {
    return [...this.#channels].flatMap(([peer, { outbox }]) => (outbox.size > 0 ? [[peer, outbox.size]] : []));
  }

  /** Completes once all that has been sent so far is confirmed. */
  flushed(): Observable<never> {
    const outboxes = [...this.#channels.values()].map(({ outbox }) => outbox);
    return concat(...outboxes.map((outbox) => outbox.confirmation(outbox.first + outbox.size - 1)));
  }

  save(): z.infer<typeof savedSchema> {
    const channels = [...this.#channels.values()].map((channel) => channel.save());
    return copyPlain({ version: 1, life: this.#life, channels, meetings: this.#meetings.save() }, 'messages');
  }

  restore(saved: unknown): void {
    const { data } = savedSchema.safeParse(saved);
    if (!data) throw new Error(`the saved messages of ${this.#options.robot} are damaged`);
    this.#life = data.life;
    this.#meetings.restore(data.meetings);
    for (const stored of data.channels) {
      const channel = this.#wake(stored.peer);
      channel.restore(stored);
      // Whoever waited for its reply is gone, and will ask anew.
      for (const [index, { kind }] of stored.outbox.parcels.entries())
        if (kind === 'request') channel.outbox.withdraw(channel.outbox.first + index);
    }
  }

  beforeSending(commit: () => void): void {
    this.#commit = commit;
  }

  #post(to: string, parcel: Parcel): number {
    const { kind, event, answers } = parcel;
    checkEvent(event);
    this.#checkRoom(to);
    const data = copyPlain(parcel.data, 'message.data');
    const bytes = bytesOf(data);
    const fault = faultOf(data, this.#shapeOf(event, kind === 'reply' ? 'reply' : 'data'), bytes);
    if (fault) throw new Error(`"${event}" cannot be sent: ${fault}`);
    return this.#queue(to, { kind, event, data, answers }, bytes);
  }

  #checkRoom(peer: string): void {
    const { team } = this.#options;
    if (!team.has(peer)) throw new Error(`there is no robot "${peer}" to talk to. ${suggest(String(peer), team)}`);
    const { isFull, size } = this.#channel(peer).outbox;
    if (isFull) throw new Error(`${peer} has yet to confirm ${size} messages, and no more can wait`);
  }

  #queue(to: string, parcel: Parcel, bytes?: number): number {
    this.#hasChanged = true;
    return this.#wake(to).outbox.add(parcel, bytes);
  }

  #receive(message: Message): void {
    const { from, event, envelope } = message;
    // A peer that it heard before its own restart has ended since then.
    if (event === FINISHED_BEFORE && !this.#channels.get(from)?.hasBeenHeard) return;
    if (isOfAnEnd(message)) {
      this.#wake(from).hasFinished = true;
      this.#liveness?.excuse(from);
      return;
    }
    if (!envelope) {
      this.#liveness?.hear(from);
      this.#deliver(message);
      return;
    }
    const channel = this.#wake(from);
    const { hasRestarted, ready } = channel.receive(message, envelope, this.#life);
    if (!channel.hasFinished) this.#liveness?.hear(from);
    if (hasRestarted) this.#meetings.reintroduce(from);
    this.#hasChanged ||= ready.length > 0;
    for (const next of ready) this.#open(next);
  }

  #open(message: Message): void {
    const { from, to, event, data, envelope } = message;
    const { kind, life, number, answers } = envelope ?? {};
    if (kind === 'message') this.#deliver({ from, to, event, data, confirmed: true });
    else if (kind === 'request')
      this.#deliver({ from, to, event, data, confirmed: true, request: `${life}:${number}` });
    else if (kind === 'reply' && this.#isValid(message, 'reply')) this.#asked.get(`${from}\n${answers}`)?.(data);
    else if (kind === 'meeting' && !this.#meetings.hear(from, event, data))
      this.#warn(`dropped a malformed arrival of ${from} at "${event}"`);
  }

  #deliver(message: Message): void {
    if (message.event.startsWith(RESERVED) || !this.#isValid(message, 'data')) return;
    (this.#diverted.get(message.event) ?? this.#inbox).next(message);
  }

  #isValid({ from, event, data }: Message, part: 'data' | 'reply'): boolean {
    const fault = faultOf(data, this.#shapeOf(event, part));
    if (fault) this.#warn(`dropped ${part === 'reply' ? 'the reply to ' : ''}"${event}" from ${from}: ${fault}`);
    return !fault;
  }

  /** All that is due goes out together at the end of the instant, when the robot's state is whole. */
  #wake(peer: string): Channel {
    const channel = this.#channel(peer);
    if (this.#due.size === 0) this.#options.clock.last(() => this.#transmit());
    this.#due.add(channel);
    return channel;
  }

  #transmit(): void {
    const { robot, link } = this.#options;
    const channels = [...this.#due];
    this.#due.clear();
    if (this.#hasChanged) this.#commit?.();
    this.#hasChanged = false;
    for (const message of channels.flatMap((channel) => channel.takeDue(robot, this.#life))) link.send(message);
  }

  #channel(peer: string): Channel {
    const channel =
      this.#channels.get(peer) ?? new Channel(peer, new Outbox(this.#options.clock, () => this.#wake(peer)));
    this.#channels.set(peer, channel);
    return channel;
  }

  #shapeOf(event: string, part: 'data' | 'reply'): Shape | undefined {
    const { messages } = this.#options.settings;
    return Object.hasOwn(messages, event) ? messages[event]?.[part] : undefined;
  }

  #warn(text: string): void {
    this.#options.log.add({ type: 'note', robot: this.#options.robot, path: 'link', level: 'warning', text });
  }
}

function checkEvent(event: unknown): void {
  if (typeof event !== 'string' || event.length > LONGEST_EVENT || event.startsWith(RESERVED))
    throw new Error(
      `an event's name is text of up to ${LONGEST_EVENT} characters that does not start with "${RESERVED}", not ${show(event)}`,
    );
}
