import type { EventLog } from '../core/kernel/event-log.ts';
import type { Savepoint } from '../core/kernel/savepoint.ts';
import { type ContactReport, circumstancesOf } from '../core/world/expected-contacts.ts';
import { specsOf } from '../devices/specs.ts';
import type { Body } from './body.ts';
import { type Contact, nameOf, type OwnedSolid } from './contact.ts';
import { UNNAMED } from './layout.ts';
import { peopleOf } from './people/person.ts';
import { placeBlock, switchBlock } from './shape.ts';
import { overlap } from './solid.ts';
import type { World } from './world.ts';

/** The names in `contacts` that stand for many things. */
export const MOVING_GROUPS = ['robots', 'items', 'anything'];
export const STRUCK_GROUPS = [...Object.keys(UNNAMED), 'people'];

/** Metres a second. A bumper is built for a touch at up to this speed. */
const GENTLE = 0.35;
/** Seconds in which a robot must begin to brake once its bumper has closed. */
const REACTION = 0.25;

/** The contacts that a world declares. */
class Expectations {
  readonly #world: World;
  readonly people: ReadonlySet<string | undefined>;

  constructor(world: World) {
    this.#world = world;
    this.people = new Set(peopleOf(world).map(({ name }) => name));
  }

  get isEmpty(): boolean {
    return this.#world.contacts.length === 0;
  }

