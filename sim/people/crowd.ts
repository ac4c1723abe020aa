import type { Zone } from '../../algorithms/geometry/polygon.ts';
import { directionTo, distanceBetween, type Point } from '../../algorithms/geometry/pose.ts';
import type { Clearance } from '../../algorithms/planning/clearance.ts';
import { toWorld } from '../../algorithms/planning/occupancy.ts';
import type { EventLog } from '../../core/kernel/event-log.ts';
import type { Random } from '../../core/kernel/random.ts';
import type { Savepoint } from '../../core/kernel/savepoint.ts';
import type { Body } from '../body.ts';
import type { Contact } from '../contact.ts';
import { fixedSolids } from '../layout.ts';
import { openFloor } from '../open-floor.ts';
import type { Space } from '../space.ts';
import { locate } from '../truth.ts';
import type { World } from '../world.ts';
import { type Person, peopleOf } from './person.ts';
import { Walker } from './walker.ts';

/** Metres a second. A robot that comes toward a person no faster than this does them no harm. */
const HARMLESS = 0.1;
/** Metres. A seeded place is this far from what is fixed, and a seeded start this far from every other body. */
const [FROM_WALLS, FROM_BODIES] = [0.45, 1];
const MOST_DRAWS = 2000;

interface Stage {
  readonly world: World;
  /** Where the robots were meant to start. */
  readonly starts: ReadonlyMap<string, Point>;
  readonly space: Space;
  readonly log: EventLog;
  readonly random: Random;
  readonly savepoint: Savepoint | undefined;
}

/** Sets a world's people down. Returns what moves them on by a step, after everything else has moved. */
export function startCrowd({ world, starts, space, log, random, savepoint }: Stage): (seconds: number) => void {
  const people = peopleOf(world);
  const bodies = new Set(people.map(({ name }) => space.body(name)));
  const pathOf = ({ path }: Person) => path?.map((spot) => locate(spot, world, space));
  const corners = people.flatMap((person) => pathOf(person) ?? (person.area ? [person.area.from, person.area.to] : []));
  const floor = openFloor(fixedSolids(world), [...starts.values(), ...Object.values(world.places), ...corners]);

  const walkers = people.map((person) => {
    const [body, path, own] = [space.body(person.name), pathOf(person), random.fork(person.name)];
    const spotsFor = (walk: number) => seededSpots(floor, person.area, own.fork(`walk ${walk}`));
    const goalOf = (walk: number): Point | undefined =>
      path ? path[person.repeat ? walk % path.length : walk] : spotsFor(walk).next().value;
    const kept = savepoint?.open(person.name);
    if (!path && !kept?.recall()) setDown(body, spotsFor(0), goalOf(1), space);
    const onBump = ({ name }: Body): void => {
      const text = `${person.name} has walked into it`;
      if (starts.has(name)) log.add({ type: 'note', robot: name, path: 'world', level: 'info', text });
    };
    return new Walker(person, body, { space, floor, random: own, savepoint: kept, goalOf, onBump });
  });

  return (seconds) => {
    for (const walker of walkers) walker.step(seconds);
    const { contacts } = space;
    if (contacts.length === 0) return;
    contacts.splice(0, Infinity, ...contacts.flatMap((contact) => blamed(contact, bodies) ?? []));
  };
}

/** A touch of a person counts, as the robot's, only if the robot was coming toward them. */
function blamed(contact: Contact, people: ReadonlySet<Body | undefined>): Contact | undefined {
  const { mover, solid, other, push, at, speed, oncoming } = contact;
  if (!people.has(mover)) return people.has(other.body) && speed <= HARMLESS ? undefined : contact;
  if (!other.body || people.has(other.body) || oncoming <= HARMLESS) return undefined;
  return {
    ...{ mover: other.body, solid: other.solid, other: { body: mover, solid }, at },
    ...{ push: { x: -push.x, y: -push.y, depth: push.depth }, speed: oncoming, oncoming: speed },
  };
}

function* seededSpots(floor: Clearance, area: Zone | undefined, random: Random): Generator<Point, undefined> {
  const { geometry } = floor;
  const { from, to } = area ?? {
    from: geometry.origin,
    to: toWorld(geometry, { column: geometry.width, row: geometry.height }),
  };
  for (let draw = 0; draw < MOST_DRAWS; draw++) {
    const spot = { x: random.uniform(from.x, to.x), y: random.uniform(from.y, to.y) };
    if (floor.at(spot) >= FROM_WALLS) yield spot;
  }
}

function setDown(body: Body, spots: Iterable<Point>, goal: Point | undefined, space: Space): void {
  for (const spot of spots) {
    const isApart = space.bodies.every((other) => other === body || distanceBetween(other.stance, spot) >= FROM_BODIES);
    if (isApart && space.relocate(body, { ...spot, heading: directionTo(spot, goal ?? spot) })) return;
  }
  throw new Error(`there is no room for ${body.name} to start. Give the people a larger "area", or have fewer.`);
}
