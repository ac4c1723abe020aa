import { messageOf } from '../../core/files/problem.ts';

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

export interface Alarms {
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
