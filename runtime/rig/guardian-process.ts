// The guardian. The first line of its standard input has its orders, which it carries out when the run's beat ceases.
import { closeSync, constants, openSync, writeSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { Watchdog } from '../../drivers/watchdog.ts';
import { Marks } from '../../recording/checkpoint/marks.ts';
import type { Orders } from './guardian.ts';

type Order = { port: string; bytes: number[] } | { module: string; data: unknown };

/** The run may have been cut off in mid-message, which would swallow the first stop. */
const REPEATS = 4;
const REPEAT_MS = 30;
/** Seconds. A timer may fire a little early, and the run must count every freeze that is acted on here. */
const TIMER_TOLERANCE = 0.005;
const LONGEST_STOP_MS = 10_000;

function send(port: string, bytes: number[]): void {
  try {
    const file = openSync(port, constants.O_WRONLY | constants.O_NOCTTY | constants.O_NONBLOCK);
    try {
      writeSync(file, Uint8Array.from(bytes));
    } finally {
      closeSync(file);
    }
  } catch {
    // A port that has gone may be back for the next try.
  }
}

async function prepare(order: Order): Promise<() => Promise<void>> {
  if ('module' in order) {
    const { default: stop } = await import(order.module);
    if (typeof stop !== 'function') throw new TypeError(`${order.module} has no function as its default export`);
    return async () => stop(order.data);
  }
  return async () => {
    for (let count = 0; count < REPEATS; count++) {
      send(order.port, order.bytes);
      await sleep(REPEAT_MS);
    }
  };
}

// A service manager signals all of a unit's processes at once. This one ends when the run does.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => undefined);
// One driver's module must not keep another's device from stopping.
process.on('uncaughtException', () => undefined);

let orders: (Omit<Orders, 'lastResorts'> & { lastResorts: Order[] }) | undefined;
let stops: (() => Promise<void>)[] = [];
const stopAll = (): Promise<unknown> =>
  Promise.race([Promise.allSettled(stops.map((stop) => stop())), sleep(LONGEST_STOP_MS)]);

const watchdog = new Watchdog(() => {
  void stopAll();
  // The run may be killed before it wakes.
  const marks = orders?.checkpoint === undefined ? undefined : new Marks(orders.checkpoint);
  if (!marks?.stop)
    marks?.markStopped({ reason: `emergency stop: the process froze for over ${orders?.frozenAfter} s` });
});

async function takeOrders(line: string): Promise<string | undefined> {
  try {
    orders = JSON.parse(line);
    stops = await Promise.all(orders?.lastResorts.map(prepare) ?? []);
    return undefined;
  } catch (error) {
    return `A driver's lastResort cannot be loaded: ${(error as Error).message}`;
  }
}

for await (const line of createInterface({ input: process.stdin })) {
  if (!orders) process.stdout.write(JSON.stringify({ failure: await takeOrders(line) }));
  else if (line === 'beat') watchdog.feed(orders.frozenAfter + TIMER_TOLERANCE);
  else watchdog.stop();
}
watchdog.stop();
await stopAll();
process.exit();
