import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import type { Connection, Driver } from '../../core/contracts/define-driver.ts';
import { messageOf } from '../../core/files/problem.ts';
import { orNothing } from '../../core/values/plain-data.ts';
import { parsePort, parsePorts, show } from '../../core/values/ports.ts';
import { textOf } from '../../protocols/decoder.ts';
import { SHIPPED_DRIVERS } from '../index.ts';
import { explainInUse, holdersOf } from './open-error.ts';
import { Port } from './port.ts';

/** A slow rate and a fast one come first: a device that is heard at neither is taken to be silent. */
const USUAL_BAUDS = [9600, 115_200, 57_600, 230_400, 4800, 38_400, 19_200, 256_000, 460_800, 1_000_000];
const ENOUGH_BYTES = 16_384;
/** Noise can pass one short checksum by chance. */
const MESSAGES_TO_BE_SURE = 2;
/** It only ever answers, and in bare numbers, for which any sketch that prints some would be mistaken. */
const NOT_DETECTED_PASSIVELY = 'arduino-bridge';

export interface Diagnosis {
  readonly port: string;
  readonly status: 'working' | 'cannot-open' | 'in-use' | 'wrong-baud' | 'silent' | 'unknown' | 'failing';
  readonly driver?: string | undefined;
  readonly baud?: number | undefined;
  /** The finding and a likely fix. */
  readonly message: string;
}

interface Examination {
  /** The rate that the user expects. */
  readonly baud?: number | undefined;
  /** How long to listen at each rate. */
  readonly seconds: number;
}

/** Finds out what is on a port by listening alone: one device's harmless question is another's command to drive. */
export async function examinePort(port: string, { baud: expected, seconds }: Examination): Promise<Diagnosis> {
  // Not every program locks its port, and opening it would change the rate under that program.
  const holders = holdersOf(port);
  if (holders.length > 0) return { port, status: 'in-use', message: explainInUse(port, holders) };

  const drivers = SHIPPED_DRIVERS.filter(({ name }) => name !== NOT_DETECTED_PASSIVELY);
  const bauds = [...new Set([expected ?? [], USUAL_BAUDS].flat())];
  let isSilent = true;
  for (const baud of bauds) {
    const bytes = await listenTo(port, baud, seconds).catch(messageOf);
    if (typeof bytes === 'string') return { port, status: 'cannot-open', message: bytes };
    const finding = recognise(bytes, baud, drivers);
    if (finding && expected !== undefined && expected !== baud) {
      const message = `${port} makes no sense at ${expected} baud, but at ${baud} it ${finding.what}. Set baud to ${baud}.`;
      return { port, status: 'wrong-baud', driver: finding.driver, baud, message };
    }
    if (finding) {
      const message = `${port} ${finding.what} at ${baud} baud. ${finding.advice}`;
      return { port, status: 'working', driver: finding.driver, baud, message };
    }
    isSilent &&= bytes.length === 0;
    if (isSilent && bauds.indexOf(baud) >= Math.max(bauds.indexOf(9600), bauds.indexOf(115_200))) break;
  }
  return isSilent ? silent(port) : senseless(port, bauds);
}

const silent = (port: string): Diagnosis => ({
  port,
  status: 'silent',
  message:
    `${port} opens, but is silent. Drive bases and most lasers speak only when asked: try ` +
    `"marsupial doctor ${port} --driver <name>". Otherwise check its power, and that its TX goes to the adapter's RX.`,
});

const senseless = (port: string, bauds: readonly number[]): Diagnosis => ({
  port,
  status: 'unknown',
  message:
    `${port} sends bytes that no shipped driver understands at ${bauds.toSorted((a, b) => a - b).join(', ')} baud. ` +
    'Give its baud rate with --baud, check its ground wire, or write a driver for it.',
});

async function listenTo(path: string, baud: number, seconds: number): Promise<Buffer> {
  const port = await Port.open(path, baud);
  let heard = Buffer.alloc(0);
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise<void>((resolve, reject) => {
      timer = setTimeout(resolve, seconds * 1000);
      port.listen({
        receive(bytes) {
          heard = Buffer.concat([heard, bytes]);
          if (heard.length >= ENOUGH_BYTES) resolve();
        },
        lost: (reason) => reject(new Error(reason)),
      });
    });
    return heard;
  } finally {
    clearTimeout(timer);
    await port.close();
  }
}

