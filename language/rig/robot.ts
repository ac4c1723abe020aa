import { isDeepStrictEqual } from 'node:util';
import { isPlausible, MOST_FACTOR } from '../../algorithms/calibration/wheel-geometry.ts';
import { type DeviceKinds, mayRunOn, specPortsOf } from '../../core/contracts/define-device.ts';
import { type DeviceDeclaration, isSensor } from '../../core/contracts/define-driver.ts';
import { refuseBlanks } from '../../core/files/blanks.ts';
import { Datum } from '../../core/files/datum.ts';
import { keysOf, listOf, mappingOf, textOf } from '../../core/files/fields.ts';
import type { Place, Problems } from '../../core/files/problem.ts';
import { fold, matchName, suggest } from '../../core/values/names.ts';
import { isRequired, portOf } from '../../core/values/ports.ts';
import { kindOf } from '../../core/values/quantities.ts';
import { isText } from '../../core/values/schema-definition.ts';
import type { BaseSpec } from '../../devices/specs.ts';
import { UNSETTLED } from '../../trees/expression/compile.ts';
import { readBySchema } from '../by-schema.ts';
import { factsOf } from '../check-devices.ts';
import { readComposed } from './composed.ts';
import { type ReadDriver, readDriver } from './drivers.ts';
import { type BaseCalibration, RIG_ROBOT_KEYS, refusingWrongUnits, rigRobotSettings } from './format.ts';
import type { RigContext, RobotRig, StopPin } from './plan.ts';

export const ROBOT_RIG_KEYS = [...keysOf(RIG_ROBOT_KEYS), ...keysOf(rigRobotSettings.shape)];
export type RobotRigFields = Partial<Record<(typeof ROBOT_RIG_KEYS)[number], Datum>>;

/** Seconds without a sample after which a sensor has failed, unless its kind or its rig says otherwise. */
const USUAL_STALE_AFTER = 1;

type Devices = ReadonlyMap<string, DeviceDeclaration>;

/** Reads one robot of a rig, whose params have been filled in. */
export function readRobotRig(fields: RobotRigFields, place: Place, context: RigContext): RobotRig {
  const { kinds, problems } = context;
  const plain = keysOf(rigRobotSettings.shape).flatMap((key) => (fields[key] ? [[key, fields[key]] as const] : []));
  const settings = readBySchema(
    rigRobotSettings,
    Datum.of(new Map(plain), place),
    problems,
    refusingWrongUnits(problems),
  );
  refuseBlanks(fields, [...keysOf(RIG_ROBOT_KEYS), 'staleAfter', 'calibration'], problems);
  const { size, limits = {}, calibration, staleAfter = {} } = settings ?? {};
  const simulated = readSimulated(fields.simulated, problems);
  const isSimulated = (device: string): boolean => simulated !== 'all' && simulated.some(({ name }) => name === device);

  const entries = mappingOf(fields.drivers, problems);
  const devices = new Map<string, DeviceDeclaration>();
  const drivers = entries.flatMap((entry) => {
    const read = readDriver(entry, { drivers: context.drivers, kinds, limits }, problems);
    if (!read) return [];
    claim(read, entry[1], devices, context);
    const names = new Map([...read.names].filter(([, name]) => !isSimulated(name)));
    checkStop(read, [...names.values()], entry[1].keyPlace, context);
    checkSpecs(read, [...names.values()], entry[1].keyPlace, context);
    return { ...read, names };
  });
  for (const name of devices.keys()) if (isSimulated(name)) devices.delete(name);

  const robot = { place, drivers, simulated, size, limits, calibration };
  if (drivers.length < entries.length) return { ...robot, devices: undefined, staleAfter: new Map(), stopPins: [] };
  for (const empty of [fields.emergencyStop, fields.limits].filter((it) =>
    JSON.stringify(it?.value)?.match(/^(\[]|{})$/),
  ))
    problems.error((empty as Datum).place, 'This is empty. Give it a value, or remove the key.');
  if (fields.limits && Object.keys(limits).length > 0) checkBases(devices, fields.limits.keyPlace, context);
  if (fields.calibration && calibration) checkCalibration(calibration, devices, fields.calibration.keyPlace, context);
  const { composed, devices: fitted } = readComposed(fields.devices, devices, context);
  return {
    ...robot,
    composed,
    devices: fitted && new Map([...fitted].filter(([name]) => !isSimulated(name))),
    staleAfter: staleness(devices, staleAfter, fields.staleAfter, context),
    stopPins: listOf(fields.emergencyStop).flatMap((datum) =>
      datum.value === UNSETTLED ? [] : (readStopPin(datum, devices, context) ?? []),
    ),
  };
}

