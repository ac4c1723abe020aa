import type { SharedRequest } from '../../core/kernel/sharing.ts';
import type { Point } from '../geometry/pose.ts';

/** From a robot to the coordinator, whenever its `Claim` changes. */
export const CLAIM = 'shared-claim';
/** From the coordinator: an `Answer`. */
export const ANSWER = 'shared-answer';
/** From the coordinator, which asks for a claim. With `isReleased`, it has forgotten the robot's grants. */
export const ROLL_CALL = 'shared-roll-call';
/** From the operator: the `robot` is in none of the shared things. */
export const HAS_LEFT = 'has-left';
/** The name of the coordinator's reports of who holds and who waits. */
export const STATUS = 'shared';

export type Disc = Point & { readonly radius: number };

/** Things that a robot wants all at once, or has. */
export interface Request {
  /** No other request of the robot has had it, in any of its lives. */
  readonly ticket: string;
  readonly things: readonly string[];
  /** Whether it only drives through them. */
  readonly isPassing?: boolean | undefined;
  readonly isGranted?: boolean | undefined;
  /** Where the robot waits. */
  readonly spot?: Disc | undefined;
  /** What the robot cannot give back until this is granted. */
  readonly keeps?: readonly string[] | undefined;
  /** Those of them that it is clear of, and so could lend. */
  readonly spares?: readonly string[] | undefined;
  /** What it has lent, and gets back with the grant. */
  readonly lent?: readonly string[] | undefined;
}

/** All that a robot has and wants. Each claim replaces the one before. */
export interface Claim {
  readonly inside: readonly string[];
  readonly requests: readonly Request[];
  /** Whether it has yet to find out where it is. It may then still be inside what it was last known to be in. */
  readonly isUnsure?: boolean | undefined;
  /** Whether it has answered an earlier roll call. */
  readonly isRejoining?: boolean | undefined;
}

export type Verdict =
  | { readonly verdict: 'granted' }
  | { readonly verdict: 'wait'; readonly holders: readonly string[]; readonly spots: readonly Disc[] }
  | { readonly verdict: 'lend'; readonly things: readonly string[] }
  | { readonly verdict: 'refused'; readonly robots: readonly string[] };

export type Answer = Verdict & { readonly ticket: string };

export function waitInWords({ things, queue }: SharedRequest): string {
  const waits = `it waits for ${things.join(' and ')}`;
  if (!queue) return `${waits}, and the coordinator has not answered yet`;
  return queue.holders.length > 0 ? `${waits}, held by ${queue.holders.join(' and ')}` : waits;
}
