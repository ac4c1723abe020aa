import { spawn } from 'node:child_process';
import { messageOf } from '../core/files/problem.ts';
import type { Feed } from '../inspector/server/feed.ts';
import { type Inspector, type ServeOptions, serve } from '../inspector/server/serve.ts';
import { paint, printAside, UsageError } from './terminal.ts';

const WHY: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is in use. Choose another, or 0 for any free one',
  EACCES: 'this user may not use that port. Choose one above 1023',
  EADDRNOTAVAIL: 'this machine has no such address. Use one of its own, or 0.0.0.0 for all',
};

/** Serves a feed, prints its address, and perhaps opens a browser on it. */
export async function announce(feed: Feed, options: ServeOptions & { readonly open?: boolean }): Promise<Inspector> {
  const inspector = await serve(feed, { ...options, token: process.env.MARSUPIAL_TOKEN }).catch((error) => {
    if (!error.code) throw error;
    throw new UsageError(`The inspector cannot listen there: ${WHY[error.code] ?? messageOf(error)}.`);
  });
  printAside(`Inspector: ${paint(['bold', 'cyan'], inspector.url, process.stderr)}`);
  if (options.open) openBrowser(inspector.url);
  return inspector;
}

/** Where there is no browser, the printed address is enough. */
function openBrowser(url: string): void {
  const openers: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer.exe' };
  spawn(process.env.BROWSER || openers[process.platform] || 'xdg-open', [url], { stdio: 'ignore', detached: true })
    .on('error', () => undefined)
    .unref();
}

/** Resolves on Ctrl-C, or when the process is asked to end. */
export const interrupted = (): Promise<void> =>
  new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, () => resolve());
  });
