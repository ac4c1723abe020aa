import { basename, dirname } from 'node:path';
import { z } from 'zod';
import type { DeviceKinds } from '../core/contracts/define-device.ts';
import { Datum } from '../core/files/datum.ts';
import { checkVersion, fieldsOf, partOf } from '../core/files/fields.ts';
import { InputError, type Place, type Problem, Problems } from '../core/files/problem.ts';
import { readTextFile } from '../core/files/text-file.ts';
import { parseYaml } from '../core/files/yaml.ts';
import type { OccupancyGrid } from '../core/kernel/floor-map.ts';
import type { Spot } from '../core/kernel/robot.ts';
import { fold, matchName, nearestName } from '../core/values/names.ts';
import { isRecord } from '../core/values/plain-data.ts';
import { show } from '../core/values/ports.ts';
import { unnamedSpot } from '../core/values/spot.ts';
import { modelSchemaOf, type RobotModel } from '../core/world/robot-model.ts';
import { type World, worldSchema } from '../sim/world.ts';
import { UNSETTLED } from '../trees/expression/compile.ts';
import { fillParams } from '../trees/formats/yaml/bind.ts';
import type { Names } from '../trees/formats/yaml/context.ts';
import { refusingBareErrors } from './bare-errors.ts';
import { readBySchema } from './by-schema.ts';
import { gridOfLayout, layoutSchema, obstaclesOf } from './maps/known-map.ts';
import { isRosMap, readRosMap } from './maps/ros-map.ts';
import { findFile } from './shipped.ts';

export type Places = Readonly<Record<string, Spot>>;

/** What else people call the standard kinds of device. */
const OTHER_WORDS = new Map(
  Object.entries({
    lidar: 'laser',
    encoders: 'odometry',
    wheels: 'base',
    bumper: 'switches',
    gyro: 'imu',
    gnss: 'gps',
  }),
);
const PLACES_FILE_KEYS = ['version', 'name', 'places'] as const;
const isPlaces = ([key]: [string, Datum]): boolean => matchName(key, ['places']) !== undefined;

/** The `kind` of each device of a model that names none of `kinds`. */
const unknownKinds = (model: Datum, kinds: DeviceKinds): Datum[] =>
  (partOf(model, 'devices')?.entries() ?? [])
    .flatMap(([, device]) => partOf(device, 'kind') ?? [])
    .filter(({ value }) => typeof value === 'string' && matchName(value, kinds.keys()) === undefined);

const isAbout = ({ message, line, column }: Problem, kind: Place): boolean =>
  message.startsWith('Bad "kind"') && line === kind.line && column === kind.column;

/** Reads the worlds, robot models and lists of places that a mission names. Each method reports mistakes and then gives nothing. */
export class SiteReader {
  readonly #names: Names;
  readonly #parsed: Map<string, Datum>;
  readonly #models = new Map<string, RobotModel>();

  /** `parsed` keeps files from one run of a mission to the next. */
  constructor(names: Names, parsed = new Map<string, Datum>()) {
    this.#names = names;
    this.#parsed = parsed;
  }

