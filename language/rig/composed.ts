import { z } from 'zod';
import { type Composition, type Parts, splitField } from '../../core/contracts/composition.ts';
import { type DeviceKind, latchingOf, specPortsOf } from '../../core/contracts/define-device.ts';
import { type DeviceDeclaration, isSensor } from '../../core/contracts/define-driver.ts';
import { parseCommand } from '../../core/contracts/device-values.ts';
import type { Datum } from '../../core/files/datum.ts';
import { mappingOf, partOf, textOf } from '../../core/files/fields.ts';
import { messageOf, type Place } from '../../core/files/problem.ts';
import type { Data } from '../../core/kernel/task.ts';
import { matchName, suggest } from '../../core/values/names.ts';
import { readBySchema } from '../by-schema.ts';
import { factsOf } from '../check-devices.ts';
import { composedPortsOf, refusingWrongUnits } from './format.ts';
import type { ComposedPlan, RigContext } from './plan.ts';

type Devices = ReadonlyMap<string, DeviceDeclaration>;
type Composable = DeviceKind & { readonly composed: Composition<Record<never, never>, Data> };

/**
 * Reads a robot's `devices`, each of which is made of what the drivers give, or of one before it. Gives them, and the
 * devices that skills then have: a part belongs to what is made of it. After a mistake those are not known.
 */
export function readComposed(
  datum: Datum | undefined,
  given: Devices,
  context: RigContext,
): { composed: ComposedPlan[]; devices: Map<string, DeviceDeclaration> | undefined } {
  const { problems } = context;
  const devices = new Map(given);
  const owners = new Map<string, string>();
  const composed: ComposedPlan[] = [];
  const entries = mappingOf(datum, problems);
  for (const [name, entry] of entries) {
    const kind = readKind(entry, context);
    const schema = kind && z.strictObject(composedPortsOf(kind));
    const settings = schema && readBySchema(schema, entry, problems, refusingWrongUnits(problems));
    if (!kind || !settings) continue;
    const parts = kind.composed.parts(settings);
    const mistakes = mistakesIn(parts, devices, owners, context);
    for (const [part, message] of mistakes) problems.error(placeOf(part, entry) ?? entry.keyPlace, message);
    if (devices.has(name)) problems.error(entry.keyPlace, `A driver gives a device "${name}" too. Rename one of them.`);
    if (mistakes.length > 0 || devices.has(name)) continue;

    const specOf = (part: string): Data => Object(devices.get(part)?.spec);
    const model = kind.composed.takesSpecOf?.(settings);
    const own = Object.entries(settings).filter(([key]) => key in specPortsOf(kind));
    const spec = model === undefined ? Object.fromEntries(own) : specOf(model);
    const declaration = { kind: kind.name, spec, sensor: kind.isSensor, actuator: kind.isActuator };
    const plan = { name, declaration, settings, parts };
    checkAgainstParts(plan, kind, entry, devices, context);
    composed.push(plan);
    devices.set(name, declaration);
    for (const part of Object.keys(parts.drives ?? {})) owners.set(part, name);
  }
  for (const part of composed.flatMap(({ parts }) => namesIn(parts))) devices.delete(part);
  return { composed, devices: composed.length < entries.length ? undefined : devices };
}

export const namesIn = ({ reads = [], drives = {} }: Parts): string[] => [
  ...new Set([...reads.map((field) => splitField(field)[0]), ...Object.keys(drives)]),
];

function readKind(entry: Datum, { kinds, problems }: RigContext): Composable | undefined {
  const composable = [...kinds.values()].flatMap(({ name, composed }) => (composed ? name : []));
  const datum = partOf(entry, 'kind');
  if (!datum) return void problems.error(entry.keyPlace, `"kind" is missing. Give one of: ${composable.join(', ')}.`);
  const written = textOf(datum, 'a kind of device', problems);
  if (written === undefined) return undefined;
  const kind = kinds.get(matchName(written, kinds.keys()) ?? '');
  if (kind?.composed) return kind as Composable;
  const why = kind
    ? `A ${kind.name} cannot be made of other devices. Take it from a driver.`
    : `There is no kind "${written}". ${suggest(written, composable)} List the file of one of your own under "use".`;
  return void problems.error(datum.place, why);
}

