import { type Observable, ReplaySubject } from 'rxjs';
import { ORIGIN } from '../algorithms/geometry/pose.ts';
import type { DeviceKind, DeviceKinds } from '../core/contracts/define-device.ts';
import type { Device } from '../core/contracts/device.ts';
import type { SimulatedBody } from '../core/contracts/device-simulation.ts';
import type { Clock } from '../core/kernel/clock.ts';
import type { Random } from '../core/kernel/random.ts';
import type { Savepoint } from '../core/kernel/savepoint.ts';
import { suggest } from '../core/values/names.ts';
import { frozenCopy } from '../core/values/plain-data.ts';
import type { Pose } from '../core/values/pose.ts';
import { errorsAt } from '../core/world/hidden-errors.ts';
import { Body } from './body.ts';
import { createScene, markerErrorsOf } from './camera/scene.ts';
import { checkWorld } from './check-world.ts';
import { FittedDevice } from './fitted-device.ts';
import { seatItems } from './items.ts';
import { createJudge, type JudgeOptions, type Verdict } from './judge.ts';
import { fixedSolids, itemsOf, type Placement, peopleIn } from './layout.ts';
import { startCrowd } from './people/crowd.ts';
import type { StartPhysics } from './physics/physics.ts';
import { Samplers } from './sampler.ts';
import { Script } from './script.ts';
import type { Figure } from './shape.ts';
import { Space } from './space.ts';
import { misplace } from './start-error.ts';
import { groundOf } from './terrain/terrain.ts';
import { type TruePose, truePoses, viewOf } from './truth.ts';

export interface SimulationOptions extends JudgeOptions {
  readonly robots: readonly Placement[];
  readonly kinds: DeviceKinds;
  readonly clock: Clock;
  readonly random: Random;
  /** With one, it carries on where an earlier run left off, with every body at rest. */
  readonly savepoint?: Savepoint | undefined;
  /** What `loadPhysics` gives for this world. */
  readonly startPhysics?: StartPhysics | undefined;
}

/** A world in motion. Only `devices` is for robots: the rest is the truth. */
export interface Simulation {
  devices(robot: string): Record<string, Device>;
  /** The true poses of robots, of their named points, such as `rover.nose`, of items and of people. */
  bodies(): TruePose[];
  /** The value that each of a robot's outputs has now. */
  outputs(robot: string): Record<string, number | boolean>;
  /** A referee's reason, or a collision's, to end the run at once as a failure. It emits at most once. */
  readonly fouls$: Observable<string>;
  /** What an injected fault can do to a robot. */
  readonly disturb: {
    /** The share of its wheels' turning that moves it, on each side. Its encoders count all of the turning. */
    setGrip(robot: string, left: number, right: number): void;
    /** Sets it down elsewhere. Returns false, and leaves it, if there is no room. */
    carry(robot: string, pose: Pose): boolean;
  };
  verdict(): Verdict;
  /** Leaves nothing on the clock. */
  stop(): void;
}

/**
 * Starts a simulation, which steps itself on `clock`. Throws if `checkWorld` finds a mistake.
 *
 * @example
 * const simulation = createSimulation({ world, robots: [{ name: 'rover', model, start }], kinds, clock, log, random });
 * const robot = new Robot({ name: 'rover', devices: simulation.devices('rover'), kinds, clock, log, link, random });
 */
