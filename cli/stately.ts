import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { createInspector } from '@statelyai/inspect';
import { WebSocket } from 'ws';
import { withoutOwnSecrets } from '../core/files/known-secrets.ts';
import { messageOf } from '../core/files/problem.ts';
import type { RunOptions } from '../runtime/run.ts';
import { printWarning, UsageError } from './terminal.ts';

/** Milliseconds to wait for the connection, and for the last frames to leave. */
const TIMEOUT_MS = 3000;
const MOST_BYTES_WAITING = 16 << 20;

interface StatelyFeed {
  readonly inspect: RunOptions['inspect'];
  close(): Promise<void>;
}

/** Sends Stately's inspection frames to a WebSocket. If that falls behind or goes away, the mission goes on. */
export async function feedStately(url: string): Promise<StatelyFeed> {
  const socket = await connect(url);
  const closed = new Promise((resolve) => socket.on('close', resolve));
  const warn = (): void => printWarning(`${url} has gone away or fallen behind, and gets no more frames.`);
  socket.on('close', warn);

  // The library's own WebSocket inspector retries for ever, and cannot tell when its frames have left.
  const { inspect } = createInspector({
    send(frame) {
      if (socket.bufferedAmount > MOST_BYTES_WAITING) socket.terminate();
      if (socket.readyState === WebSocket.OPEN) socket.send(textOf(frame));
    },
  });
  return {
    inspect,
    async close() {
      // The library makes each frame in a timer.
      await sleep(1);
      socket.off('close', warn).close();
      await Promise.race([closed, sleep(TIMEOUT_MS, undefined, { ref: false })]);
    },
  };
}

async function connect(url: string): Promise<WebSocket> {
  if (!/^wss?:\/\//i.test(url)) throw new UsageError(`"${url}" is not a WebSocket's URL. Write ws://127.0.0.1:8080.`);
  try {
    const socket = new WebSocket(url, { handshakeTimeout: TIMEOUT_MS }).on('error', () => undefined);
    await once(socket, 'open');
    return socket;
  } catch (error) {
    throw new UsageError(`Cannot connect to ${url}: ${messageOf(error)}. Start the receiver first.`);
  }
}

/** An event may carry what JSON cannot hold. The frame then goes with the event's type alone. */
function textOf(frame: { readonly type: string; readonly event?: { readonly type: string } }): string {
  try {
    return JSON.stringify(withoutOwnSecrets(frame));
  } catch {
    return JSON.stringify({
      ...frame,
      event: frame.event && { type: frame.event.type },
      snapshot: { status: 'active' },
    });
  }
}
