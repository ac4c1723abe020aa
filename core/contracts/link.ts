import type { Observable } from 'rxjs';

/**
 * All that one robot can learn of another, short of sensing it. `data` is plain JSON.
 *
 * @example
 * link.messages('ready').subscribe((message: Message) => log(`${message.from} is ready`));
 */
export interface Message {
  readonly from: string;
  readonly to: string;
  readonly event: string;
  readonly data?: unknown;
  /** Set on one that came in order, once. */
  readonly confirmed?: true;
  /** Set on one whose sender waits for a reply. */
  readonly request?: string;
  /** Set only while it is on the link, and never on a plain message. */
  readonly envelope?: Envelope | undefined;
}

export const PARCEL_KINDS = ['message', 'request', 'reply', 'meeting', 'withdrawn'] as const;

/** What makes a message arrive in order and once. Without a `number` it only confirms. */
export interface Envelope {
  /** Tells this start of the sender from its earlier ones. Each life numbers its messages from 1. */
  readonly life: string;
  readonly kind?: (typeof PARCEL_KINDS)[number] | undefined;
  readonly number?: number | undefined;
  /** The lowest number that the sender has not had confirmed. */
  readonly first?: number | undefined;
  /** The request that a reply is to, as `life:number`. */
  readonly answers?: string | undefined;
  readonly ack?: Ack | undefined;
}

/** Confirms all of one life's messages before `next`. Those in `held` have come early, and wait. */
export interface Ack {
  readonly life: string;
  readonly next: number;
  readonly held?: readonly number[] | undefined;
}

/** The sender of messages that come from outside the team: a person or the program that started the mission. */
export const OPERATOR = 'operator';

/** Carries messages between robots. It may delay, drop and duplicate them. */
export interface Link {
  /** Throws if the data is not plain JSON. The receiver gets a copy. */
  send(message: Message): void;
  /** Each message for `robot`, as it arrives. One that arrives while nobody listens is gone. */
  inbox(robot: string): Observable<Message>;
}
