// The guardian. The first line of its standard input has its orders, which it carries out when the run's beat ceases.
// A "z" says that nothing moves, and that no beat will come until something does.
import { closeSync, constants, openSync, writeSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { Watchdog } from '../../drivers/watchdog.ts';

type Order = { port: string; bytes: number[] } | { module: string; data: unknown };

/** Seconds without a beat after which the run is taken to be frozen. */
const PATIENCE = 0.5;
/** The run may have been cut off in mid-message, which would swallow the first stop. */
const REPEATS = 4;
const REPEAT_MS = 30;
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

let stops: (() => Promise<void>)[] | undefined;
const stopAll = (): Promise<unknown> =>
  Promise.race([Promise.allSettled((stops ?? []).map((stop) => stop())), sleep(LONGEST_STOP_MS)]);
const watchdog = new Watchdog(stopAll);
for await (const line of createInterface({ input: process.stdin })) {
  if (line === 'z') watchdog.stop();
  else if (line === '.') watchdog.feed(PATIENCE);
  else {
    let failure: string | undefined;
    try {
      stops = await Promise.all((JSON.parse(line) as Order[]).map(prepare));
    } catch (error) {
      failure = `A driver's lastResort cannot be loaded: ${(error as Error).message}`;
    }
    process.stdout.write(JSON.stringify({ failure }));
  }
}
watchdog.stop();
await stopAll();
process.exit();
