import type { DeviceKinds } from '../core/contracts/define-device.ts';
import { suggest } from '../core/values/names.ts';
import { show } from '../core/values/ports.ts';
import type { Pose } from '../core/values/pose.ts';
import type { SpotOrName } from '../core/values/spot.ts';
import type { RobotModel } from '../core/world/robot-model.ts';
import { specsOf } from '../devices/specs.ts';
import { Body } from './body.ts';
import { MOVING_GROUPS, STRUCK_GROUPS } from './collisions.ts';
import { nameOf } from './contact.ts';
import { seatItems } from './items.ts';
import { fixedSolids, itemsOf, peopleIn } from './layout.ts';
import { peopleOf } from './people/person.ts';
import { neededFields, type ScriptEntry, valuesToSet } from './script-entry.ts';
import { Space } from './space.ts';
import { groundOf } from './terrain/terrain.ts';
import type { World } from './world.ts';

type Path = (string | number)[];

/** A mistake, and the way to it in the world's file. A robot's bad start has the path `['robots', name, 'start']`. */
export interface WorldProblem {
  readonly path: Path;
  readonly message: string;
}

interface Entrant {
  readonly name: string;
  readonly model: RobotModel;
  /** Left out when it is not known yet. */
  readonly start?: Pose | undefined;
}

/**
 * Finds what does not fit between a world and the robots that a mission puts in it.
 *
 * @example
 * checkWorld(yard, [{ name: 'rover', model, start }], kinds); // [{ path: ['robots', 'rover', 'start'], message: ... }]
 */
export function checkWorld(world: World, robots: readonly Entrant[], kinds: DeviceKinds): WorldProblem[] {
  const check = new WorldCheck(world, robots);
  for (const [index, { at, headingTolerance }] of world.chargers.entries()) {
    check.place(['chargers', index, 'at'], at);
    const spot = typeof at === 'string' ? world.places[at] : at;
    if (headingTolerance && spot && spot.heading === undefined)
      check.refuse(
        ['chargers', index, 'at'],
        'It has no heading for "headingTolerance". Give it that of a robot on its contacts.',
      );
  }
  for (const [index, { path = [] }] of (world.people ?? []).entries())
    for (const [step, spot] of path.entries()) check.place(['people', index, 'path', step], spot);
  for (const [index, entry] of world.script.entries()) check.entry(['script', index], entry, kinds);
  for (const [name, { on }] of Object.entries(world.items))
    if (on !== undefined) check.modelOf(['items', name, 'on'], on);
  check.robots(kinds);
  check.starts();
  return [
    ...check.problems,
    ...checkContacts(
      world,
      robots.map(({ name }) => name),
    ),
  ];
}

/** Finds the names in `contacts` that stand for nothing. */
export function checkContacts(world: World, robots: readonly string[]): WorldProblem[] {
  const { items, obstacles, contacts } = world;
  const named = [...obstacles, ...peopleOf(world)].flatMap(({ name }) => name ?? []);
  const mover = [...robots, ...Object.keys(items), ...MOVING_GROUPS];
  const mayTouch = [...new Set([...mover, ...STRUCK_GROUPS, ...named, ...(world.furniture ? ['furniture'] : [])])];
  const known = { mover, mayTouch };
  const lack = { mover: 'There is no robot or item', mayTouch: 'There is no robot, item or obstacle' };
  return contacts.flatMap((entry, index) =>
    (['mover', 'mayTouch'] as const).flatMap((key) =>
      entry[key]
        .filter((name) => !known[key].includes(name))
        .map((name) => ({
          path: ['contacts', index, key],
          message: `${lack[key]} "${name}". ${suggest(name, known[key])}`,
        })),
    ),
  );
}

class WorldCheck {
  readonly problems: WorldProblem[] = [];
  readonly #world: World;
  readonly #robots: readonly Entrant[];

  constructor(world: World, robots: readonly Entrant[]) {
    this.#world = world;
    this.#robots = robots;
  }

  refuse(path: Path, message: string): void {
    this.problems.push({ path, message });
  }

  modelOf(path: Path, robot: string): RobotModel | undefined {
    const names = this.#robots.map(({ name }) => name);
    this.#known(path, robot, names, 'The mission has no simulated robot');
    return this.#robots.find(({ name }) => name === robot)?.model;
  }

  place(path: Path, location: SpotOrName): void {
    this.#known(path, location, Object.keys(this.#world.places), 'There is no place');
  }

