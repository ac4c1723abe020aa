import { spawn } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { messageOf } from '../core/files/problem.ts';
import { Feed } from '../inspector/server/feed.ts';
import type { Inspector, ServeOptions } from '../inspector/server/serve.ts';
import { showRun } from '../inspector/server/show-run.ts';
import type { Plan } from '../language/plan.ts';
import { describePlan } from '../runtime/describe-plan.ts';
import type { ReloadableRun } from '../runtime/reloadable-run.ts';
import { interrupted, paint, printAside, UsageError } from './terminal.ts';

/** The flags by which `run` serves the inspector. */
export interface InspectFlags {
  /** A port, or `true` for the usual one. */
  readonly inspect?: number | true;
  readonly inspectHost?: string;
  readonly open?: boolean;
  readonly paused?: boolean;
}

export const HOST_HELP = 'serve the inspector on this address, with a token, instead of on loopback';
export const OPEN_HELP = 'open the inspector in a browser';

export function parseTcpPort(text: string): number {
  if (/^\s*\d{1,5}\s*$/.test(text) && Number(text) < 2 ** 16) return Number(text);
  throw new InvalidArgumentError('Write a port from 0 to 65535. A mission goes first, as in "run dock --inspect".');
}

/** Node takes an empty address to mean every one. */
export function parseHost(text: string): string {
  if (text.trim() === '') throw new InvalidArgumentError('Write an address, such as 0.0.0.0.');
  return text.trim().replace(/^\[(.*)\]$/, '$1');
}

export function withInspectFlags(command: Command): Command {
  const implied = { inspect: true };
  return command
    .option('--inspect [port]', 'serve the inspector, and keep to real time', parseTcpPort)
    .addOption(new Option('--inspect-host <address>', HOST_HELP).argParser(parseHost).implies(implied))
    .addOption(new Option('--open', OPEN_HELP).implies(implied))
    .addOption(new Option('--paused', 'start paused in the inspector, to set breakpoints first').implies(implied));
}

const WHY: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is in use. Choose another, or 0 for any free one',
  EACCES: 'this user may not use that port. Choose one above 1023',
  EADDRNOTAVAIL: 'this machine has no such address. Use one of its own, or 0.0.0.0 for all',
};

export const refuseAddress =
  (server: string) =>
  (error: NodeJS.ErrnoException): never => {
    if (!error.code) throw error;
    throw new UsageError(`The ${server} cannot listen there: ${WHY[error.code] ?? messageOf(error)}.`);
  };

/** Serves a feed, prints its address, and perhaps opens a browser on it. */
export async function announce(feed: Feed, options: ServeOptions & { readonly open?: boolean }): Promise<Inspector> {
  const { serve } = await import('../inspector/server/serve.ts');
  const inspector = await serve(feed, { ...options, token: process.env.MARSUPIAL_TOKEN }).catch(
    refuseAddress('inspector'),
  );
  printAside(`Inspector: ${paint(['bold', 'cyan'], inspector.url, process.stderr)}`);
  if (options.open) openBrowser(inspector.url);
  return inspector;
}

/** Where there is no browser, the printed address is enough. */
export function openBrowser(url: string): void {
  const openers: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer.exe' };
  spawn(process.env.BROWSER || openers[process.platform] || 'xdg-open', [url], { stdio: 'ignore', detached: true })
    .on('error', () => undefined)
    .unref();
}

/** Seconds that a run waits for its first viewer: a person, or a script. One who comes later can rewind. */
const [WAIT_ON_TERMINAL, WAIT_ELSEWHERE] = [20, 3];

/** What a run needs in order to be watched. */
export const WATCHED = { speed: 1, truthRate: 20 } as const;

export interface Inspection {
  watch(run: ReloadableRun): void;
  /** Shows a command that clears the stop which has ended the run. */
  showClearing(command: string): void;
  /** On a terminal the page is served until Ctrl-C. Elsewhere, it keeps what it has been sent. */
  finish(): Promise<void>;
}

/** Serves the inspector for a run that is about to start, and gives someone time to open it. */
export async function inspectRun(plan: Plan, flags: InspectFlags, routes: ServeOptions['routes']): Promise<Inspection> {
  const { inspect, inspectHost: host, open, paused } = flags;
  const isAttended = Boolean(process.stdin.isTTY && process.stdout.isTTY);
  const feed = new Feed({ source: 'run', description: describePlan(plan) });
  const inspector = await announce(feed, { port: inspect === true ? undefined : inspect, host, open, routes });
  printAside(`For a phone: ${inspector.operatorUrl}`);
  if (!paused) {
    const wait = isAttended ? WAIT_ON_TERMINAL : WAIT_ELSEWHERE;
    if (isAttended) printAside(`The mission starts when the page is opened, or in ${wait} s.`);
    await Promise.race([inspector.opened, sleep(wait * 1000, undefined, { ref: false })]);
  }

  let shown: Promise<void> | undefined;
  let isInterrupted = false;
  const interruption = interrupted().then(() => {
    isInterrupted = true;
  });
  return {
    watch(run) {
      shown = showRun(feed, run);
      run.stints$.subscribe(({ plan, isReload }) => isReload && feed.restart(describePlan(plan)));
      if (paused) run.command({ type: 'pause' });
    },
    showClearing: (command) => feed.update({ clearings: [...(feed.status.clearings ?? []), command] }),
    async finish() {
      await shown;
      if (isAttended && !isInterrupted) {
        printAside(`The run is still in the inspector, at ${inspector.url}. Press Ctrl-C to close it.`);
        // This Ctrl-C stops no mission, so it is no failure.
        const { exitCode = 0 } = process;
        await interruption;
        process.exitCode = exitCode;
      }
      await inspector.close();
    },
  };
}