function recognise(
  bytes: Buffer,
  baud: number,
  drivers: readonly Driver[],
): { driver?: string; what: string; advice: string } | undefined {
  const driver = drivers.find((candidate) => orNothing(() => canDecode(candidate, bytes)));
  if (driver) {
    const isUsual = driver.settings.baud?.parse(undefined) === baud;
    const advice = isUsual ? "That is the driver's default." : `That is not the driver's default: set baud to ${baud}.`;
    return { driver: driver.name, what: `speaks ${driver.name}`, advice };
  }
  const text = textOf(bytes);
  if (!/^[\t\r\n -~]{16,}$/.test(text) || !/[\r\n]/.test(text)) return undefined;
  const line = text.split(/[\r\n]+/)[1] || text;
  return {
    what: `sends text such as ${show(line)}`,
    advice: 'No shipped driver knows it: docs/guide/drivers.md shows how to add one.',
  };
}

function canDecode(driver: Driver, bytes: Uint8Array): boolean {
  const defaults = Object.entries(driver.settings).map(([name, schema]) => {
    const parsed = parsePort(schema, undefined);
    return [name, parsed.ok ? parsed.value : undefined];
  });
  let messages = 0;
  const count = (): void => void messages++;
  driver.playBack?.(Object.fromEntries(defaults), { publish: count, recover: count, fault() {} }).receive(bytes);
  return messages >= MESSAGES_TO_BE_SURE;
}

/**
 * Greets the device as `driver` does, commands nothing, and hangs up at its first answer. It tries no rate that the
 * driver does not: at a wrong one, the greeting would arrive as other bytes.
 */
export async function askPort(port: string, driver: Driver, given: number | undefined): Promise<Diagnosis> {
  const holders = holdersOf(port);
  if (holders.length > 0) return { port, status: 'in-use', message: explainInUse(port, holders) };
  const settings = parsePorts(driver.settings, { port, baud: given }, 'input');
  const baud = settings.baud as number;
  const refusal = await Port.open(port, baud).then((opened) => opened.close(), messageOf);
  if (refusal) return { port, status: 'cannot-open', message: refusal };

  let connection: Connection | undefined;
  const trouble = await new Promise<string | undefined>((resolve) => {
    const answered = (): void => resolve(undefined);
    connection = driver.open(settings, { publish: answered, recover: answered, fault: resolve });
  });
  await connection?.close();
  const asked = { port, driver: driver.name, baud };
  const rate = 'otherBauds' in settings ? `${baud} baud or one of its otherBauds` : `${baud} baud`;
  return trouble === undefined
    ? { ...asked, status: 'working', message: `${port} answers as ${driver.name} at ${rate}.` }
    : { ...asked, status: 'failing', message: `${driver.name} does not work at ${rate}. ${trouble}` };
}

const PORT_NAME = /^(tty(USB|ACM|AMA|THS|S)\d+|rfcomm\d+|cu\.usb.+)$/;

/** The machine's serial ports, each by the name that survives replugging if it has one. It needs no udevadm. */
export function findPorts(root = '/'): string[] {
  const within = (folder: string): string[] => orNothing(() => readdirSync(join(root, folder))) ?? [];
  const lasting = within('dev/serial/by-id').map((name) => join(root, 'dev/serial/by-id', name));
  const lastingNames = new Map(lasting.map((path) => [orNothing(() => realpathSync(path)), path]));
  // Linux makes ttyS0 to ttyS31 whether or not there is a chip behind them. Those without one have the type 0.
  const hasChip = (name: string): boolean =>
    orNothing(() => readFileSync(join(root, 'sys/class/tty', name, 'type'), 'utf8').trim()) !== '0';
  const consoles = orNothing(() => readFileSync(join(root, 'sys/class/tty/console/active'), 'utf8').split(/\s+/)) ?? [];
  return within('dev')
    .filter((name) => PORT_NAME.test(name) && hasChip(name) && !consoles.includes(name))
    .map((name) => join(root, 'dev', name))
    .map((path) => lastingNames.get(orNothing(() => realpathSync(path)) ?? path) ?? path)
    .sort();
}
