import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import type { DeviceKinds } from '../../core/contracts/define-device.ts';
import type { NamedReferee } from '../../core/contracts/define-referee.ts';
import { Datum } from '../../core/files/datum.ts';
import { Problems, startOf } from '../../core/files/problem.ts';
import { EventLog, type RunEvent } from '../../core/kernel/event-log.ts';
import { Queue } from '../../core/kernel/queue.ts';
import { createRandom } from '../../core/kernel/random.ts';
import { Robot } from '../../core/kernel/robot.ts';
import type { Pose } from '../../core/values/pose.ts';
import { drawErrors } from '../../core/world/hidden-errors.ts';
import { modelSchemaOf, type RobotModel } from '../../core/world/robot-model.ts';
import { Library } from '../../language/library.ts';
import { checkReferee, readWorldReferee } from '../../language/referees.ts';
import { type ShippedKind, shipped } from '../../language/shipped.ts';
import { createInProcessLink } from '../../links/in-process-link.ts';
import { KINDS } from '../../missions/index.ts';
import type { Placement } from '../../sim/layout.ts';
import type { StartPhysics } from '../../sim/physics/physics.ts';
import { createSimulation } from '../../sim/simulation.ts';
import type { TruePose } from '../../sim/truth.ts';
import { type World, worldSchema } from '../../sim/world.ts';

export const robotModelSchema = modelSchemaOf(KINDS);

type Params = Readonly<Record<string, unknown>>;

function readShipped(kind: ShippedKind, name: string, params: Params = {}): unknown {
  const text = readFileSync(shipped(kind).get(name) as string, 'utf8');
  return parse(text, (_, value) => (typeof value === 'string' && value[0] === '$' ? params[value.slice(1)] : value));
}

export const shippedModel = (name: string): RobotModel => robotModelSchema.parse(readShipped('model', name));

export const shippedWorld = (name: string, params: Params = {}): World =>
  worldSchema.parse(readShipped('world', name, { drag: false, ...params }));

/** Reads and checks the world's referee as a mission's is. */
function refereesOf({ referee, items }: World, robots: readonly Placement[]): NamedReferee[] {
  const problems = new Problems();
  const read = referee && readWorldReferee(new Datum({ referee }, startOf('world')), problems, new Library());
  if (read) checkReferee(read, new Map(robots.map(({ name, model }) => [name, model])), Object.keys(items), problems);
  problems.throwIfErrors();
  return read ? [read] : [];
}

interface Setting {
  /** A shipped world's name, or a world. An empty floor if left out. */
  readonly world?: string | World;
  readonly robots: Readonly<Record<string, { model: string | RobotModel; start?: Partial<Pose> }>>;
  readonly params?: Params;
  readonly seed?: number;
  readonly kinds?: DeviceKinds;
  readonly startPhysics?: StartPhysics;
  /** Draws the models' hidden errors from the seed, as a mission does. */
  readonly hiddenErrors?: boolean;
}

export type Simulated = ReturnType<typeof simulate>;

/** Wires robots to a simulated world on virtual time. Nothing happens until `run`, or `queue.run(until)`. */
export function simulate({
  world: wanted = worldSchema.parse({ version: 1 }),
  robots,
  params,
  seed = 1,
  startPhysics,
  kinds = KINDS,
  hiddenErrors = false,
}: Setting) {
  const world = typeof wanted === 'string' ? shippedWorld(wanted, params) : wanted;
  const placements = Object.entries(robots).map(([name, { model: given, start }]) => {
    const model = typeof given === 'string' ? shippedModel(given) : given;
    const errors = drawErrors((hiddenErrors && model.errors) || {}, createRandom(seed).fork(`errors/${name}`));
    return { name, model, errors, start: { x: 0, y: 0, heading: 0, ...start } };
  });
  const queue = new Queue();
  const log = new EventLog(queue);
  const random = createRandom(seed);
  const shared = { clock: queue, log };
  /** Everything on the log but samples, which would keep every frame alive. */
  const events: RunEvent[] = [];
  log.events$.subscribe((event) => event.type === 'sample' || events.push(event));
  const link = createInProcessLink({
    ...shared,
    ...world.link,
    robots: Object.keys(robots),
    random: random.fork('link'),
  });
  const simulation = createSimulation({
    kinds,
    ...shared,
    world,
    referees: refereesOf(world, placements),
    robots: placements,
    random: random.fork('world'),
    startPhysics,
  });
  const team = placements.map(
    ({ name }) =>
      new Robot({
        kinds,
        ...shared,
        name,
        link,
        random: random.fork(name),
        devices: simulation.devices(name),
        places: world.places,
      }),
  );
  const fouls: string[] = [];
  simulation.fouls$.subscribe((foul) => fouls.push(foul));

  return {
    world,
    placements,
    queue,
    log,
    link,
    simulation,
    events,
    fouls,
    robot: (name: string): Robot => named(team, name),
    /** The true pose of a robot, an item or a point such as `mother.entrance`. */
    truth: (name: string): TruePose => named(simulation.bodies(), name),
    /** Lets this many more seconds pass. */
    run: (seconds: number): Promise<void> => queue.run(queue.now() + seconds),
  };
}

/** The `dock` mission's start: `distance` from the mother's front face, `bearing` off its normal, in the world's frame. */
export function simulateDocking({
  distance = 1,
  bearing = 0,
  heading = Math.PI,
  drag = false,
  seed = 1,
  hiddenErrors = false,
} = {}): Simulated {
  const range = distance + 0.325;
  const start = { x: range * Math.cos(bearing), y: range * Math.sin(bearing), heading };
  const robots = { mother: { model: 'carrier' }, scout: { model: 'tracked-scout', start } };
  return simulate({ world: 'docking', robots, params: { drag }, seed, hiddenErrors });
}

function named<Thing extends { name: string }>(things: readonly Thing[], name: string): Thing {
  const thing = things.find((candidate) => candidate.name === name);
  if (!thing) throw new Error(`there is no "${name}" in this test`);
  return thing;
}
