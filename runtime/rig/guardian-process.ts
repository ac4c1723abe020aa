// The guardian: it hears a beat from the run on its standard input, and stops the bases when that ceases.
// A "z" says that nothing moves, and that no beat will come until something does.
import { closeSync, constants, openSync, writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Watchdog } from '../../drivers/watchdog.ts';

/** Seconds without a beat after which the run is taken to be frozen. */
const PATIENCE = 0.5;
/** The run may have been cut off in mid-message, which would swallow the first stop. */
const REPEATS = 4;
const REPEAT_MS = 30;

const orders: { port: string; bytes: number[] }[] = JSON.parse(process.argv[2] ?? '[]');
let beats = 0;

function send(port: string, bytes: number[]): void {
  try {
    const file = openSync(port, constants.O_WRONLY | constants.O_NOCTTY | constants.O_NONBLOCK);
    try {
      writeSync(file, Uint8Array.from(bytes));
    } finally {
      closeSync(file);
    }
  } catch {
    // A port that has gone cannot be helped, but the next one can.
  }
}

async function stopAll(): Promise<void> {
  const since = beats;
  for (let count = 0; count < REPEATS && beats === since; count++) {
    for (const { port, bytes } of orders) send(port, bytes);
    await sleep(REPEAT_MS);
  }
}

const watchdog = new Watchdog(stopAll);
// A service manager signals all of a unit's processes at once. This one ends when the run does.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => undefined);
process.stdin.on('data', (signs) => {
  beats += 1;
  if (String(signs).endsWith('z')) watchdog.stop();
  else watchdog.feed(PATIENCE);
});
process.stdin.on('error', () => undefined);
process.stdin.on('close', () => {
  watchdog.stop();
  void stopAll();
});
process.stdout.on('error', () => undefined).write('watching\n');