  /** If the kinds `mayLack` some, as when a module could not be loaded, an unknown one is not reported. */
  model(given: Datum, kinds: DeviceKinds, mayLack = false): RobotModel | undefined {
    // A swarm names one model many times.
    const key = typeof given.value === 'string' ? `${given.place.file}\n${given.value}` : undefined;
    if (key !== undefined && this.#models.has(key)) return this.#models.get(key);
    const datum = this.#open('model', given, { version: 1, name: 'robot' });
    if (!datum) return undefined;
    const { problems } = this.#names;
    const found = new Problems();
    const model = readBySchema(modelSchemaOf(kinds), datum, found, refusingBareErrors(found));
    const unknown = unknownKinds(datum, kinds);
    for (const problem of found.all) if (!unknown.some(({ place }) => isAbout(problem, place))) problems.add(problem);
    for (const { value, place } of mayLack ? [] : unknown) {
      const meant = OTHER_WORDS.get(fold(String(value))) ?? nearestName(String(value), kinds.keys());
      const own =
        'Declare one of your own with defineDevice, and list its module under "use", or after --use to check a model alone.';
      const fix = meant ? `Did you mean "${meant}"?` : '"marsupial list devices" shows the kinds.';
      problems.error(place, `There is no kind of device "${value}". ${fix} ${own}`);
    }
    if (key !== undefined && model) this.#models.set(key, model);
    return model;
  }

  /** The world's own places come before `shared`, the mission's. */
  world(given: Datum, shared: Places): { world: World; datum: Datum } | undefined {
    const written = this.#open('world', given, { version: 1 });
    if (!written) return undefined;
    const own = this.places(written.entries().find(isPlaces)?.[1], false);
    const rest = Datum.of(new Map(written.entries().filter((entry) => !isPlaces(entry))), written.place);
    const world = readBySchema(worldSchema, isRecord(written.value) ? rest : written, this.#names.problems);
    const mapped = this.#names.problems.attempt(() => this.#obstaclesOfMap(written));
    if (!world || !own || !mapped) return undefined;
    const obstacles = [...world.obstacles, ...mapped];
    return { world: { ...world, obstacles, places: { ...shared, ...own } }, datum: written };
  }

  placesOfWorld(given: Datum): Places | undefined {
    const written = this.#open('world', given, {});
    return written && this.places(written.entries().find(isPlaces)?.[1], false);
  }

  /** A mission's `map`: a ROS map, or walls and obstacles, written out or as a world has them. `places` must lie on it. */
  map(given: Datum, places: readonly Spot[]): OccupancyGrid | undefined {
    const { problems } = this.#names;
    const written = this.#open('world', given, {});
    if (!written) return undefined;
    const isWorld = !isRecord(given.value) || partOf(written, 'extends') !== undefined;
    const own = written.entries().filter(([key]) => matchName(key, isWorld ? Object.keys(layoutSchema.shape) : [key]));
    return problems.attempt(() => {
      const ros = partOf(written, 'map');
      if (ros && isWorld && own.length === 0) return this.#rosMap(ros);
      const layout = readBySchema(layoutSchema, Datum.of(new Map(own), written.place), problems);
      const obstacles = [...(layout?.obstacles ?? []), ...this.#obstaclesOfMap(written)];
      return layout && gridOfLayout({ ...layout, obstacles }, places, given.place);
    });
  }

  #obstaclesOfMap(world: Datum): World['obstacles'] {
    const path = partOf(world, 'map');
    return typeof path?.value === 'string' ? obstaclesOf(this.#rosMap(path), path.place) : [];
  }

  #rosMap({ value, place }: Datum): OccupancyGrid {
    return readRosMap(this.#parse(findFile('world', String(value), dirname(place.file), place), place));
  }

  #parse(file: string, wantedAt: Place): Datum {
    const parsed = this.#parsed.get(file) ?? parseYaml(readTextFile(file, wantedAt), file);
    this.#parsed.set(file, parsed);
    return parsed;
  }

  /** Places written out, or the path of a file that has `version` and `places`. */
  places(given: Datum | undefined, hasParams = true): Places | undefined {
    const { problems } = this.#names;
    if (!given || given.isEmpty) return {};
    let datum: Datum | undefined = hasParams ? fillParams(given, this.#names) : given;
    if (typeof datum.value === 'string') {
      const file = this.#open('world', datum, {});
      if (!file) return undefined;
      // It may be a whole world, whose other keys are of no concern here.
      const others = file.entries().some(isPlaces) ? file.entries().map(([key]) => key) : [];
      const keys = [...PLACES_FILE_KEYS, ...others.filter((key) => !matchName(key, PLACES_FILE_KEYS))];
      const { version, places } = fieldsOf(file, keys, problems);
      checkVersion(file, version, problems);
      datum = places ?? file.at('places');
    }
    return readBySchema(z.record(z.string(), unnamedSpot), datum, problems);
  }

  /** What is written out in the mission needs no version or name of its own. */
  #open(kind: 'world' | 'model', given: Datum, implied: Readonly<Record<string, unknown>>): Datum | undefined {
    const datum = fillParams(given, this.#names);
    const { value, place } = datum;
    if (value === UNSETTLED) return undefined;
    if (isRecord(value)) {
      const lacking = Object.entries(implied).filter(([key]) => !matchName(key, Object.keys(value)));
      const parts = lacking.map(([key, item]) => [key, new Datum(item, place)] as const);
      const own = new Map([...parts, ...datum.entries()]);
      const inherited = this.#names.problems.attempt(() => this.#inherited(kind, datum));
      const filled = inherited?.map(([key, part]) => [key, fillParams(part, this.#names)] as const);
      return filled && Datum.of(new Map([...filled, ...own]), place, datum.keyPlace);
    }
    return this.#names.problems.attempt(() => fillParams(this.#read(kind, datum), this.#names));
  }

  /** A file, with what it inherits. `chain` holds the files that extend it. */
  #read(kind: 'world' | 'model', { value, place }: Datum, chain: readonly string[] = []): Datum {
    if (typeof value !== 'string')
      throw InputError.at(place, `Expected a ${kind}, not ${show(value)}. Write its name or its path.`);
    const file = findFile(kind, value, dirname(place.file), place);
    if (chain.includes(file)) throw InputError.at(place, `The world "${value}" extends itself. Remove this "extends".`);
    const parsed = this.#parse(file, place);
    // A ROS map stands for a world that has just that.
    if (kind === 'world' && isRosMap(parsed)) return new Datum({ version: 1, map: basename(file) }, parsed.place);
    const inherited = this.#inherited(kind, parsed, [...chain, file]);
    return inherited.length > 0 ? Datum.of(new Map([...inherited, ...parsed.entries()]), parsed.place) : parsed;
  }

  /** The keys that a world takes from the one that it `extends`. */
  #inherited(kind: 'world' | 'model', datum: Datum, chain: readonly string[] = []): [string, Datum][] {
    const own = new Map(datum.entries());
    const base = kind === 'world' ? own.get(matchName('extends', own.keys()) ?? '') : undefined;
    const entries = base ? this.#read(kind, base, chain).entries() : [];
    return entries.filter(([key]) => matchName(key, own.keys()) === undefined);
  }
}
