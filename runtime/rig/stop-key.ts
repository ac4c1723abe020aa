import { readFileSync } from 'node:fs';
import { isatty } from 'node:tty';
import { orNothing } from '../../core/values/plain-data.ts';

const SPACE = 0x20;
/** A terminal that hands over each key no longer turns these into signals itself. */
const SIGNAL_KEYS: ReadonlyMap<number, NodeJS.Signals> = new Map([
  [0x03, 'SIGINT'],
  [0x1a, 'SIGTSTP'],
  [0x1c, 'SIGQUIT'],
]);

/** Calls `stop` on the space bar, if there is a terminal to read. Returns a function that gives the terminal back. */
export function watchStopKey(stop: () => void): (() => void) | undefined {
  if (!isatty(0) || isInBackground()) return undefined;
  const { stdin } = process;
  const { isRaw, readableFlowing } = stdin;
  const hear = (keys: Buffer | string): void => {
    for (const key of Buffer.from(keys)) {
      if (key === SPACE) stop();
      // Another listener, such as readline, sees to these keys if it has made the terminal raw.
      else if (SIGNAL_KEYS.has(key) && !isRaw) process.kill(process.pid, SIGNAL_KEYS.get(key));
    }
  };
  // A terminal that has gone away also sends SIGHUP. The listener stays, since giving it back can fail too.
  if (!stdin.listeners('error').includes(ignore)) stdin.on('error', ignore);
  stdin.setRawMode(true).prependListener('data', hear).resume();
  return () => {
    stdin.off('data', hear).setRawMode(isRaw);
    if (!readableFlowing) stdin.pause();
  };
}

const ignore = (): void => undefined;

/** A job in the background is suspended as soon as it touches its terminal. */
function isInBackground(): boolean {
  const stat = orNothing(() => readFileSync('/proc/self/stat', 'utf8'));
  const [, , group, , terminal, foreground] = stat?.split(') ').at(-1)?.split(' ') ?? [];
  return terminal !== '0' && group !== foreground;
}