function readSimulated(datum: Datum | undefined, problems: Problems): RobotRig['simulated'] {
  if (typeof datum?.value === 'string' && fold(datum.value) === 'all') return 'all';
  return listOf(datum).flatMap((item) => {
    const name = textOf(item, "a device's name", problems);
    return name === undefined ? [] : { name, place: item.place };
  });
}

function claim(read: ReadDriver, entry: Datum, devices: Map<string, DeviceDeclaration>, context: RigContext): void {
  const { ports, problems } = context;
  const { port } = read.settings;
  const earlier = typeof port === 'string' ? ports.get(port) : undefined;
  const { place } = entry.at('port');
  const isShared = earlier?.file !== place.file || isDeepStrictEqual(earlier, entry.keyPlace);
  const other = isShared ? "Another robot's driver" : `The driver at line ${earlier.line}`;
  if (earlier) problems.error(place, `${other} has ${port} too. Give each its own.`);
  else if (typeof port === 'string') ports.set(port, entry.keyPlace);
  for (const [name, declaration] of read.devices) {
    const fix = `Add "rename: { ${name}: ${read.name}-${name} }".`;
    if (devices.has(name)) problems.error(entry.keyPlace, `Another driver gives a device "${name}" too. ${fix}`);
    devices.set(name, declaration);
  }
}

function checkStop(
  { driver, devices }: ReadDriver,
  real: readonly string[],
  place: Place,
  { kinds, problems }: RigContext,
): void {
  const running = [...devices].flatMap(([name, { kind, spec, actuator }]) =>
    actuator && mayRunOn(kinds.get(kind), spec) ? name : [],
  );
  // A last resort's bytes do not show whether they stop a pump as well as the wheels.
  const isCovered = (name: string): boolean =>
    Boolean(
      driver.lastResort &&
        (driver.lastResortStopsAll || running.length === 1 || kinds.get(devices.get(name)?.kind ?? '')?.movesRobot),
    );
  const names = running.filter((name) => real.includes(name) && !isCovered(name));
  if (names.length === 0 || driver.stopsByItself) return;
  const fix = driver.lastResort
    ? 'Have its "lastResort" make each actuator safe, and say so with "lastResortStopsAll: true".'
    : 'Give the driver a "lastResort", or "stopsByItself: true" if the device stops when commands cease.';
  problems.warn(
    place,
    `${driver.name} cannot promise to stop ${names.join(', ')} if the run is killed or freezes. ${fix}`,
  );
}

/** Nearly every skill that steers or looks computes with the device's spec. */
function checkSpecs(
  { driver, devices }: ReadDriver,
  real: readonly string[],
  place: Place,
  { kinds, problems }: RigContext,
): void {
  for (const [name, { kind, spec }] of devices) {
    const declared = kinds.get(kind);
    if (!real.includes(name) || !(declared?.movesRobot || declared?.frames)) continue;
    const lacking = Object.entries(specPortsOf(declared)).flatMap(([key, port]) =>
      key !== 'kind' && isRequired(port) && Object(spec)[key] === undefined ? key : [],
    );
    if (lacking.length > 0)
      problems.warn(
        place,
        `Most skills fail on "${name}", since its spec lacks ${lacking.join(', ')}. Have ${driver.name} declare that.`,
      );
  }
}

