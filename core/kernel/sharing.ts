import type { Observable } from 'rxjs';

type Point = { readonly x: number; readonly y: number };
type Disc = Point & { readonly radius: number };

/** A door, a charger, a zone or anything else that only so many robots may have at once. */
export interface SharedThing {
  readonly capacity: number;
  /** The floor that it takes up: all within `radius` of a rectangle, whose corner `from` is the lower in x and y. */
  readonly area?: { readonly from: Point; readonly to: Point; readonly radius: number } | undefined;
  /** @internal What some step of the mission may wait for while it holds this, directly or by a chain of such steps. */
  readonly leadsTo: readonly string[];
}

/**
 * One robot's request for shared things, which are granted all at once.
 *
 * @example
 * const isWaiting = ({ isGranted }: SharedRequest) => !isGranted;
 */
export interface SharedRequest {
  readonly things: readonly string[];
  readonly isGranted: boolean;
  /** Once it has been told to wait: who has the things, and where the others wait. */
  readonly queue: { readonly holders: readonly string[]; readonly spots: readonly Disc[] } | undefined;
  /** Gives back all but these. */
  keep(things: readonly string[]): void;
  /** Tells the others where the robot will wait, and whether it is there yet. */
  waitAt(spot: Disc, isThere: boolean): void;
}

/**
 * The mission's shared things, as one task sees them.
 *
 * @example
 * const onceOurs = (shared: SharedThings) => shared.take(['lift']).pipe(filter(({ isGranted }) => isGranted));
 */
export interface SharedThings {
  readonly things: Readonly<Record<string, SharedThing>>;
  /** The mission's places, at which a robot that waits would be in the way. */
  readonly places: readonly Point[];
  /** Whether the robot is inside one, is passing it, or is in a step that holds it. */
  mayEnter(thing: string): boolean;
  /**
   * Asks for things, and holds them until it is unsubscribed. It emits the request at once and at each answer. One that
   * `isPassing` only drives through, so it may borrow a thing whose holder waits elsewhere.
   */
  take(things: readonly string[], options?: { readonly isPassing?: boolean }): Observable<SharedRequest>;
  /** Whether the base is being kept out of an area until that is granted. That is no stall. */
  isHeldBack(): boolean;
  /** @internal While this is subscribed to, the task itself takes what is on its way, and nothing holds the base back. */
  steerRound(): Observable<never>;
}