/** What is wrong with each part, by the text that names it. */
function mistakesIn(
  { reads = [], drives = {} }: Parts,
  devices: Devices,
  owners: ReadonlyMap<string, string>,
  { kinds }: RigContext,
): [part: string, message: string][] {
  const namesOf = (fits: (device: DeviceDeclaration) => boolean): string[] =>
    [...devices].flatMap(([name, device]) => (fits(device) ? name : []));
  const ofReading = (written: string): string | false => {
    const [name, field] = splitField(written);
    const device = devices.get(name);
    if (!device || !isSensor(device)) return `No driver gives a sensor "${name}". ${suggest(name, namesOf(isSensor))}`;
    const fields = Object.keys(factsOf(device, kinds).sample);
    const isKnown = fields.length === 0 || fields.includes(field);
    return (
      !isKnown && `The samples of ${name} have no "${field}". Write ${name}.<field>, with one of: ${fields.join(', ')}.`
    );
  };
  const ofDriving = (name: string, kind: string): string | false => {
    const fitting = namesOf((device) => device.kind === kind && device.actuator === true);
    if (!fitting.includes(name)) return `No driver gives the ${kind} "${name}". ${suggest(name, fitting)}`;
    // A base's limits and bumpers would not apply to a device that is composed of it.
    if (kinds.get(kind)?.movesRobot) return `${name} moves the robot, so it cannot be a part of another device.`;
    return owners.has(name) && `${name} is a part of ${owners.get(name)}, and an actuator has one owner. Name another.`;
  };
  const driven = Object.entries(drives).map(([name, kind]) => [name, ofDriving(name, kind)] as const);
  const read = reads.filter((it) => !driven.some(([name, why]) => why && name === splitField(it)[0]));
  return [...driven, ...read.map((written) => [written, ofReading(written)] as const)].flatMap(([part, why]) =>
    why ? [[part, why]] : [],
  );
}

function checkAgainstParts(
  { name, declaration, settings, parts }: ComposedPlan,
  kind: Composable,
  entry: Datum,
  devices: Devices,
  { kinds, problems }: RigContext,
): void {
  const specOf = (part: string): Data => Object(devices.get(part)?.spec);
  const kindOf = (part: string) => kinds.get(devices.get(part)?.kind ?? '');
  const refuse = (path: readonly string[], message: string): void => {
    const datum = path.reduce((parent, key) => partOf(parent, key) ?? parent, entry);
    problems.error(datum.keyPlace, `Bad "${path.join('.')}" of ${name}. ${message}`);
  };
  const expectCommand = (path: readonly string[], part: string, command: unknown): void => {
    const declared = kindOf(part);
    try {
      if (declared) parseCommand(declared, command, { robot: '', name: part, spec: specOf(part) });
    } catch (error) {
      refuse(path, `${messageOf(error)}.`);
    }
  };
  kind.composed.check?.({ settings, specOf, refuse, expectCommand });

  // The guardian and the driver make an output safe by its own spec, whatever is made of it.
  const latching = latchingOf(kind, declaration.spec);
  for (const part of latching ? Object.keys(parts.drives ?? {}) : []) {
    const own = latchingOf(kindOf(part), specOf(part));
    if (!own || Boolean(own.holdsLoad) === Boolean(latching?.holdsLoad)) continue;
    const why = own.holdsLoad
      ? `${name} must go safe after a kill, and ${part} would not. Remove its "holdsLoad".`
      : `${name} holds a load, which a stop of ${part} would drop. Give that "holdsLoad: true".`;
    problems.error(placeOf(part, entry) ?? entry.keyPlace, why);
  }
}

/** Where a text first stands, as a value or as a key. */
function placeOf(text: string, datum: Datum): Place | undefined {
  if (datum.value === text) return datum.place;
  const inner = Array.isArray(datum.value) ? datum.items().entries() : datum.entries();
  return [...inner].map(([key, part]) => (key === text ? part.keyPlace : placeOf(text, part))).find(Boolean);
}