  /** The closing speed up to which a contact is declared, if it is at all. */
  limitOf({ mover, other }: Contact): number | undefined {
    const [own, others] = [this.#namesOfBody(mover), this.namesOf(other)];
    const among = (names: readonly string[], wanted: readonly string[]): boolean =>
      wanted.some((name) => name === 'anything' || names.includes(name));
    // A box that is pushed also runs back into the robot that pushes it.
    const isMutual = mover.rigid && other.body?.rigid;
    const limits = this.#world.contacts
      .filter(
        (entry) =>
          (among(own, entry.mover) && among(others, entry.mayTouch)) ||
          (isMutual && among(others, entry.mover) && among(own, entry.mayTouch)),
      )
      .map(({ upTo = Number.POSITIVE_INFINITY }) => upTo);
    return limits.length > 0 ? Math.max(...limits) : undefined;
  }

  /** Each name that stands for it, the narrowest first. */
  namesOf({ body, solid }: OwnedSolid): string[] {
    if (body) return this.#namesOfBody(body);
    const [group] = Object.entries(UNNAMED).find(([, name]) => name === solid.name) ?? [];
    return group ? [group] : [solid.name, 'obstacles'];
  }

  #namesOfBody({ name, heldBy, support }: Body): string[] {
    const carrier = heldBy ?? support?.body;
    const group = Object.hasOwn(this.#world.items, name) ? 'items' : this.people.has(name) ? 'people' : 'robots';
    return [name, group, ...(carrier ? this.#namesOfBody(carrier) : [])];
  }
}

/** Whether one of the mover's own switches feels what it has run into. */
const isFelt = ({ mover, other }: Contact): boolean =>
  [...specsOf(mover.model, 'switches').values()].some(({ switches }) =>
    Object.entries(switches).some(([name, spec]) =>
      overlap(placeBlock(switchBlock(name, spec), mover.stance), other.solid),
    ),
  );

/** How far a robot's wheels carry on from this speed, if it brakes in time. */
function stoppingDistance({ model }: Body, speed: number): number {
  const [{ lag = 0, topAcceleration = Number.POSITIVE_INFINITY } = {}] = specsOf(model, 'base').values();
  return speed * (REACTION + lag) + speed ** 2 / (2 * topAcceleration);
}

/** Seconds. Two things that touch again sooner than this are still in the same collision. */
const SAME_COLLISION = 0.5;
/** Metres a second. A body that comes toward another at no more than this, as that runs into it, has only been hit. */
const PASSIVE = 0.1;
/** Metres. A robot's wheels may always push on by this much, however slowly it came. */
const BUMPER_TRAVEL = 0.01;

/** One body's part in a collision. */
interface Push {
  lastTime: number;
  topSpeed: number;
  /** How much farther it would have gone, in metres. */
  distance: number;
  /** Whether its report has it as expected. */
  countedAs?: boolean;
}

/** Two things that touch, from when they meet until they part. */
interface Collision {
  lastTime: number;
  /** Who has only been hit. What it does to get free is no collision of its own. */
  readonly victim: Body | undefined;
  /** By the mover's name. */
  readonly pushes: Map<string, Push>;
}

interface Findings {
  readonly reports: Record<string, ContactReport>;
  failure?: string | undefined;
}

/** Counts collisions, notes the start of each on the log, and fails the run at the first that is not expected. */
export class Collisions {
  count: number;
  readonly #findings: Findings;
  readonly #expectations: Expectations;
  /** The longest time that one contact stands for. */
  readonly #step: number;
  readonly #log: EventLog;
  readonly #latest = new Map<string, Collision>();

  constructor(world: World, log: EventLog, savepoint?: Savepoint) {
    this.#expectations = new Expectations(world);
    this.#step = Math.max(world.step, world.physics?.step ?? 0);
    this.#log = log;
    this.count = savepoint?.recall<number>() ?? 0;
    savepoint?.keep(() => this.count);
    const own = savepoint?.open('contacts');
    // A checkpoint of version 0.1 has only the count.
    const isUnexplained = this.count > 0 && this.#expectations.isEmpty;
    const failure = 'there was a collision before the run was resumed. If that is expected, add it to "contacts"';
    this.#findings = own?.recall<Findings>() ?? { reports: {}, ...(isUnexplained && { failure }) };
    own?.keep(() => this.#findings);
  }

  /** Why the run has failed, if it has. */
  get failure(): string | undefined {
    return this.#findings.failure;
  }

  get reports(): ContactReport[] {
    return Object.values(this.#findings.reports);
  }

  note(contacts: readonly Contact[], time: number): void {
    for (const contact of contacts) {
      const { mover, other, speed, oncoming } = contact;
      const pair = JSON.stringify([mover.name, nameOf(other)].sort());
      const before = this.#latest.get(pair);
      const collision = before && time - before.lastTime <= SAME_COLLISION ? before : begin(contact);
      this.#latest.set(pair, collision);
      collision.lastTime = time;

      const limit = this.#expectations.limitOf(contact);
      const closing = Math.max(0, speed + oncoming);
      contact.isDeclared = limit !== undefined && closing <= limit;
      if (mover === collision.victim) continue;
      const push = this.#pushOf(collision, contact, time);
      const hasBumper = () => isFelt(contact) && !this.#expectations.people.has(other.body?.name);
      const objection = contact.isDeclared ? undefined : objectionTo(contact, closing, push, limit, hasBumper());
      const hit = { t: time, x: contact.at.x, y: contact.at.y, speed: closing };
      this.#report({ mover: mover.name, other: nameOf(other), expected: objection === undefined, ...hit }, push);
      if (objection !== undefined) this.#findings.failure ??= this.#reason(contact, circumstancesOf(hit) + objection);
      // To push what is meant to be pushed is no collision.
      if (collision !== before && !(contact.isDeclared && mover.rigid && other.body?.rigid))
        this.#count(contact, objection === undefined);
    }
  }

  #pushOf({ pushes }: Collision, { mover, speed }: Contact, time: number): Push {
    const push = pushes.get(mover.name) ?? { lastTime: -1, topSpeed: 0, distance: 0 };
    pushes.set(mover.name, push);
    push.distance += speed * Math.min(time - push.lastTime, this.#step);
    push.topSpeed = Math.max(push.topSpeed, speed);
    push.lastTime = time;
    return push;
  }

  #report(hit: Omit<ContactReport, 'count'>, push: Push): void {
    const { reports } = this.#findings;
    const keyOf = (expected: boolean): string => JSON.stringify([hit.mover, hit.other, expected]);
    const { countedAs } = push;
    // A touch that turns into a collision is only that, to its end.
    const expected = hit.expected && countedAs !== false;
    const earlier = countedAs && !expected ? reports[keyOf(true)] : undefined;
    if (earlier && earlier.count > 1) reports[keyOf(true)] = { ...earlier, count: earlier.count - 1 };
    else if (earlier) delete reports[keyOf(true)];

    const before = reports[keyOf(expected)];
    const count = (before?.count ?? 0) + (countedAs === expected ? 0 : 1);
    reports[keyOf(expected)] = { ...(before && before.speed >= hit.speed ? before : hit), expected, count };
    push.countedAs = expected;
  }

  #count({ mover, other }: Contact, isExpected: boolean): void {
    this.count += 1;
    const [robot, level] = [(mover.heldBy ?? mover).name, isExpected ? 'info' : 'warning'] as const;
    this.#log.add({ type: 'note', robot, path: 'world', level, text: `has run into ${nameOf(other)}` });
  }

  #reason({ mover, other }: Contact, how: string): string {
    const who = mover.heldBy ? `${mover.name}, held by ${mover.heldBy.name},` : mover.name;
    const [own, others] = [mover.name, this.#expectations.namesOf(other)[0] as string].map(asYaml);
    const entry = `contacts: [{ mover: ${own}, mayTouch: ${others} }]`;
    return `${who} ran into ${nameOf(other)} ${how}. If that is expected, give the mission or its world "${entry}"`;
  }
}

const begin = ({ other, oncoming }: Contact): Collision => ({
  lastTime: 0,
  victim: oncoming <= PASSIVE ? other.body : undefined,
  pushes: new Map(),
});

/** What is wrong with a contact that is not declared, in words that follow its circumstances. Nothing, for a gentle touch. */
function objectionTo(
  contact: Contact,
  closing: number,
  push: Push,
  limit: number | undefined,
  hasBumper: boolean,
): string | undefined {
  const isTooFar = push.distance > BUMPER_TRAVEL + stoppingDistance(contact.mover, push.topSpeed);
  if (hasBumper && closing <= GENTLE && !isTooFar) return undefined;
  if (limit !== undefined) return `, which is over the ${limit} m/s that "upTo" allows`;
  if (!hasBumper) return '';
  return isTooFar
    ? ', and pushed on into its closed bumper'
    : `, which is over the ${GENTLE} m/s of a bumper's gentle touch`;
}

const asYaml = (name: string): string => (/^\p{L}[\p{L}\d_-]*$/u.test(name) ? name : `'${name.replaceAll("'", "''")}'`);
