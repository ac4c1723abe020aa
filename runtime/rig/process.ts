import { readFileSync } from 'node:fs';
import { isatty } from 'node:tty';
import { messageOf } from '../../core/files/problem.ts';
import { orNothing } from '../../core/values/plain-data.ts';

/** Each of these would end or suspend the process, and leave the wheels turning. */
const SIGNALS = {
  SIGINT: 'Ctrl-C',
  SIGTERM: 'SIGTERM',
  SIGHUP: 'SIGHUP',
  SIGQUIT: 'SIGQUIT',
  SIGUSR2: 'SIGUSR2',
  SIGTSTP: 'Ctrl-Z',
} as const;

/** Tells the listeners of rigs from the program's own. */
const GUARD = Symbol.for('marsupial.rig-guard');

interface Alarms {
  signalled(reason: string): void;
  crashed(reason: string): void;
  /** Nothing that waits will run after this. */
  exiting(): void;
}

/**
 * Raises an alarm before the process ends in any way that it can know of. What the process then does stays as it
 * was: if the program has no listener of its own, an uncaught error ends it at once, and a signal ends it after the run.
 * Returns a function to call when the run is over.
 */
export function guardProcess({ signalled, crashed, exiting }: Alarms): () => void {
  const listeners = new Map<string, (error: unknown) => void>();
  const isHandled = (event: string): boolean => process.listeners(event as 'exit').some((it) => !(GUARD in it));
  const crash = (error: unknown): void => crashed(`an error was not caught: ${messageOf(error)}`);
  let fatal: string | undefined;

  listeners.set('exit', exiting);
  listeners.set('uncaughtExceptionMonitor', crash);
  listeners.set('unhandledRejection', (error) => {
    crash(error);
    if (!isHandled('unhandledRejection')) throw error;
  });
  for (const [signal, name] of Object.entries(SIGNALS)) {
    const hear = (): void => {
      if (!isHandled(signal) && signal !== 'SIGTSTP') fatal ??= signal;
      // A second one has its usual effect. The motors have stopped by then.
      process.off(signal, hear);
      signalled(`stopped by ${name}`);
    };
    listeners.set(signal, hear);
  }
  // Ahead of the program's own, which may exit, throw or take their time.
  for (const [event, listener] of listeners)
    process.prependListener(event as 'exit', Object.assign(listener, { [GUARD]: true }));

  return () => {
    for (const [event, listener] of listeners) process.off(event, listener);
    // Whoever awaits the run's result gets it first.
    if (fatal) setImmediate(() => process.kill(process.pid, fatal));
  };
}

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
