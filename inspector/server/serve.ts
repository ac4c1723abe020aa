import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { hostname } from 'node:os';
import { extname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type WebSocket, WebSocketServer } from 'ws';
import { builtFile } from '../../core/files/package-folder.ts';
import { OPERATOR_PAGE, OPERATOR_SOCKET } from '../model/operator-protocol.ts';
import { PAGE_SOCKET } from '../model/protocol.ts';
import { Desk } from './desk.ts';
import type { Feed } from './feed.ts';
import { Gate } from './gate.ts';
import { Operator } from './operator.ts';
import { Viewer } from './viewer.ts';

const USUAL_PORT = 7420;
const MOST_SOCKETS = 64;
const LONGEST_MESSAGE = 4 * 2 ** 20;
/** Milliseconds. A page that has not answered one ping by the next is gone. */
const PING_PERIOD = 15_000;
/** Milliseconds that pages get to take the last events. */
const LAST_CALL = 2000;

export interface ServeOptions {
  /** By default the usual one or, if that is taken, any. */
  readonly port?: number | undefined;
  readonly host?: string | undefined;
  /** By default there is none on loopback, and a random one elsewhere. */
  readonly token?: string | undefined;
  /** Takes each socket that is not a page's. */
  readonly onApp?: ((socket: WebSocket) => void) | undefined;
}

export interface Inspector {
  readonly url: string;
  readonly operatorUrl: string;
  /** Resolves when the first page has connected. */
  readonly opened: Promise<void>;
  close(): Promise<void>;
}

/** Serves the page, and a feed to it. */
export async function serve(feed: Feed, options: ServeOptions = {}): Promise<Inspector> {
  const { host = '127.0.0.1', onApp } = options;
  const [gate, files] = [new Gate(host, options.token), readPage()];
  const sockets = new WebSocketServer({ noServer: true, maxPayload: LONGEST_MESSAGE });
  const viewers = new Set<Viewer | Operator>();
  const desk = new Desk(feed);
  const pages = new Map<string, (socket: WebSocket) => Viewer | Operator>([
    [PAGE_SOCKET, (socket) => new Viewer(socket, feed)],
    [OPERATOR_SOCKET, (socket) => new Operator(socket, desk)],
  ]);

  const server = createServer((request, response) => {
    const refusal = gate.refusal(request);
    const file = files.get(pathOf(request));
    if (file && !refusal) response.writeHead(200, { ...file.headers, ...gate.cookie(port) }).end(file.body);
    else response.writeHead(refusal ? 403 : 404, { 'content-type': 'text/plain' }).end(refusal ?? 'Not found.');
  });
  server.on('upgrade', (request, stream, head) => {
    stream.on('error', () => stream.destroy());
    const page = pages.get(pathOf(request));
    const welcome = page ? (socket: WebSocket) => addViewer(socket, page(socket)) : onApp;
    if (!welcome || gate.refusal(request, !page) || sockets.clients.size >= MOST_SOCKETS)
      return void stream.end('HTTP/1.1 403 Forbidden\r\nconnection: close\r\n\r\n', () => stream.destroy());
    sockets.handleUpgrade(request, stream, head, (socket) => {
      socket.on('error', () => socket.terminate());
      welcome(socket);
    });
  });

  function addViewer(socket: WebSocket, viewer: Viewer | Operator): void {
    viewers.add(viewer);
    socket.on('close', () => viewers.delete(viewer));
    dropWhenSilent(socket);
    server.emit('viewer');
  }

  const port = await listen(server, host, options.port);
  // A failure to accept one connection must not end a mission.
  server.on('error', () => undefined);
  const name = ['0.0.0.0', '::'].includes(host) ? hostname() : host.includes(':') ? `[${host}]` : host;
  const urlOf = (path: string): string =>
    `http://${name}:${port}${path}${gate.token ? `?token=${encodeURIComponent(gate.token)}` : ''}`;
  return {
    url: urlOf('/'),
    operatorUrl: urlOf(OPERATOR_PAGE),
    opened: new Promise((resolve) => server.once('viewer', resolve)),
    async close() {
      const until = performance.now() + LAST_CALL;
      const waitFor = async (isDone: () => boolean): Promise<void> => {
        while (!isDone() && performance.now() < until) await sleep(10);
      };
      server.close();
      await waitFor(() => [...viewers].every(({ isUpToDate }) => isUpToDate));
      for (const socket of sockets.clients) socket.close();
      await waitFor(() => sockets.clients.size === 0);
      for (const socket of sockets.clients) socket.terminate();
      server.closeAllConnections();
    },
  };
}

const pathOf = ({ url = '' }: IncomingMessage): string => url.split('?')[0] ?? '';

async function listen(server: Server, host: string, port: number | undefined): Promise<number> {
  try {
    await once(server.listen(port ?? USUAL_PORT, host), 'listening');
    return (server.address() as AddressInfo).port;
  } catch (error) {
    if (port === undefined && (error as NodeJS.ErrnoException).code === 'EADDRINUSE') return listen(server, host, 0);
    throw error;
  }
}

function dropWhenSilent(socket: WebSocket): void {
  let hasAnswered = true;
  const timer = setInterval(() => {
    if (!hasAnswered) return socket.terminate();
    hasAnswered = false;
    socket.ping();
  }, PING_PERIOD).unref();
  socket.on('pong', () => {
    hasAnswered = true;
  });
  socket.on('close', () => clearInterval(timer));
}

const FOLDER = builtFile('inspector/page');

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

/** The page may load nothing from anywhere else, and no other site may frame it to steal a click. */
const HEADERS = {
  'content-security-policy': "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cache-control': 'no-cache',
};

interface PageFile {
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Buffer;
}

/** The built page, by the path of each file's URL. It is read before the run, and no request reaches the disk. */
function readPage(): Map<string, PageFile> {
  if (!existsSync(join(FOLDER, 'index.html')))
    throw new Error('The inspector\'s page is not built. Run "npm run build".');
  return new Map(
    readdirSync(FOLDER).map((name) => {
      const headers = { ...HEADERS, 'content-type': TYPES[extname(name)] ?? 'text/plain; charset=utf-8' };
      return [
        name === 'index.html' ? '/' : `/${name.replace(/\.html$/, '')}`,
        { headers, body: readFileSync(join(FOLDER, name)) },
      ];
    }),
  );
}