export function createSimulation(options: SimulationOptions): Simulation {
  const { world, robots, kinds, clock, log, random, savepoint, startPhysics } = options;
  if (world.physics && !startPhysics) throw new Error('a world with physics needs startPhysics, from loadPhysics');
  const problems = checkWorld(world, robots, kinds).map(({ path, message }) => `${path.join('.')}: ${message}`);
  if (problems.length > 0) throw new Error(problems.join('\n'));

  const ground = groundOf(world);
  const people = peopleIn(world);
  const bodies = [...robots, ...itemsOf(world), ...people].map(
    ({ name, model, start = ORIGIN }) => new Body(name, model, start, ground),
  );
  seatItems(world.items, bodies);
  const isResumed = savepoint && keepBodies(bodies, savepoint.open('bodies'));
  if (startPhysics) for (const body of bodies) body.rigid = body.model.rigid;
  const space = new Space(fixedSolids(world), bodies);
  const starts = new Map(robots.map(({ name, start }) => [name, start]));
  const crowd =
    people.length > 0 &&
    startCrowd({ world, starts, space, log, random: random.fork('people'), savepoint: savepoint?.open('people') });
  const physics = startPhysics?.(world, space);
  for (const { name } of isResumed ? [] : robots)
    misplace(space.body(name), world.startError, space, random.fork(`start of ${name}`));
  const brightness = random.fork('light').uniform(world.light.dimmest, world.light.brightest);
  const shared = { world, space, scene: createScene(world, robots), askew: markerErrorsOf(robots), brightness };
  const views = new Map(bodies.map((body) => [body.name, viewOf(body, space, world)]));
  const places = frozenCopy(world.places);
  const drawn = new Map(robots.map(({ name, errors }) => [name, errors]));
  const fit = (body: Body): [string, FittedDevice][] =>
    Object.entries(body.model.devices).map(([name, spec]) => [
      name,
      new FittedDevice(kinds.get(spec.kind) as DeviceKind, {
        ...{ name, spec: frozenCopy(spec), clock, places, bodies: views, body: views.get(body.name) as SimulatedBody },
        errors: errorsAt(kinds.get(spec.kind)?.errors ?? {}, drawn.get(body.name), name),
        random: random.fork(`${body.name}/${name}`),
        engine: { ...shared, body, savepoint: savepoint?.open(`device ${body.name}/${name}`) },
      }),
    ]);
  const byBody = new Map(bodies.map((body) => [body.name, new Map(fit(body))]));
  const fitted = [...byBody.values()].flatMap((devices) => [...devices.values()]);
  const samplers = new Samplers(fitted.flatMap(({ sampler }) => sampler ?? []));
  const movesOf = (phase: 'act' | 'follow') => fitted.flatMap((device) => device[phase] ?? []);
  const moves = [
    ...movesOf('act'),
    ...(physics ? [physics.step] : []),
    ...movesOf('follow'),
    ...(crowd ? [crowd] : []),
  ];
  const setDevice = (robot: string, device: string, values: Record<string, unknown>): void => {
    byBody.get(robot)?.get(device)?.set(values);
    samplers.wake();
  };

  const script = new Script({
    kinds,
    world,
    space,
    log,
    random: random.fork('script'),
    setDevice,
    savepoint: savepoint?.open('script'),
  });
  const judge = createJudge(options, space);
  const fouls$ = new ReplaySubject<string>(1);
  const stepsASecond = 1 / world.step;
  let steps = Math.floor(clock.now() * stepsASecond);
  let stopped = false;

  const observe = (): void => {
    const time = steps / stepsASecond;
    script.run(time);
    const foul = judge.watch(time);
    if (stopped) return;
    samplers.poll(time);
    cancelStep = clock.after(world.step, step);
    if (foul === undefined) return;
    fouls$.next(foul);
    fouls$.complete();
  };

  const step = (): void => {
    steps += 1;
    for (const act of moves) act(world.step);
    observe();
  };

  const names = new Set(robots.map(({ name }) => name));
  const robotNamed = (robot: string): string => {
    if (!names.has(robot)) throw new Error(`there is no simulated robot "${robot}". ${suggest(robot, names)}`);
    return robot;
  };

  let cancelStep = (): void => {};
  observe();

  return {
    devices: (robot) =>
      Object.fromEntries([...(byBody.get(robotNamed(robot)) ?? [])].map(([name, { device }]) => [name, device])),
    bodies: () => truePoses(space),
    outputs: (robot) => Object.fromEntries(space.body(robotNamed(robot)).outputs),
    fouls$: fouls$.asObservable(),
    disturb: {
      setGrip(robot, left, right) {
        space.body(robot).grip = [left, right];
      },
      carry: (robot, pose) => space.relocate(space.body(robot), pose),
    },
    verdict() {
      const verdict = judge.verdict();
      return { ...verdict, metrics: { ...verdict.metrics, ...Object.fromEntries(script.counts) } };
    },
    stop() {
      if (!stopped) physics?.free();
      stopped = true;
      cancelStep();
      samplers.stop();
    },
  };
}

type SavedBodies = Readonly<Record<string, { readonly stance: Figure; readonly heldBy?: string | undefined }>>;

/** Puts each body where it was before a restart, in the gripper that held it, and keeps where it is from now on. Returns whether there was one. */
function keepBodies(bodies: readonly Body[], savepoint: Savepoint): boolean {
  const saved = savepoint.recall<SavedBodies>();
  const named = new Map(bodies.map((body) => [body.name, body]));
  for (const [name, { stance, heldBy }] of Object.entries(saved ?? {})) {
    const { size, ...standing } = stance;
    if (size) named.get(name)?.setSize(size);
    Object.assign(named.get(name) ?? {}, { stance: standing, heldBy: heldBy && named.get(heldBy) });
  }
  savepoint.keep(
    (): SavedBodies =>
      Object.fromEntries(bodies.map(({ name, figure, heldBy }) => [name, { stance: figure, heldBy: heldBy?.name }])),
  );
  return saved !== undefined;
}
