import { dirname } from 'node:path';
import { z } from 'zod';
import { type DeviceDeclaration, type Driver, isDriver } from '../../core/contracts/define-driver.ts';
import { refuseBlank } from '../../core/files/blanks.ts';
import { Datum } from '../../core/files/datum.ts';
import { keysOf, listOf, mappingOf, textOf } from '../../core/files/fields.ts';
import { InputError, messageOf, type Problems } from '../../core/files/problem.ts';
import { readTextFile } from '../../core/files/text-file.ts';
import type { Data } from '../../core/kernel/task.ts';
import { matchName, suggest } from '../../core/values/names.ts';
import { isRecord } from '../../core/values/plain-data.ts';
import { SHIPPED_DRIVERS } from '../../drivers/index.ts';
import { UNSETTLED } from '../../trees/expression/compile.ts';
import { readBySchema } from '../by-schema.ts';
import { importModule } from '../import-module.ts';
import { pathFrom } from '../shipped.ts';
import { type BaseLimits, DRIVER_KEYS } from './format.ts';
import type { DriverPlan } from './plan.ts';
import { refusingWrongUnits } from './units.ts';

export type Drivers = ReadonlyMap<string, Driver>;

/** The drivers that an exported value is or holds: it may be a list, or the exports of a CommonJS module. */
function driversIn(value: unknown, depth = 0): Driver[] {
  if (isDriver(value)) return [value];
  const isHolder = depth < 2 && (Array.isArray(value) || isRecord(value));
  return isHolder ? Object.values(value).flatMap((item) => driversIn(item, depth + 1)) : [];
}

/** The shipped drivers, and those under a rig's `use`, which hide any of the same name. */
export async function loadDrivers(use: Datum | undefined, problems: Problems): Promise<Drivers> {
  const drivers = [...SHIPPED_DRIVERS, ...(await usedDrivers(use, problems))];
  return new Map(drivers.map((driver) => [driver.name, driver]));
}

export async function usedDrivers(use: Datum | undefined, problems: Problems): Promise<Driver[]> {
  const drivers: Driver[] = [];
  for (const entry of listOf(use)) drivers.push(...((await problems.attemptAsync(() => used(entry, problems))) ?? []));
  return drivers;
}

export const driversOfModule = async (file: string): Promise<Driver[]> =>
  Object.values(await importModule(file)).flatMap((exported) => driversIn(exported));

async function used(entry: Datum, problems: Problems): Promise<Driver[]> {
  const { value, place } = entry;
  if (isDriver(value)) return [value];
  const written = textOf(entry, 'the path of a module', problems);
  if (written === undefined) return [];
  const file = pathFrom(dirname(place.file), written);
  // Only for its message, which says why a file cannot be read.
  readTextFile(file, place);
  const drivers = await driversOfModule(file);
  if (drivers.length > 0) return drivers;
  throw InputError.at(place, `${file} exports no driver. Put "export" before its declaration.`);
}

export interface ReadDriver extends DriverPlan {
  /** By the names that skills know. */
  readonly devices: ReadonlyMap<string, DeviceDeclaration>;
}

/** Reads one entry of `drivers`, whose params have been filled in. Reports its mistakes, and then gives nothing. */
export function readDriver(
  [name, entry]: [string, Datum],
  { drivers, limits }: { drivers: Drivers; limits: BaseLimits },
  problems: Problems,
): ReadDriver | undefined {
  const entries = mappingOf(entry, problems);
  const under = (key: keyof typeof DRIVER_KEYS) => entries.find(([written]) => matchName(written, [key]))?.[1];
  const named = under('driver');
  const wanted = named ? textOf(named, "a driver's name", problems) : name;
  const driver = drivers.get(matchName(wanted ?? '', drivers.keys()) ?? '');
  if (!driver && wanted !== undefined) {
    const help = `${suggest(wanted, drivers.keys())} List the file of one of your own under "use".`;
    problems.error(named?.place ?? entry.keyPlace, `There is no driver "${wanted}". ${help}`);
  }
  if (!driver) return undefined;

  for (const [key, part] of entries) if (part !== named) refuseBlank(key, part, problems);
  const own = new Map(entries.filter(([key]) => !matchName(key, keysOf(DRIVER_KEYS))));
  const given = readBySchema(
    z.strictObject(driver.settings),
    Datum.of(own, entry.place, entry.keyPlace),
    problems,
    refusingWrongUnits(problems),
  );
  if (!given) return undefined;
  const settings = withinLimit(given, limits);
  let declared: [string, DeviceDeclaration][];
  try {
    declared = Object.entries(driver.devices(settings));
    for (const warning of driver.warnings?.(settings) ?? []) problems.warn(entry.keyPlace, warning);
  } catch (error) {
    problems.error(entry.keyPlace, `${driver.name} refuses these settings: ${messageOf(error)}`);
    return undefined;
  }
  const names = readNames(under('rename'), declared, problems);
  const devices = new Map(declared.map(([device, declaration]) => [names.get(device) ?? device, declaration]));
  if (devices.size < declared.length)
    problems.error((under('rename') ?? entry).keyPlace, 'Two of its devices would have one name. Choose another.');
  return { name, driver, settings, names, devices };
}

/** A base that takes only whole steps of speed must know the limit itself, or it could round a command up past it. */
function withinLimit(settings: Data, { speed = Number.POSITIVE_INFINITY }: BaseLimits): Data {
  const { topSpeed } = settings;
  return typeof topSpeed === 'number' ? { ...settings, topSpeed: Math.min(topSpeed, speed) } : settings;
}

function readNames(rename: Datum | undefined, declared: [string, unknown][], problems: Problems): Map<string, string> {
  const names = new Map(declared.map(([device]) => [device, device]));
  for (const [written, to] of mappingOf(rename, problems)) {
    const device = matchName(written, names.keys());
    if (device === undefined) problems.error(to.keyPlace, `It has no "${written}". ${suggest(written, names.keys())}`);
    else if (to.value !== UNSETTLED) names.set(device, textOf(to, 'a name', problems) ?? device);
  }
  return names;
}
