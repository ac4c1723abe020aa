import { setTimeout as sleep } from 'node:timers/promises';
import type { WebSocket } from 'ws';
import { builtFile } from '../../core/files/package-folder.ts';
import { OPERATOR_PAGE, OPERATOR_SOCKET } from '../model/operator-protocol.ts';
import { PAGE_SOCKET } from '../model/protocol.ts';
import { AccessControl } from './access-control.ts';
import { Desk } from './desk.ts';
import type { Feed } from './feed.ts';
import { Operator } from './operator.ts';
import { type Route, servePage } from './page-server.ts';
import { Viewer } from './viewer.ts';

const LOOPBACK = '127.0.0.1';
const USUAL_PORT = 7420;
const LONGEST_MESSAGE = 4 * 2 ** 20;
/** Milliseconds that pages get to take the last events. */
const LAST_CALL = 2000;

export interface ServeOptions {
  /** By default the usual one or, if that is taken, any. */
  readonly port?: number | undefined;
  readonly host?: string | undefined;
  /** By default there is none on loopback, and a random one elsewhere. */
  readonly token?: string | undefined;
  readonly routes?: ReadonlyMap<string, Route> | undefined;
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

/** Serves only these, under the inspector's rules of access, until the process ends. Gives the address of a path. */
export async function serveRoutes(routes: ServeOptions['routes'], { host = LOOPBACK, port, token }: ServeOptions) {
  const access = new AccessControl(host, token);
  const noSockets = { sockets: new Map(), longestMessage: 0 };
  const { urlOf } = await servePage({ routes, host, port, usualPort: USUAL_PORT, access, ...noSockets });
  return urlOf;
}

/** Serves the page, and a feed to it. */
export async function serve(feed: Feed, options: ServeOptions = {}): Promise<Inspector> {
  const { host = LOOPBACK, port, onApp, routes } = options;
  const viewers = new Set<Viewer | Operator>();
  const desk = new Desk(feed);
  const { server, clients, urlOf } = await servePage({
    ...{ folder: builtFile('inspector/page'), host, port, usualPort: USUAL_PORT, onApp, routes },
    access: new AccessControl(host, options.token),
    longestMessage: LONGEST_MESSAGE,
    sockets: new Map([
      [PAGE_SOCKET, (socket) => addViewer(socket, new Viewer(socket, feed))],
      [OPERATOR_SOCKET, (socket) => addViewer(socket, new Operator(socket, desk))],
    ]),
  });

  function addViewer(socket: WebSocket, viewer: Viewer | Operator): void {
    viewers.add(viewer);
    socket.on('close', () => viewers.delete(viewer));
    server.emit('viewer');
  }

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
      for (const socket of clients) socket.close();
      await waitFor(() => clients.size === 0);
      for (const socket of clients) socket.terminate();
      server.closeAllConnections();
    },
  };
}
