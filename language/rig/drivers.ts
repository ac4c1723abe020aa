import { dirname } from 'node:path';
import { z } from 'zod';
import { type DeviceKind, type DeviceKinds, isDeviceKind } from '../../core/contracts/define-device.ts';
import { type DeviceDeclaration, type Driver, isDriver } from '../../core/contracts/define-driver.ts';
import { refuseBlank } from '../../core/files/blanks.ts';
import { Datum } from '../../core/files/datum.ts';
import { keysOf, listOf, mappingOf, textOf } from '../../core/files/fields.ts';
import { InputError, messageOf, type Place, type Problems } from '../../core/files/problem.ts';
import { readTextFile } from '../../core/files/text-file.ts';
import type { Data } from '../../core/kernel/task.ts';
import { matchName, suggest } from '../../core/values/names.ts';
import { SHIPPED_DRIVERS } from '../../drivers/index.ts';
import { KINDS } from '../../missions/index.ts';
import { UNSETTLED } from '../../trees/expression/compile.ts';
import { readBySchema } from '../by-schema.ts';
import { importModule } from '../import-module.ts';
import { exportsIn, withKind } from '../kinds.ts';
import { pathFrom } from '../shipped.ts';
import { DeviceMismatch, fitDriver } from './fit-driver.ts';
import { type BaseLimits, DRIVER_KEYS, refusingWrongUnits } from './format.ts';
import type { DriverPlan } from './plan.ts';

type Drivers = ReadonlyMap<string, Driver>;

/** What a rig's `use` gives. */
export interface RigModules {
  /** With the shipped ones, which a user's of the same name hides. */
  readonly drivers: Drivers;
  /** `file` is absent for one that a program gave as data. */
  readonly kinds: readonly { readonly kind: DeviceKind; readonly place: Place; readonly file?: string }[];
}

export async function loadRigModules(use: Datum | undefined, problems: Problems): Promise<RigModules> {
  const drivers = new Map(SHIPPED_DRIVERS.map((driver) => [driver.name, driver]));
  const kinds: RigModules['kinds'][number][] = [];
  const load = async (entry: Datum): Promise<void> => {
    const { value, place } = entry;
    let found = exportsIn(value, isDriverOrKind);
    let file: string | undefined;
    const written = found.length > 0 ? undefined : textOf(entry, 'the path of a module', problems);
    if (written !== undefined) {
      file = pathFrom(dirname(place.file), written);
      // Only for its message, which says why a file cannot be read.
      readTextFile(file, place);
      found = exportsIn({ ...(await importModule(file)) }, isDriverOrKind);
      if (found.length === 0)
        throw InputError.at(place, `${file} exports no driver or kind of device. Put "export" before its declaration.`);
    }
    for (const part of found) {
      if (isDriver(part)) drivers.set(part.name, part);
      else kinds.push({ kind: part, place, file });
    }
  };
  for (const entry of listOf(use)) await problems.attemptAsync(() => load(entry));
  return { drivers, kinds };
}

const isDriverOrKind = (value: unknown): value is Driver | DeviceKind => isDriver(value) || isDeviceKind(value);

/** Adds a rig's kinds to a mission's, and tells which modules have given any that the mission lacks. */
export function kindsWith({ kinds: own }: RigModules, problems: Problems, given = KINDS) {
  let kinds = given;
  const files = new Set<string>();
  for (const { kind, place, file } of own) {
    const before = kinds;
    kinds = withKind(kinds, kind, place, problems);
    if (kinds !== before && file) files.add(file);
  }
  return { kinds, kindFiles: [...files] };
}

export interface ReadDriver extends DriverPlan {
  /** By the names that skills know. */
  readonly devices: ReadonlyMap<string, DeviceDeclaration>;
}

/** Reads one entry of `drivers`, whose params have been filled in. Reports its mistakes, and then gives nothing. */
export function readDriver(
  [name, entry]: [string, Datum],
  { drivers, kinds, limits }: { drivers: Drivers; kinds: DeviceKinds; limits: BaseLimits },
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
  let fitted: Driver;
  try {
    fitted = fitDriver(driver, settings, kinds, entry.keyPlace);
    for (const warning of driver.warnings?.(settings) ?? []) problems.warn(entry.keyPlace, warning);
  } catch (error) {
    const fault = error instanceof DeviceMismatch ? 'is wrong' : 'refuses these settings';
    if (error instanceof InputError) for (const problem of error.problems) problems.add(problem);
    else problems.error(entry.keyPlace, `${driver.name} ${fault}: ${messageOf(error)}`);
    return undefined;
  }
  const declared = Object.entries(fitted.devices(settings));
  const names = readNames(under('rename'), declared, problems);
  const devices = new Map(declared.map(([device, declaration]) => [names.get(device) ?? device, declaration]));
  if (devices.size < declared.length)
    problems.error((under('rename') ?? entry).keyPlace, 'Two of its devices would have one name. Choose another.');
  return { name, driver: fitted, settings, names, devices };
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
