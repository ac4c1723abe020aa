import { z } from 'zod';
import {
  type DeviceDeclaration,
  type Driver,
  type DriverDeclaration,
  defineDriver,
  type Outlet,
} from '../../core/contracts/define-driver.ts';
import type { Ports, Values } from '../../core/values/ports.ts';
import { duration } from '../../core/values/quantities.ts';
import { Watchdog } from '../watchdog.ts';
import { baudRate } from './baud-search.ts';
import { type Conversation, deadLine, type Line } from './line.ts';
import { asBytes, SerialLine } from './serial-line.ts';

interface SerialDevice extends DeviceDeclaration {
  /** For a sensor that can fall silent while its line does not: the seconds after which it fails, and what to say. */
  readonly stale?: { readonly after: number; readonly reason: string };
}

const lineSettings = (baud: number, silence: number | string) => ({
  port: z.string().min(1).describe('The path of the serial port. One under /dev/serial/by-id survives replugging.'),
  baud: baudRate.default(baud).describe('The speed of the line, in bits a second.'),
  silence: duration.positive().default(silence).describe('It has failed when it says nothing sound for this long.'),
});
type LineSettings = ReturnType<typeof lineSettings>;

/** The argument of a serial driver's `talk`. */
export interface SerialContext<Settings extends Ports = Record<never, never>> extends Outlet {
  readonly settings: Values<Settings> & Values<LineSettings>;
  readonly line: Line;
}

interface SerialDriverDeclaration<Settings extends Ports>
  extends Omit<DriverDeclaration<Settings, SerialDevice>, 'open' | 'playBack' | 'playFile' | 'lastResort'> {
  /** Bytes that make all of its actuators safe. A second process writes them if the run's freezes or is killed. */
  readonly lastResort?: Uint8Array | string | ((settings: Values<Settings>) => Uint8Array | string);
  /** The default of the setting `baud`. */
  readonly baud: number;
  /** The default of the setting `silence`: 1 s unless given. */
  readonly silence?: number | string;
  /** How long its first message may take after the port opens: 3 s unless given. */
  readonly startUp?: number | string;
  /** Called once. What it keeps in its variables lasts through reconnections. */
  talk(context: SerialContext<Settings>): Conversation;
}

/**
 * Declares a driver for a device on a serial line. It gains the settings `port`, `baud` and `silence`, a watchdog,
 * reconnection, and the decoding of captures.
 *
 * @example
 * const scale = defineSerialDriver({
 *   name: 'scale',
 *   summary: 'A scale that sends each weight as one byte.',
 *   baud: 9600,
 *   devices: () => ({ weight: { kind: 'input' } }),
 *   talk: ({ publish }) => ({ receive: (bytes) => bytes.forEach((value) => publish('weight', { value })) }),
 * });
 */
export function defineSerialDriver<Settings extends Ports = Record<never, never>>(
  declaration: SerialDriverDeclaration<Settings>,
): Driver<Settings & LineSettings> {
  const { name, summary, baud, silence = 1, startUp = 3, devices, talk, warnings } = declaration;
  const { lastResort, lastResortStopsAll, stopsByItself } = declaration;
  if (typeof talk !== 'function') throw new TypeError(`${name} needs a talk function.`);
  if (!Number.isInteger(baud)) throw new TypeError(`${name} needs its usual baud rate, as in baud: 9600.`);
  type Given = SerialContext<Settings>['settings'];

  return defineDriver({
    name,
    summary,
    settings: { ...lineSettings(baud, silence), ...declaration.settings } as Settings & LineSettings,
    devices: devices as Driver['devices'],
    ...(lastResort && {
      lastResort(values: unknown) {
        const settings = values as Given;
        const bytes = typeof lastResort === 'function' ? lastResort(settings) : lastResort;
        return { port: settings.port, bytes: asBytes(bytes) };
      },
    }),
    ...(lastResortStopsAll && { lastResortStopsAll }),
    ...(stopsByItself && { stopsByItself }),
    ...(warnings && { warnings: warnings as NonNullable<Driver['warnings']> }),
    open(values, outlet) {
      const settings = values as Given;
      const { line, context, close } = supervise(settings, duration.parse(startUp), devices(settings), outlet);
      const conversation = talk({ ...context, settings, line });
      line.open(conversation);
      return { actuators: conversation.actuators, close };
    },
    playBack(values, outlet) {
      const line = { ...deadLine, alive: () => outlet.recover() };
      const conversation = talk({ ...outlet, settings: values as Given, line });
      conversation.connected?.();
      return { receive: (bytes) => conversation.receive(bytes), end: () => conversation.closing?.() };
    },
  });
}

/** Ties the health of the devices to that of their line. */
function supervise(
  { port, baud, silence }: Values<LineSettings>,
  startUp: number,
  devices: Readonly<Record<string, SerialDevice>>,
  outlet: Outlet,
): { line: SerialLine; context: Outlet; close(): Promise<void> } {
  const watches = new Map<string, { feed(): void; stop(): void }>();
  for (const [name, { stale }] of Object.entries(devices)) {
    if (!stale) continue;
    const watchdog = new Watchdog(() => outlet.fault(stale.reason, name));
    watches.set(name, { feed: () => watchdog.feed(stale.after), stop: () => watchdog.stop() });
  }
  const stopWatching = (): void => {
    for (const watch of watches.values()) watch.stop();
  };
  const line = new SerialLine({
    port,
    baud,
    silence,
    startUp,
    keepsDtr: outlet.holdsLoad ?? Object.values(devices).some(({ spec }) => Object(spec).holdsLoad),
    wasFrozen: () => outlet.wasFrozen?.() ?? false,
    up() {
      outlet.recover();
      for (const watch of watches.values()) watch.feed();
    },
    down(reason) {
      stopWatching();
      outlet.fault(reason);
    },
  });
  const context: Outlet = {
    // What is still decoded from a connection that has been given up must not end its fault.
    publish(device, sample) {
      if (!line.isConnected) return;
      line.alive();
      watches.get(device)?.feed();
      outlet.publish(device, sample);
    },
    fault: (reason, device) => outlet.fault(reason, device),
    recover(device) {
      if (line.isConnected) outlet.recover(device);
    },
  };
  const close = (): Promise<void> => {
    stopWatching();
    return line.close();
  };
  return { line, context, close };
}
