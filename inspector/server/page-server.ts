import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { hostname } from 'node:os';
import { extname, join } from 'node:path';
import { type WebSocket, WebSocketServer } from 'ws';
import type { AccessControl } from './access-control.ts';

const MOST_SOCKETS = 64;
/** Milliseconds. A page that has not answered one ping by the next is gone. */
const PING_PERIOD = 15_000;

type Welcome = (socket: WebSocket) => void;

/** Gives what a path holds just now. */
export type Route = () => Promise<{ readonly status: number; readonly type: string; readonly body: string }>;

interface PageOptions {
  /** Holds the built page, if there is one. */
  readonly folder?: string;
  readonly routes?: ReadonlyMap<string, Route> | undefined;
  readonly host: string;
  /** Without it, the usual one or, if that is taken, any. */
  readonly port: number | undefined;
  readonly usualPort: number;
  readonly access: AccessControl;
  /** In bytes. */
  readonly longestMessage: number;
  /** What takes the page's sockets, by their path. */
  readonly sockets: ReadonlyMap<string, Welcome>;
  /** Takes each socket that is not a page's. */
  readonly onApp?: Welcome | undefined;
}

interface PageServer {
  readonly server: Server;
  readonly clients: ReadonlySet<WebSocket>;
  /** The address of a path, with the token. */
  urlOf(path: string): string;
}

/** Serves a built page and its sockets to those whom `access` lets in. */
export async function servePage(options: PageOptions): Promise<PageServer> {
  const { host, access, onApp } = options;
  const files = options.folder === undefined ? undefined : readPage(options.folder);
  const sockets = new WebSocketServer({ noServer: true, maxPayload: options.longestMessage });

  const server = createServer(async (request, response) => {
    const refusal = access.refusal(request);
    const file = files?.get(pathOf(request));
    const routed = refusal ? undefined : await options.routes?.get(pathOf(request))?.();
    if (routed) response.writeHead(routed.status, { ...HEADERS, 'content-type': routed.type }).end(routed.body);
    else if (file && !refusal) response.writeHead(200, { ...file.headers, ...access.cookie(port) }).end(file.body);
    else response.writeHead(refusal ? 403 : 404, { 'content-type': 'text/plain' }).end(refusal ?? 'Not found.');
  });
  server.on('upgrade', (request, stream, head) => {
    stream.on('error', () => stream.destroy());
    const page = options.sockets.get(pathOf(request));
    const welcome = page ?? onApp;
    if (!welcome || access.refusal(request, !page) || sockets.clients.size >= MOST_SOCKETS)
      return void stream.end('HTTP/1.1 403 Forbidden\r\nconnection: close\r\n\r\n', () => stream.destroy());
    sockets.handleUpgrade(request, stream, head, (socket) => {
      socket.on('error', () => socket.terminate());
      if (page) dropWhenSilent(socket);
      welcome(socket);
    });
  });

  const port = await listen(server, host, options.port ?? options.usualPort).catch((error) => {
    if (options.port === undefined && error.code === 'EADDRINUSE') return listen(server, host, 0);
    throw error;
  });
  // A failure to accept one connection must not end a mission.
  server.on('error', () => undefined);
  const name = ['0.0.0.0', '::'].includes(host) ? hostname() : host.includes(':') ? `[${host}]` : host;
  const query = access.token ? `?token=${encodeURIComponent(access.token)}` : '';
  return { server, clients: sockets.clients, urlOf: (path) => `http://${name}:${port}${path}${query}` };
}

const pathOf = ({ url = '' }: IncomingMessage): string => url.split('?')[0] ?? '';

async function listen(server: Server, host: string, port: number): Promise<number> {
  await once(server.listen(port, host), 'listening');
  return (server.address() as AddressInfo).port;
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
function readPage(folder: string): Map<string, PageFile> {
  if (!existsSync(join(folder, 'index.html'))) throw new Error('The page is not built. Run "npm run build".');
  return new Map(
    readdirSync(folder).map((name) => {
      const headers = { ...HEADERS, 'content-type': TYPES[extname(name)] ?? 'text/plain; charset=utf-8' };
      return [
        name === 'index.html' ? '/' : `/${name.replace(/\.html$/, '')}`,
        { headers, body: readFileSync(join(folder, name)) },
      ];
    }),
  );
}
