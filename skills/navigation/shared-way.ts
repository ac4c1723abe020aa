import {
  catchError,
  concat,
  concatMap,
  defer,
  EMPTY,
  endWith,
  filter,
  finalize,
  first,
  ignoreElements,
  map,
  merge,
  type Observable,
  observeOn,
  ReplaySubject,
  race,
  Subject,
  type Subscription,
  startWith,
  switchMap,
  takeUntil,
  takeWhile,
  tap,
} from 'rxjs';
import { nearestPoint, type Path, pathLength, pointAt } from '../../algorithms/geometry/path.ts';
import type { Zone } from '../../algorithms/geometry/polygon.ts';
import { directionTo, type Point } from '../../algorithms/geometry/pose.ts';
import { type Area, boxAround } from '../../algorithms/sharing/area.ts';
import { type Floor, type Passage, passagesOf } from '../../algorithms/sharing/passage.ts';
import { type Disc, waitInWords } from '../../algorithms/sharing/protocol.ts';
import { isApart, waitingSpot } from '../../algorithms/sharing/waiting-spot.ts';
import type { Context } from './inputs.ts';
import type { Navigation } from './navigation.ts';

type Shared = NonNullable<Context['shared']>;
type Request = ReturnType<Shared['take']> extends Observable<infer Value> ? Value : never;

/** Seconds between two looks at what lies ahead, and for which it stands and waits for the coordinator's answer. */
const [LOOK_PERIOD, ANSWER_WITHIN] = [0.1, 2];
/** Metres, beside its braking distance, at which it stops short of a passage. It asks this many metres sooner. */
const [STOPS_SHORT, ASKS_SOONER] = [0.5, 1];
/** Metres that it adds to its way rather than wait. */
const LONGEST_DETOUR = 5;
/** Metres along its path within which it looks for itself. */
const LOOKS_AHEAD = 3;
/** After so many spots that it could not reach, it waits where it is. */
const MOST_SPOTS = 3;

interface Asked {
  readonly request: Request;
  readonly answers$: Observable<Request>;
  readonly holding: Subscription;
}

/** Takes a navigation to its goal through the shared things on its way. It asks for a whole passage at once, and waits outside. */
export class SharedWay {
  readonly #context: Context;
  readonly #shared: Shared;
  readonly #navigation: Navigation;
  readonly #floor: Floor;
  readonly #failure$ = new Subject<never>();
  /** The things that it goes round. */
  #avoided: readonly string[] = [];
  #route: { readonly path: Path; readonly passages: readonly Passage[]; along: number } | undefined;
  #asked: Asked | undefined;

