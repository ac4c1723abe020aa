/** A message on its way. */
export interface Parcel {
  readonly from: string;
  readonly to: string;
  readonly event: string;
  readonly data?: unknown;
  /** Absent on a plain message. All others arrive in order. A `receipt` confirms one, and `withdrawn` gives up a request. */
  readonly kind?: 'confirmed' | 'request' | 'reply' | 'meeting' | 'receipt' | 'withdrawn';
  /** Ties a receipt, a reply or a withdrawal to what it is about. */
  readonly ticket?: number;
}

/** One thing that can happen to a robot. `path` names a task or a node, as in the event log. */
export type Move =
  | { readonly kind: 'start' }
  | { readonly kind: 'tick' }
  | {
      readonly kind: 'arrives';
      readonly parcel: Parcel;
      /** What arrives behind it in the same instant. */
      readonly along?: readonly Parcel[];
      /** Whether the mailbox holds so many copies already that the oldest makes way. */
      readonly isSurplus?: true;
    }
  | { readonly kind: 'event' | 'peer'; readonly event: string; readonly from: string }
  | { readonly kind: 'succeeds' | 'fails'; readonly skill: string; readonly path: string }
  | { readonly kind: 'emits'; readonly skill: string; readonly path: string; readonly event: string }
  | {
      readonly kind: 'sends';
      readonly skill: string;
      readonly path: string;
      readonly event: string;
      readonly to: string;
    }
  | { readonly kind: 'granted'; readonly path: string; readonly things: readonly string[] }
  | { readonly kind: 'timer'; readonly name: string; readonly path: string; readonly id?: string };

/** How each question that the world decides came out, such as a condition on a sensor. */
export type Choices = Readonly<Record<string, unknown>>;

/** One step of a trace, as plain data. A loss belongs to the robot that the message was for. */
export type Step = { readonly robot: string; readonly choices?: Choices } & (
  | Move
  | { readonly kind: 'lost'; readonly parcel: Parcel }
);

/** What an assumption calls a move. */
export function happeningOf(move: Move): string | undefined {
  if (move.kind === 'succeeds' || move.kind === 'fails') return `${move.skill}.${move.kind}`;
  if (move.kind === 'timer') return `after.${move.name}`;
  return 'event' in move ? move.event : undefined;
}

/** Whether it is a message that a tree or a machine hears, as against the link's own. */
export const isLetter = ({ kind }: Parcel): boolean => kind === undefined || kind === 'confirmed' || kind === 'request';

/** An error is no way to end, since nobody has declared it. */
export const hasEnded = ({ ending }: RobotStatus): boolean => ending !== undefined && ending !== 'error';

/** Where a robot is, between two steps. */
export interface RobotStatus {
  /** A `failure` is one that it declares. A `fault` is a skill's failure that nothing handles, or a deadline. */
  readonly ending: 'success' | 'failure' | 'fault' | 'error' | undefined;
  /** What was thrown, if it has ended in an error. */
  readonly error: string | undefined;
  /** Whether it has ended in a fault, or is cleaning up after one. */
  readonly isFaulty: boolean;
  /** Its machines' states or, without any, its running leaves. */
  readonly where: string;
  /** Every state that it is in, and every task and named node that it runs. */
  readonly names: ReadonlySet<string>;
  /** The shared things that its steps hold. */
  readonly holds: readonly string[];
  /** The values of its variables that the mission's claims read. */
  readonly values: Readonly<Record<string, unknown>>;
}
