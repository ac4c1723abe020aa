import type { Observable } from 'rxjs';
import type { Shape } from '../values/shape.ts';
import type { Link, Message } from './link.ts';

/** Messages that a robot's own link makes up. Their `from` is the peer that they are about. */
export const [PEER_LOST, PEER_FOUND] = ['peer-lost', 'peer-found'];
/** Events that start with this are the link's own, and never reach a mission. */
export const RESERVED = 'marsupial.';

/** Seconds that a request waits for its reply, unless it is told otherwise. */
export const REPLY_WITHIN = 10;

/**
 * One thing that a task may say or await. What is `undefined` is any, or is known only at run time.
 *
 * @example
 * const talks = (): Exchange[] => [exchange('send', 'done', 'desk')];
 */
export interface Exchange {
  /** `await` takes a plain message, a confirmed one or a request. */
  readonly verb: 'send' | 'send-confirmed' | 'request' | 'reply' | 'meet' | 'await';
  /** For `meet`, the meeting point's name. */
  readonly event: string | undefined;
  readonly peer: string | undefined;
}

/**
 * An exchange from inputs that may not be known yet.
 *
 * @example
 * defineSkill({ name, summary, talks: ({ to }) => [exchange('send', 'done', to)], run });
 */
export const exchange = (verb: Exchange['verb'], event: unknown, peer?: unknown): Exchange => ({
  verb,
  event: typeof event === 'string' ? event : undefined,
  peer: typeof peer === 'string' ? peer : undefined,
});

/** What a mission says that an event carries. */
interface Payloads {
  readonly data?: Shape | undefined;
  readonly reply?: Shape | undefined;
}

/** How a mission's robots talk. Times are in seconds. */
export interface TeamSettings {
  readonly lostAfter: number;
  readonly staleAfter: number;
  readonly flushWithin: number;
  readonly messages: Readonly<Record<string, Payloads>>;
  /** Programs that are no robots of the mission, and that send it jobs and plain messages over the broker. */
  readonly outside?: readonly string[] | undefined;
}

export const DEFAULT_TEAM: TeamSettings = { lostAfter: 3, staleAfter: 2, flushWithin: 30, messages: {} };

/** One robot's four ways to talk. As a `Link` it sends plain messages, and its inbox has all kinds. */
export interface Talk extends Link {
  /** Queues a message that arrives once and in order, and returns its number. Throws if it cannot be sent. */
  sendConfirmed(to: string, event: string, data?: unknown): number;
  /** Completes once `to` has that message. Unsubscribing does not call the message back. */
  confirmation(to: string, number: number): Observable<never>;
  /** Emits the reply's data, or fails after `within` seconds. A request that is given up is not sent again. */
  request(to: string, event: string, data: unknown, within: number): Observable<unknown>;
  reply(request: Message, data?: unknown): void;
  /** Completes once each of the others is at the meeting point, or has gone through it. Unsubscribing leaves it. */
  meet(name: string, among: readonly string[]): Observable<never>;
  /** @internal Whether a peer has confirmed or sent a confirmed message, and its process has since ended in success. */
  hasFinished(peer: string): boolean;

  /** Plain data: unconfirmed messages, what has been received, and the meetings so far. */
  save(): unknown;
  /** Call it before anything is sent or received. Throws if the data is not what `save` gives. */
  restore(saved: unknown): void;
  /**
   * `commit` is called at the end of an instant, just before a new confirmed message or a confirmation leaves. If it
   * stores `save()` durably, no peer ever learns of anything that a restart would forget.
   */
  beforeSending(commit: () => void): void;
}
