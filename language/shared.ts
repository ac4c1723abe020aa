import { z } from 'zod';
import { ORIGIN } from '../algorithms/geometry/pose.ts';
import type { Datum } from '../core/files/datum.ts';
import { mappingOf } from '../core/files/fields.ts';
import type { Problems } from '../core/files/problem.ts';
import type { SharedThing } from '../core/kernel/sharing.ts';
import type { Task } from '../core/kernel/task.ts';
import { fold, matchName, suggest } from '../core/values/names.ts';
import { length } from '../core/values/quantities.ts';
import { spot, zone } from '../core/values/spot.ts';
import { fillParams } from '../trees/formats/yaml/bind.ts';
import { hold, thingsHeldBy, thingsHeldWithin } from '../trees/nodes/hold.ts';
import { readBySchema } from './by-schema.ts';
import { inventoryOf } from './inventory.ts';
import type { RobotPlan, SharedPlan } from './plan.ts';
import type { Team } from './plan-robot.ts';

/** The member that a team gets for its coordinator if all its robots have bodies. */
const COORDINATOR = 'coordinator';

export const sharedThingSchema = z.strictObject({
  capacity: z.int().positive().default(1).describe('How many robots may have it at once.'),
  from: zone.shape.from.optional().describe('One corner of the rectangle of floor that it takes up.'),
  to: zone.shape.to.optional().describe('The opposite corner.'),
  at: spot.optional().describe("In place of a rectangle: the centre of a disc, as a place's name or coordinates."),
  radius: length.positive().optional().describe("The disc's radius."),
});

type Surroundings = Pick<Team, 'context' | 'places' | 'library'> & {
  readonly robots: readonly RobotPlan[];
  readonly tasks: ReadonlyMap<string, Task>;
};

/** Reads the keys `shared` and `team.coordinator`, and checks each `hold` against them. */
export function readShared(
  datum: Datum | undefined,
  host: Datum | undefined,
  team: Surroundings,
): SharedPlan | undefined {
  const { context, robots, tasks, library } = team;
  const { problems } = context;
  const written = mappingOf(datum && fillParams(datum, context), problems);
  const names = written.map(([name]) => name);
  for (const [name, { keyPlace }] of written)
    if (names.find((other) => fold(other) === fold(name)) !== name)
      problems.error(keyPlace, `Another shared thing is called almost the same as "${name}". Rename one.`);
  if (datum && library.isOwn(hold.name))
    problems.error(
      datum.keyPlace,
      'The mission has a "hold" of its own, which hides that of shared things. Rename it.',
    );

  const holds = robots.flatMap(({ tree }) => inventoryOf(tree, tasks).nodes.filter((it) => it.definition === hold));
  for (const node of holds) {
    for (const name of thingsHeldBy(node).filter((it) => matchName(it, names) === undefined)) {
      const help = names.length > 0 ? suggest(name, names) : 'Declare it under "shared".';
      if (node.place) problems.error(node.place, `There is no shared thing "${name}". ${help}`);
    }
  }
  if (written.length === 0) return undefined;

  const known = (given: string[]): string[] => given.flatMap((name) => matchName(name, names) ?? []);
  const nestings = holds.map((node) => ({ outer: known(thingsHeldBy(node)), inner: known(thingsHeldWithin(node)) }));
  const leadsTo = (name: string): string[] => {
    const reached = new Set([name]);
    // A set's iterator goes on to what is added meanwhile.
    for (const thing of reached)
      for (const { outer, inner } of nestings) if (outer.includes(thing)) for (const next of inner) reached.add(next);
    return [...reached];
  };
  const things = written.map(([name, part]) => [name, { ...readThing(part, team), leadsTo: leadsTo(name) }]);
  const members = robots.flatMap(({ name, model, tree }) => (model || tree ? [name] : []));
  return { things: Object.fromEntries(things), members, coordinator: coordinatorOf(host, robots, problems) };
}

function readThing(datum: Datum, { context: { problems }, places }: Surroundings): Omit<SharedThing, 'leadsTo'> {
  const { capacity = 1, ...shape } = (datum.isEmpty ? {} : readBySchema(sharedThingSchema, datum, problems)) ?? {};
  const { from, to, at, radius } = shape as z.output<typeof sharedThingSchema>;
  const count = [from, to, at, radius].filter((part) => part !== undefined).length;
  if (from && to && count === 2) {
    const corner = (pick: typeof Math.min) => ({ x: pick(from.x, to.x), y: pick(from.y, to.y) });
    return { capacity, area: { from: corner(Math.min), to: corner(Math.max), radius: 0 } };
  }
  if (at && radius && count === 2) {
    const known = Object.keys(places ?? {});
    const centre = typeof at === 'string' ? places?.[matchName(at, known) ?? ''] : at;
    if (places && !centre)
      problems.error(datum.at('at').place, `There is no place "${at}". ${suggest(`${at}`, known)}`);
    const point = centre && { x: centre.x, y: centre.y };
    return { capacity, area: point && { from: point, to: point, radius } };
  }
  if (count > 0)
    problems.error(datum.keyPlace, 'Its area is a rectangle or a disc. Give it "from" and "to", or "at" and "radius".');
  return { capacity };
}

function coordinatorOf(host: Datum | undefined, robots: readonly RobotPlan[], problems: Problems): string {
  const names = robots.map(({ name }) => name);
  if (!host || host.isEmpty)
    return (robots.length === 1 ? robots[0] : robots.find(({ model }) => !model))?.name ?? COORDINATOR;
  const written = String(host.value);
  const name = matchName(written, names);
  if (name === undefined)
    problems.error(host.place, `The mission has no robot "${written}". ${suggest(written, names)}`);
  return name ?? written;
}

/** The robots, with a member that has no body if none of them is the coordinator. */
export const withCoordinator = (robots: readonly RobotPlan[], shared: SharedPlan | undefined): readonly RobotPlan[] =>
  !shared || robots.some(({ name }) => name === shared.coordinator)
    ? robots
    : [...robots, { name: shared.coordinator, model: undefined, tree: undefined, companions: [], start: ORIGIN }];
