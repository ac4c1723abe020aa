import { builtFile } from '../../core/files/package-folder.ts';
import { LARGEST_FILE_BYTES } from '../../core/files/text-file.ts';
import { AccessControl } from '../../inspector/server/access-control.ts';
import { servePage } from '../../inspector/server/page-server.ts';
import { EDITOR_SOCKET } from '../protocol.ts';
import { OwnFiles } from './own-files.ts';
import { Session } from './session.ts';

const HOST = '127.0.0.1';
const USUAL_PORT = 7421;

export interface Editor {
  readonly url: string;
  close(): Promise<void>;
}

/** Serves the editor for a file, on loopback. Without a `token` it makes one up. */
export async function serveEditor(
  file: string,
  options: { port?: number | undefined; token?: string | undefined },
): Promise<Editor> {
  const files = new OwnFiles(file);
  const access = new AccessControl(HOST, options.token, { isStrict: true });
  const sessions = new Set<Session>();
  const { server, clients, urlOf } = await servePage({
    ...{ folder: builtFile('editor/page'), host: HOST, port: options.port, usualPort: USUAL_PORT, access },
    // A save holds the new text and the old.
    longestMessage: 4 * LARGEST_FILE_BYTES,
    sockets: new Map([
      [
        EDITOR_SOCKET,
        (socket) => {
          const session = new Session(socket, files, access.token);
          sessions.add(session);
          void session.closed.then(() => sessions.delete(session));
        },
      ],
    ]),
  });
  return {
    url: urlOf('/'),
    async close() {
      files.close();
      server.close();
      for (const socket of clients) socket.terminate();
      server.closeAllConnections();
      await Promise.all([...sessions].map(({ closed }) => closed));
    },
  };
}
