import { catchError, defer, EMPTY, filter, type Observable, switchMap, tap } from 'rxjs';
import type { Path } from '../../algorithms/geometry/path.ts';
import type { Zone } from '../../algorithms/geometry/polygon.ts';
import { directionTo, type Point } from '../../algorithms/geometry/pose.ts';
import { type Area, boxAround } from '../../algorithms/sharing/area.ts';
import type { Floor } from '../../algorithms/sharing/passage.ts';
import type { Disc } from '../../algorithms/sharing/protocol.ts';
import { isApart, waitingSpot, waysOut } from '../../algorithms/sharing/waiting-spot.ts';
import type { SharedRequest, SharedThings } from '../../core/index.ts';
import type { Context } from './inputs.ts';
import type { Navigation } from './navigation.ts';

/** After so many spots that it could not reach, it waits where it is. */
const MOST_SPOTS = 3;

/** Takes a robot out of everyone's way while it waits for shared things. */
export class Siding {
  readonly floor: Floor;
  readonly #context: Context;
  readonly #shared: SharedThings;
  readonly #navigation: Navigation;
  #spot: Disc | undefined;

  constructor(context: Context, shared: SharedThings, navigation: Navigation) {
    [this.#context, this.#shared, this.#navigation] = [context, shared, navigation];
    const { mapped, footprint } = navigation;
    const farthestKnown = mapped.reach - mapped.geometry.resolution;
    const clearance = (point: Point): number => {
      const metres = mapped.at(point);
      return metres < farthestKnown ? metres : Number.POSITIVE_INFINITY;
    };
    this.floor = { clearance, radius: footprint.radius, aside: footprint.aside };
  }

  /** Drives to a spot beside its `lane`, and to another if it hears that that one is taken. It never completes. */
  waitFor(answers$: Observable<SharedRequest>, lane: Path, entrance: Point): Observable<never> {
    this.#spot = undefined;
    return answers$.pipe(
      filter(({ queue }) => !this.#spot || !isApart(this.#spot, queue?.spots ?? [])),
      switchMap((request) => this.#park(request, lane, entrance, [])),
    );
  }

  /** The planner may come as near to a box as the robot's side, and no corner may reach into the thing. */
  boxesOf(things: readonly string[]): Zone[] {
    const { radius, aside } = this.floor;
    return this.#areasOf(things).map((area) => boxAround(area, radius - aside));
  }

  #park(request: SharedRequest, lane: Path, entrance: Point, failed: readonly Point[]): Observable<never> {
    const chosen = failed.length < MOST_SPOTS ? this.#choose(request, lane, failed) : undefined;
    const { x, y } = chosen ?? this.#navigation.here;
    const spot = { x, y, radius: this.floor.radius };
    this.#spot = spot;
    request.waitAt(spot, false);
    const to = { x, y, heading: directionTo(spot, entrance) };
    const stand = (): void => {
      this.#context.base.drive({});
      request.waitAt(spot, true);
    };
    return defer(() => (chosen ? this.#navigation.driveTo(to, this.boxesOf(this.#barred)) : EMPTY)).pipe(
      tap({ complete: stand }),
      catchError(() => this.#park(request, lane, entrance, [...failed, spot])),
    );
  }

  /** It waits outside the things that it is in, if it can, since another robot may need those to get out of its way. */
  #choose({ things, queue }: SharedRequest, lane: Path, failed: readonly Point[]): Point | undefined {
    const barred = this.#areasOf(this.#barred);
    const around = {
      barred,
      lanes: [lane, ...this.#areasOf(things).flatMap(waysOut)],
      obstacles: this.#context.floorMap.marks,
      spots: queue?.spots ?? [],
      places: [...this.#shared.places, ...failed],
    };
    const search = (shunned: readonly Area[]) => waitingSpot(this.#navigation.here, this.floor, { ...around, shunned });
    return search(this.#areasOf(Object.keys(this.#shared.things))) ?? search(barred);
  }

  get #barred(): string[] {
    return Object.keys(this.#shared.things).filter((thing) => !this.#shared.mayEnter(thing));
  }

  #areasOf(things: readonly string[]): Area[] {
    return things.flatMap((thing) => this.#shared.things[thing]?.area ?? []);
  }
}