function checkBases(devices: Devices, place: Place, { kinds, problems }: RigContext): void {
  for (const [name, { kind, spec }] of devices) {
    if (!kinds.get(kind)?.movesRobot || Number((spec as Partial<BaseSpec> | undefined)?.track) > 0) continue;
    const fix = "Have its driver declare it with spec: { wheels: 'differential', track, topSpeed, lag }.";
    problems.error(
      place,
      `The limits cannot be kept without knowing how far apart the wheels of "${name}" are. ${fix}`,
    );
  }
}

function checkCalibration({ track }: BaseCalibration, devices: Devices, place: Place, { problems }: RigContext): void {
  const ofKind = (wanted: string): DeviceDeclaration[] => [...devices.values()].filter(({ kind }) => kind === wanted);
  const [base, ...others] = ofKind('base');
  const own = (base?.spec as Partial<BaseSpec> | undefined)?.track;
  if (!own || others.length > 0 || ofKind('odometry').length > 1)
    problems.error(
      place,
      'It needs drivers that give one base, with a "track" in its spec, and one odometry. Remove it.',
    );
  else if (track !== undefined && !isPlausible(track / own))
    problems.error(place, `Its track is over a factor of ${MOST_FACTOR} from the driver's ${own} m. Mend one of them.`);
}

function staleness(
  devices: Devices,
  given: Readonly<Record<string, number>>,
  datum: Datum | undefined,
  { kinds, problems }: RigContext,
): Map<string, number> {
  const sensors = [...devices].filter(([, declaration]) => isSensor(declaration));
  const limits = new Map(sensors.map(([name, declaration]) => [name, usualStaleAfter(declaration, kinds)]));
  for (const [written, { keyPlace }] of datum?.entries() ?? []) {
    const name = matchName(written, limits.keys());
    if (name === undefined)
      problems.error(keyPlace, `No driver gives a sensor "${written}". ${suggest(written, limits.keys())}`);
    else limits.set(name, given[written] ?? USUAL_STALE_AFTER);
  }
  return new Map([...limits].filter(([, seconds]) => Number.isFinite(seconds)));
}

function usualStaleAfter(declaration: DeviceDeclaration, kinds: DeviceKinds): number {
  // Its driver watches it, and can say more about why it is silent.
  if ('stale' in declaration) return Number.POSITIVE_INFINITY;
  const { period } = Object(declaration.spec);
  return (kinds.get(declaration.kind)?.staleAfter ?? USUAL_STALE_AFTER) + (typeof period === 'number' ? period : 0);
}

function readStopPin(datum: Datum, devices: Devices, { kinds, problems }: RigContext): StopPin | undefined {
  const refuse = (message: string): undefined => void problems.error(datum.place, message);
  const text = textOf(datum, 'a pin or a switch, as in "button.value"', problems);
  if (text === undefined) return undefined;
  const [, not, written, field = 'value'] = /^(not\s+)?([^\s.]+)(?:\.([^\s.]+))?$/i.exec(text) ?? [];
  if (written === undefined) return refuse('This is no pin or switch. Write "button.value" or "not button.value".');
  const sensors = [...devices].flatMap(([name, declaration]) => (isSensor(declaration) ? name : []));
  const device = matchName(written, sensors);
  if (device === undefined) return refuse(`No driver gives a sensor "${written}". ${suggest(written, sensors)}`);
  const { sample } = factsOf(devices.get(device) as DeviceDeclaration, kinds);
  const fields = Object.keys(sample);
  const known = fields.length > 0 ? matchName(field, fields) : field;
  if (known === undefined) return refuse(`The samples of ${device} have no "${field}". ${suggest(field, fields)}`);
  const port = portOf(sample, known);
  if (port && (kindOf(port) || isText(port)))
    return refuse(`${device}.${known} is neither true nor false. Name a pin or a switch.`);
  return { device, field: known, stopsAt: not === undefined };
}
