import { once } from 'node:events';
import { rmSync, statSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { messageOf } from '../../core/files/problem.ts';
import type { Reloader } from './reloader.ts';
import { type Answer, type Request, socketOf } from './wire.ts';

/** Hears `marsupial reload` on a socket beside the checkpoint, which only this user can open. Returns what closes it. */
export async function serveReloads(checkpoint: string, open: () => Promise<Reloader>): Promise<() => void> {
  const path = socketOf(checkpoint);
  let reloader: Promise<Reloader> | undefined;
  const serve = async (socket: Socket): Promise<void> => {
    const gone = new AbortController();
    socket.on('error', () => undefined).on('close', () => gone.abort());
    const say = (answer: Answer): void => void socket.write(`${JSON.stringify(answer)}\n`);
    try {
      const [line] = await once(createInterface({ input: socket }), 'line', { signal: gone.signal });
      const { within }: Request = JSON.parse(line);
      reloader ??= open();
      say(await (await reloader).reload(within, gone.signal, (reason) => say({ status: 'waiting', reason })));
    } catch (error) {
      say({ status: 'failed', reason: messageOf(error) });
    }
    socket.end();
  };

  // This run has the checkpoint's lock, so a socket that is there is a dead run's.
  if (statSync(path, { throwIfNoEntry: false })?.isSocket()) rmSync(path);
  const mask = process.umask(0o177);
  const server = createServer(serve).listen(path).unref();
  process.umask(mask);
  await once(server, 'listening');
  return () => server.close();
}
