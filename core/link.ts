import type { Observable } from 'rxjs';

/** All that one robot can learn of another, short of sensing it. `data` is plain JSON. */
export interface Message {
  readonly from: string;
  readonly to: string;
  readonly event: string;
  readonly data?: unknown;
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