  constructor(context: Context, shared: Shared, navigation: Navigation) {
    [this.#context, this.#shared, this.#navigation] = [context, shared, navigation];
    const { mapped, footprint } = navigation;
    const sure = mapped.reach - mapped.geometry.resolution;
    const clearance = (point: Point): number => {
      const metres = mapped.at(point);
      return metres < sure ? metres : Number.POSITIVE_INFINITY;
    };
    this.#floor = { clearance, radius: footprint.radius, aside: footprint.aside };
  }

  travel(): Observable<never> {
    return race(this.#failure$, this.#drive()).pipe(finalize(() => this.#release()));
  }

  #drive(): Observable<never> {
    const { clock } = this.#context;
    const navigation = this.#navigation;
    const stop$ = clock.every(LOOK_PERIOD).pipe(
      startWith(0),
      map(() => this.#look()),
      filter(Boolean),
    );
    const arrival$ = defer(() => navigation.driveTo(navigation.goal, this.#boxesOf(this.#avoided)));
    return merge(arrival$.pipe(endWith(undefined)), stop$).pipe(
      first(),
      observeOn(clock.scheduler),
      concatMap((entrance) => (entrance ? concat(this.#wait(this.#asked as Asked, entrance), this.#drive()) : EMPTY)),
    );
  }

  /** Asks for the next passage in time, and gives back what is behind. Returns the entrance, if it must wait for that. */
  #look(): Point | undefined {
    const { path, here } = this.#navigation;
    if (!path) return undefined;
    if (path !== this.#route?.path)
      this.#route = { path, along: 0, passages: passagesOf(path, this.#shared.things, this.#floor) };
    const route = this.#route;
    if (route.passages.length > 0) route.along = nearestPoint(path, here, route.along, route.along + LOOKS_AHEAD).along;
    const { from = Number.POSITIVE_INFINITY, things = [] } = route.passages.find(({ to }) => to > route.along) ?? {};
    const needed = [...things].flatMap(([thing, until]) => (until > route.along ? [thing] : []));
    const room = from - route.along - this.#stoppingDistance;
    const isDue = room < ASKS_SOONER && !needed.every(this.#shared.mayEnter);

    const { request } = this.#asked ?? {};
    const useful = request?.things.filter((thing) => needed.includes(thing)) ?? [];
    if (!isDue && (useful.length === 0 || !request?.isGranted)) this.#release();
    else if (request && useful.length < request.things.length && request.isGranted) request.keep(useful);
    if (!isDue) return undefined;
    if (request?.isGranted !== false || useful.length < needed.length) this.#ask(needed);
    return this.#asked?.request.queue || room < 0 ? pointAt(path, from) : undefined;
  }

  get #stoppingDistance(): number {
    const { inputs, base } = this.#context;
    const pace = Math.min(inputs.pace ?? Number.POSITIVE_INFINITY, base.spec.topSpeed);
    return (
      STOPS_SHORT +
      pace ** 2 / (2 * Math.min(inputs.acceleration, base.spec.topAcceleration ?? Number.POSITIVE_INFINITY))
    );
  }

  #ask(things: readonly string[]): void {
    const answers$ = new ReplaySubject<Request>(1);
    const before = this.#asked;
    const holding = this.#shared.take(things, { isPassing: true }).subscribe({
      next: (request) => answers$.next(request),
      error: (error) => this.#failure$.error(error),
    });
    answers$.pipe(first()).subscribe((request) => (this.#asked = { request, answers$, holding }));
    before?.holding.unsubscribe();
  }

  #release(): void {
    this.#asked?.holding.unsubscribe();
    this.#asked = undefined;
  }

  /** Completes when it may drive on. */
  #wait({ request, answers$ }: Asked, entrance: Point): Observable<never> {
    const { base, clock, log } = this.#context;
    const lane = this.#route?.path as Path;
    const answered$ = answers$.pipe(
      takeWhile(({ queue }) => !queue),
      ignoreElements(),
    );
    const queue$ = defer(() => {
      if (request.queue && this.#goesRound(request.things)) return EMPTY;
      log(waitInWords(request));
      let spot: Disc | undefined;
      const choose = (failed: readonly Point[]): Observable<never> => {
        const chosen = failed.length < MOST_SPOTS ? this.#spotBeside(lane, request, failed) : undefined;
        const { x, y } = chosen ?? this.#navigation.here;
        const own = { x, y, radius: this.#floor.radius };
        spot = own;
        request.waitAt(own, false);
        const to = { x, y, heading: directionTo(own, entrance) };
        const way$ = chosen ? this.#navigation.driveTo(to, this.#boxesOf(this.#barred)) : EMPTY;
        const stand = (): void => {
          base.drive({});
          request.waitAt(own, true);
        };
        return way$.pipe(
          tap({ complete: stand }),
          catchError(() => choose([...failed, own])),
        );
      };
      return answers$.pipe(
        filter(({ queue }) => !spot || !isApart(spot, queue?.spots ?? [])),
        switchMap(() => choose([])),
      );
    });
    const stand$ = defer(() => {
      if (!request.queue) base.drive({});
      return race(answered$, clock.sleep(ANSWER_WITHIN));
    });
    return concat(stand$, queue$).pipe(takeUntil(answers$.pipe(first(({ isGranted }) => isGranted))));
  }

  /** Takes a way round things that are busy, if that is not much longer. */
  #goesRound(things: readonly string[]): boolean {
    const { path, along } = this.#route as { path: Path; along: number };
    const busy = things.filter((thing) => !this.#shared.mayEnter(thing));
    if (busy.some((thing) => this.#avoided.includes(thing))) return false;
    const avoided = [...this.#avoided, ...busy];
    const detour = this.#navigation.plan(this.#navigation.goal, this.#boxesOf(avoided));
    if (typeof detour === 'string' || pathLength(detour) > pathLength(path) - along + LONGEST_DETOUR) return false;
    const crossed = passagesOf(detour, this.#shared.things, this.#floor);
    if (crossed.some((passage) => avoided.some((thing) => passage.things.has(thing)))) return false;
    this.#avoided = avoided;
    this.#release();
    return true;
  }

  /** It waits outside the things that it is in, if it can, since another robot may need those to get out of its way. */
  #spotBeside(lane: Path, { queue }: Request, failed: readonly Point[]): Point | undefined {
    const { things, places } = this.#shared;
    const barred = this.#areasOf(this.#barred);
    const { marks: obstacles } = this.#context.floorMap;
    const around = { barred, lane, obstacles, spots: queue?.spots ?? [], places: [...places, ...failed] };
    const search = (shunned: readonly Area[]) =>
      waitingSpot(this.#navigation.here, this.#floor, { ...around, shunned });
    return search(this.#areasOf(Object.keys(things))) ?? search(barred);
  }

  get #barred(): string[] {
    return Object.keys(this.#shared.things).filter((thing) => !this.#shared.mayEnter(thing));
  }

  #areasOf(things: readonly string[]): Area[] {
    return things.flatMap((thing) => this.#shared.things[thing]?.area ?? []);
  }

  /** The planner may come as near to a box as the robot's side, and no corner may reach into the thing. */
  #boxesOf(things: readonly string[]): Zone[] {
    const { radius, aside } = this.#floor;
    return this.#areasOf(things).map((area) => boxAround(area, radius - aside));
  }
}
