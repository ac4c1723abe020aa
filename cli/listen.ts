import { once } from 'node:events';
import { existsSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import { toDegrees } from '../algorithms/geometry/angles.ts';
import type { DeviceKinds } from '../core/contracts/define-device.ts';
import type { Driver, Outlet } from '../core/contracts/define-driver.ts';
import type { FieldDescriptions } from '../core/contracts/description.ts';
import { Datum } from '../core/files/datum.ts';
import { Secrets, secretsIn } from '../core/files/known-secrets.ts';
import { messageOf, Problems, startOf } from '../core/files/problem.ts';
import type { Frame } from '../core/values/frame.ts';
import { matchName, suggest } from '../core/values/names.ts';
import { isRecord } from '../core/values/plain-data.ts';
import { parsePort } from '../core/values/ports.ts';
import { isScan, type Scan } from '../core/values/samples.ts';
import { readCapture } from '../drivers/capture.ts';
import { factsOf } from '../language/check-devices.ts';
import { isOwnKind } from '../language/kinds.ts';
import { redactedDriver } from '../language/redact-rig.ts';
import { kindsWith, loadRigModules } from '../language/rig/drivers.ts';
import { fitDriver } from '../language/rig/fit-driver.ts';
import { KINDS } from '../missions/index.ts';
import { describeDevice } from '../runtime/describe-plan.ts';
import { another, assignment, wholeNumber } from './mission-flags.ts';
import { END_SIGNALS, print, printAside, printable, reserveOutput, UsageError } from './terminal.ts';

export function addListen(program: Command): void {
  program
    .command('listen')
    .description('print what a device says, or decode a capture of its bytes')
    .argument('<driver>', 'the name of a driver, such as nmea')
    .argument('<port>', 'a serial port, a camera, or a capture file')
    .option('--baud <N>', "the line's speed (default: the driver's own)")
    .option('--set <name=value>', 'give the driver a setting; repeatable', assignment)
    .option('--use <file>', 'a module that exports drivers or kinds of device of your own; repeatable', another)
    .option('--count <N>', 'stop after this many samples', wholeNumber(1))
    .option('--json', 'print only the samples, each as a line of JSON')
    .addHelpText('after', '\nExample:\n  marsupial listen nmea /dev/ttyUSB0 --baud 4800')
    .action(listen);
}

const MOST_BYTES_UNREAD = 1 << 20;

interface ListenFlags {
  readonly baud?: string;
  readonly set?: Readonly<Record<string, string>>;
  readonly use?: readonly string[];
  readonly count?: number;
  readonly json?: boolean;
}

type Settings = Record<string, unknown>;

async function listen(name: string, path: string, flags: ListenFlags): Promise<void> {
  if (flags.json) reserveOutput();
  const found = await findDriver(name, flags.use);
  const settings = settingsOf(found.driver, path, flags);
  const { driver, units } = withKinds(redactedDriver(found.driver), settings, found.kinds);
  if (!existsSync(path))
    throw new UsageError(`There is no port or file ${path}. Check the path; "marsupial doctor" lists the ports.`);
  if (statSync(path).isDirectory()) throw new UsageError(`${path} is a folder. Name a port or a capture file.`);
  const isLive = statSync(path).isCharacterDevice() || !(driver.playBack || driver.playFile);

  const enough = new AbortController();
  process.stdout.once('error', () => enough.abort());
  const began = performance.now();
  const faults = faultReporter();
  let printed = 0;
  const publish = (device: string, given: unknown): void => {
    faults.recover(device);
    // A device cannot wait for a slow reader, so its samples are dropped instead.
    if (enough.signal.aborted || (isLive && process.stdout.writableLength > MOST_BYTES_UNREAD)) return;
    const sample = typeof given === 'function' ? given((performance.now() - began) / 1000) : given;
    print(flags.json ? sampleJson(device, sample) : sampleLine(device, sample, units.get(device)));
    if (++printed === flags.count) enough.abort();
  };

  if (isLive) return follow(driver, settings, { publish, ...faults }, enough);
  await decode(driver, settings, path, { publish, ...faults }, enough.signal);
  if (printed === 0) printAside(printable(`${path} holds no samples for ${driver.name}.`));
}

export async function findDriver(
  name: string,
  use: readonly string[] = [],
): Promise<{ driver: Driver; kinds: DeviceKinds }> {
  const problems = new Problems();
  const modules = await loadRigModules(new Datum(use, startOf('--use')), problems);
  const { kinds } = kindsWith(modules, problems);
  problems.throwIfErrors();
  const driver = modules.drivers.get(matchName(name, modules.drivers.keys()) ?? name);
  if (!driver) throw new UsageError(`There is no driver "${name}". ${suggest(name, modules.drivers.keys())}`);
  return { driver, kinds };
}

/** The driver as a rig would have it, and the unit of each field of its devices of a user's kind. */
function withKinds(given: Driver, settings: Settings, kinds: DeviceKinds) {
  const units = new Map<string, FieldDescriptions>();
  if (kinds === KINDS) return { driver: given, units };
  try {
    const driver = fitDriver(given, settings, kinds);
    for (const [name, device] of Object.entries(driver.devices(settings))) {
      const facts = factsOf(device, kinds);
      if (facts.declared && isOwnKind(facts.declared)) units.set(name, describeDevice(facts).sample);
    }
    return { driver, units };
  } catch (error) {
    throw new UsageError(`${given.name}: ${messageOf(error)}`);
  }
}

function settingsOf({ name, settings: schemas }: Driver, path: string, { set, baud }: ListenFlags): Settings {
  const known = Object.keys(schemas);
  const given = new Map<string, string>([[known.includes('port') ? 'port' : 'source', path]]);
  for (const [written, value] of Object.entries({ ...set, ...(baud !== undefined && { baud }) })) {
    const setting = matchName(written, known);
    if (!setting) throw new UsageError(`${name} has no setting "${written}". ${suggest(written, known)}`);
    given.set(setting, value);
  }
  const entries = Object.entries(schemas).map(([setting, schema]) => {
    const parsed = parsePort(schema, given.get(setting));
    if (parsed.ok) return [setting, parsed.value];
    const why = new Secrets(secretsIn(given.get(setting), 'rig', setting)).hide(parsed.why);
    throw new UsageError(`The setting "${setting}" of ${name} is wrong. ${why} Give it as --set ${setting}=...`);
  });
  return Object.fromEntries(entries);
}

/** Tells of each change, but not of every try at reconnecting. */
function faultReporter(): Omit<Outlet, 'publish'> {
  const told = new Map<string | undefined, string>();
  return {
    fault(reason, device) {
      if (told.get(device) !== reason) printAside(printable(device ? `${device}: ${reason}` : reason));
      told.set(device, reason);
    },
    recover(device) {
      if (told.delete(undefined) || told.delete(device)) printAside(printable(`${device ?? 'It'} works again.`));
    },
  };
}

async function follow(driver: Driver, settings: Settings, outlet: Outlet, enough: AbortController): Promise<void> {
  for (const signal of END_SIGNALS) process.once(signal, () => enough.abort());
  const aborted = once(enough.signal, 'abort');
  // A driver need not keep the process alive.
  const stayUp = setInterval(() => undefined, 60_000);
  const connection = driver.open(settings, outlet);
  await aborted;
  await connection.close();
  clearInterval(stayUp);
}

async function decode(driver: Driver, settings: Settings, path: string, outlet: Outlet, stop: AbortSignal) {
  const refuse = (error: unknown) => Promise.reject(new UsageError(messageOf(error)));
  const playback = driver.playBack?.(settings, outlet);
  if (!playback) return Promise.race([driver.playFile?.(settings, outlet).catch(refuse), once(stop, 'abort')]);
  for await (const bytes of readCapture(path)) {
    playback.receive(bytes);
    if (process.stdout.writableNeedDrain) await once(process.stdout, 'drain', { signal: stop }).catch(() => undefined);
    if (stop.aborted) break;
  }
  playback.end();
}

/** Enough for a centimetre of latitude. */
const DECIMALS = 7;

/** A sample's own fields, beside the name of its device. JSON has no `Infinity`, so a beam with no return is `null`. */
const sampleJson = (device: string, sample: unknown): string => JSON.stringify({ device, ...fieldsOf(sample) });

function sampleLine(device: string, sample: unknown, declared: FieldDescriptions = {}): string {
  const fields = fieldsOf(sample);
  const words = Object.entries(isScan(sample) ? summarise(sample) : fields).map(
    ([key, value]) => `${key}=${shown(value)}${declared[key]?.unit ?? ''}`,
  );
  return printable(`${device}: ${words.join(' ')}`);
}

function fieldsOf(sample: unknown): Readonly<Record<string, unknown>> {
  if (!isRecord(sample)) return { value: sample };
  if (typeof sample.pixel !== 'function') return sample;
  const { width, height, time, jpeg } = sample as unknown as Frame;
  return { width, height, time, bytes: jpeg?.length };
}

function summarise({ ranges, firstAngle, angleStep }: Scan): object {
  const counts = { beams: ranges.length, returns: ranges.filter(Number.isFinite).length };
  if (counts.returns === 0) return counts;
  const nearest = Math.min(...ranges);
  const degrees = toDegrees(firstAngle + ranges.indexOf(nearest) * angleStep);
  return { ...counts, nearest: `${nearest.toFixed(3)}m`, at: `${degrees.toFixed(1)}deg` };
}

function shown(value: unknown): string {
  if (typeof value === 'number') return String(Number(value.toFixed(DECIMALS)));
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}