  /** What a robot's model asks of the world. */
  robots(kinds: DeviceKinds): void {
    const bodies = [...itemsOf(this.#world), ...this.#robots, ...peopleIn(this.#world)].map(({ name }) => name);
    for (const { name, model } of this.#robots) {
      const path = ['robots', name, 'model'];
      for (const [device, spec] of Object.entries(model.devices)) {
        const problem = kinds.get(spec.kind)?.checkInWorld?.({ robot: name, name: device, spec, bodies });
        if (problem) this.refuse(path, problem);
      }
      if (!this.#world.physics || !model.rigid) continue;
      const isOmnidirectional = [...specsOf(model, 'base').values()].some(({ wheels }) => wheels !== 'differential');
      if (isOmnidirectional || specsOf(model, 'lift').size > 0 || Object.keys(model.bays).length > 0)
        this.refuse(path, `A rigid robot has no mecanum wheels, lift or bay. Remove "rigid" from ${model.name}.`);
    }
  }

  entry(path: Path, entry: ScriptEntry, kinds: DeviceKinds): void {
    const { when, set, battery, move, scatter } = entry;
    if (when) this.#robotAndLocation([...path, 'when'], when.robot, 'near', when.near);
    if (move) this.#robotAndLocation([...path, 'move'], move.robot, 'to', move.to);
    if (scatter) this.#robotAndLocation([...path, 'scatter'], scatter.robot, 'around', scatter.around);
    if (set) this.#set([...path, 'set'], set, when || !entry.if ? Infinity : (entry.at ?? 0), kinds);
    if (battery) {
      const at = [...path, 'battery', 'robot'];
      const model = this.modelOf(at, battery.robot);
      if (model && specsOf(model, 'battery').size === 0) {
        this.refuse(at, `${battery.robot} has no battery. Add one to its model, ${model.name}.`);
      }
    }
  }

  starts(): void {
    const items = itemsOf(this.#world);
    for (const { name } of items.filter((item) => this.#robots.some((robot) => robot.name === item.name))) {
      this.refuse(['items', name], `A robot is called "${name}" too. Rename one of them.`);
    }
    const people = peopleIn(this.#world);
    for (const { name } of people.filter((person) =>
      [...items, ...this.#robots].some(({ name }) => name === person.name),
    ))
      this.refuse(['people'], `One of these is called "${name}", and so is a robot or an item. Rename that.`);
    const fixed = fixedSolids(this.#world);
    const ground = groundOf(this.#world);
    const bodies = [...items, ...this.#robots, ...people].flatMap(({ name, model, start }) =>
      start ? new Body(name, model, start, ground) : [],
    );
    seatItems(this.#world.items, bodies);
    const space = new Space(fixed, bodies);
    for (const [index, body] of bodies.entries()) {
      if (!space.obstruction([body])) continue;
      // Leaving out the later ones reports each pair once.
      const other = space.obstruction([body], bodies.slice(index))?.other;
      if (!other) continue;
      const path = index < items.length ? ['items', body.name, 'at'] : ['robots', body.name, 'start'];
      this.refuse(
        people.some(({ model }) => model === body.model) ? ['people'] : path,
        `${body.name} starts inside ${nameOf(other)}. Move them apart.`,
      );
    }
  }

  /** `latest` is the time by which the entry has fired. */
  #set(path: Path, { robot, input, to }: NonNullable<ScriptEntry['set']>, latest: number, kinds: DeviceKinds): void {
    const model = this.modelOf([...path, 'robot'], robot);
    if (!model) return;
    const settable = Object.entries(model.devices)
      .map(([name, spec]) => [name, kinds.get(spec.kind)?.settableOf(spec) ?? {}] as const)
      .filter(([, ports]) => Object.keys(ports).length > 0);
    this.#known(
      [...path, 'input'],
      input,
      settable.map(([name]) => name),
      `${robot} has no input`,
    );
    const ports = new Map(settable).get(input);
    const values = ports && valuesToSet(ports, to);
    if (typeof values === 'string')
      this.refuse([...path, 'to'], `${robot}'s ${input} cannot be set to ${show(to)}. ${values}`);
    const spec = model.devices[input];
    const kind = spec && kinds.get(spec.kind);
    if (!ports || !kind || kind.simulate) return;
    const earlier = this.#world.script.flatMap(({ set, at = 0 }) =>
      set?.robot === robot && set.input === input && at <= latest ? [valuesToSet(ports, set.to)] : [],
    );
    const state = kind.stateOf(spec);
    const missing = neededFields(kind.sampleOf(spec), state).filter((field) =>
      earlier.every((given) => typeof given !== 'string' && !Object.hasOwn(given, field)),
    );
    const fix = state ? `Add that to the state of ${kind.name}` : 'Set that too';
    if (missing.length > 0)
      this.refuse(
        [...path, 'to'],
        `${robot}'s ${input} gives no sample without ${missing.map(show).join(' and ')}. ${fix}, or give it a default.`,
      );
  }

  #robotAndLocation(path: Path, robot: string, key: string, location: SpotOrName): void {
    this.modelOf([...path, 'robot'], robot);
    const bodies = this.#robots.flatMap(({ name, model }) => [
      name,
      ...Object.keys(model.points).map((point) => `${name}.${point}`),
    ]);
    const others = [...itemsOf(this.#world), ...peopleIn(this.#world)].map(({ name }) => name);
    const names = [...Object.keys(this.#world.places), ...others, ...bodies];
    this.#known([...path, key], location, names, 'There is no place, item, robot or point');
  }

  #known(path: Path, name: SpotOrName, names: string[], lack: string): void {
    if (typeof name === 'string' && !names.includes(name)) {
      this.refuse(path, `${lack} "${name}". ${suggest(name, names)}`);
    }
  }
}
