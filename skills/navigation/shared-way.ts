import {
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
  of,
  ReplaySubject,
  race,
  Subject,
  type Subscription,
  startWith,
  takeUntil,
} from 'rxjs';
import { nearestPoint, type Path, pathLength, pointAt } from '../../algorithms/geometry/path.ts';
import type { Point } from '../../algorithms/geometry/pose.ts';
import { thingsNear } from '../../algorithms/sharing/area.ts';
import { type Passage, passagesOf } from '../../algorithms/sharing/passage.ts';
import { waitInWords } from '../../algorithms/sharing/protocol.ts';
import type { SharedRequest, SharedThings } from '../../core/index.ts';
import type { Context } from './inputs.ts';
import type { Navigation } from './navigation.ts';
import { Siding } from './siding.ts';

/** Seconds between two looks at what lies ahead, and for which it stands and waits for the coordinator's answer. */
const [LOOK_PERIOD, ANSWER_WITHIN] = [0.1, 2];
/** Metres, beside its braking distance, at which it stops short of a passage. It asks this many metres sooner. */
const [STOPS_SHORT, ASKS_SOONER] = [0.5, 1];
/** Metres that it adds to its way rather than wait at all, and seconds after which it first thinks again. */
const [SHORT_DETOUR, RECONSIDERS_AFTER] = [5, 10];
/** Metres along its path within which it looks for itself. */
const LOOKS_AHEAD = 3;

/** A path, with how many metres along it the robot is. */
interface Route {
  readonly path: Path;
  readonly passages: readonly Passage[];
  along: number;
}

interface Asked {
  readonly request: SharedRequest;
  readonly answers$: Observable<SharedRequest>;
  readonly holding: Subscription;
}

/** Takes a navigation to its goal through the shared things on its way. It asks for a whole passage at once, and waits outside. */
export class SharedWay {
  readonly #context: Context;
  readonly #shared: SharedThings;
  readonly #navigation: Navigation;
  readonly #siding: Siding;
  readonly #failure$ = new Subject<never>();
  /** The things that it goes round. */
  #avoided: readonly string[] = [];
  #route: Route | undefined;
  #asked: Asked | undefined;

  constructor(context: Context, shared: SharedThings, navigation: Navigation) {
    [this.#context, this.#shared, this.#navigation] = [context, shared, navigation];
    this.#siding = new Siding(context, shared, navigation);
  }

  travel(): Observable<never> {
    return race(this.#shared.steerRound(), this.#failure$, this.#drive()).pipe(finalize(() => this.#release()));
  }

  #drive(): Observable<never> {
    const { clock } = this.#context;
    const navigation = this.#navigation;
    const stop$ = clock.every(LOOK_PERIOD).pipe(
      startWith(0),
      map(() => this.#look()),
      filter(Boolean),
    );
    const arrival$ = defer(() => navigation.driveTo(navigation.goal, this.#siding.boxesOf(this.#avoided)));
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
      this.#route = { path, along: 0, passages: passagesOf(path, this.#shared.things, this.#siding.floor) };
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
    return this.#asked?.request.queue || room < 0 ? pointAt(route.path, from) : undefined;
  }

  get #pace(): number {
    const { inputs, base } = this.#context;
    return Math.min(inputs.pace ?? base.spec.topSpeed, base.spec.topSpeed);
  }

  get #stoppingDistance(): number {
    const { inputs, base } = this.#context;
    const braking = Math.min(inputs.acceleration, base.spec.topAcceleration ?? inputs.acceleration);
    return STOPS_SHORT + this.#pace ** 2 / (2 * braking);
  }

  #ask(things: readonly string[]): void {
    const answers$ = new ReplaySubject<SharedRequest>(1);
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

  /** Completes when it may drive on: through the passage, or round it. */
  #wait({ request, answers$ }: Asked, entrance: Point): Observable<never> {
    const { base, clock, log } = this.#context;
    const { path, along } = this.#route as Route;
    const answered$ = answers$.pipe(first(({ queue }) => queue !== undefined));
    const stand$ = defer(() => {
      if (!request.queue) base.drive({});
      return race(answered$, clock.sleep(ANSWER_WITHIN)).pipe(ignoreElements());
    });
    const queue$ = defer(() => {
      log(waitInWords(request));
      return this.#siding.waitFor(answers$, path, entrance);
    });
    const goingRound$ = this.#goingRound(request.things, pathLength(path) - along, 0);
    const granted$ = answers$.pipe(first(({ isGranted }) => isGranted));
    return concat(stand$, queue$.pipe(takeUntil(goingRound$))).pipe(takeUntil(granted$));
  }

  /** Emits once it takes a way round the things. The longer it has `waited`, the longer that may be than the `direct` one. */
  #goingRound(things: readonly string[], direct: number, waited: number): Observable<unknown> {
    return defer(() => {
      const [shared, navigation] = [this.#shared, this.#navigation];
      const needed = thingsNear(shared.things, navigation.goal, this.#siding.floor.radius);
      const busy = things.filter((thing) => !shared.mayEnter(thing) && ![...needed, ...this.#avoided].includes(thing));
      const avoided = [...this.#avoided, ...busy];
      const detour = busy.length > 0 && navigation.plan(navigation.goal, this.#siding.boxesOf(avoided));
      if (typeof detour !== 'object' || pathLength(detour) > direct + SHORT_DETOUR + (waited * this.#pace) / 2) {
        const pause = Math.max(RECONSIDERS_AFTER, waited);
        return concat(this.#context.clock.sleep(pause), this.#goingRound(things, direct, waited + pause));
      }
      this.#avoided = avoided;
      this.#release();
      return of(detour);
    });
  }
}
