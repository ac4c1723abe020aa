import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { WebSocket } from 'ws';
import { commandLine } from './project.ts';

const cleanUps = [];
export const afterThisTest = (cleanUp) => cleanUps.push(cleanUp);
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

/** Tries a check until it no longer throws. The limit is only there to end a test that has failed. */
export async function eventually(check) {
  const limit = performance.now() + 60_000;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (performance.now() > limit) throw error;
      await new Promise((resolve) => setTimeout(resolve, 25));
    }
  }
}

/** Starts the built command, and waits for the address that it prints. */
export async function serving(args, { cwd = undefined, env = {} } = {}) {
  const child = spawn(process.execPath, [...commandLine, ...args], { cwd, env: { ...process.env, ...env } });
  const printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (printed[name] += text));
  const ended = once(child, 'close').then(([code]) => ({ code, ...printed }));
  afterThisTest(() => child.kill('SIGKILL'));
  const url = await new Promise((resolve, reject) => {
    for (const name of ['stdout', 'stderr'])
      child[name].on('data', () => /http:\S+\n/.test(printed[name]) && resolve(/http:\S+/.exec(printed[name])[0]));
    ended.then(({ stderr }) => reject(new Error(`It ended without an address: ${stderr}`)));
  });
  return { url, child, ended };
}

/** A page's connection, without a browser. */
export async function viewerOf(url, options = {}) {
  const { host, search } = new URL(url);
  const socket = new WebSocket(`ws://${host}/events${search}`, options);
  const viewer = {
    socket,
    status: {},
    events: [],
    messages: [],
    ask: (request) => socket.send(JSON.stringify(request)),
  };
  socket.on('message', (data) => {
    const message = JSON.parse(data);
    viewer.messages.push(message);
    Object.assign(viewer.status, message.status);
    if (message.type !== 'update') return;
    viewer.events.push(...message.sparse.events, ...message.dense.events);
    viewer.ask({ type: 'more' });
  });
  await once(socket, 'open');
  afterThisTest(() => socket.terminate());
  return viewer;
}
