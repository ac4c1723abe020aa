import { once } from 'node:events';
import { createWebSocketInspector } from '@statelyai/inspect';
import { WebSocket } from 'ws';
import { assign, createActor, createMachine, sendTo } from 'xstate';
import { visit } from '../support/browser.ts';
import { afterThisTest, eventually, serving, viewerOf } from '../support/inspector.ts';
import { describeWithPrograms } from '../support/programs.ts';

const bell = createMachine({
  id: 'bell',
  initial: 'quiet',
  states: { quiet: { on: { ring: 'ringing' } }, ringing: {} },
});
const turnstile = createMachine({
  id: 'turnstile',
  initial: 'locked',
  context: { coins: 0 },
  invoke: { id: 'bell', src: bell },
  states: {
    locked: {
      on: {
        coin: { target: 'open', guard: () => true, actions: [assign({ coins: 1 }), sendTo('bell', { type: 'ring' })] },
      },
    },
    open: { type: 'parallel', states: { arm: { initial: 'free', states: { free: {} } }, lamp: {} } },
  },
});

const nest = (name, inner, more) => ({ initial: name, states: { [name]: inner }, ...more });
const cellar = nest('e', nest('f', { id: 'bottom', on: { up: '#deep.a' } }));
const deep = createMachine({
  id: 'deep',
  ...nest('a', nest('b', nest('c', nest('d', cellar)), { on: { dive: '#bottom', rise: '#deep.a' } })),
});
const burst = () => {
  throw new Error('too hot');
};
const fuse = createMachine({ id: 'fuse', ...nest('whole', { on: { surge: { actions: burst } } }) });
const house = createMachine({
  id: 'house',
  invoke: { id: 'fuse', src: fuse },
  ...nest('lit', { on: { surge: { actions: sendTo('fuse', { type: 'surge' }) } } }),
});

/** An XState app that is wired to Stately's own package, and to nothing but our server. */
function startApp(url, machine = turnstile, options = {}) {
  const inspector = createWebSocketInspector({ url: url.replace('http', 'ws'), ...options });
  afterThisTest(() => inspector.stop());
  const actor = createActor(machine, { inspect: inspector.inspect });
  actor.subscribe({ error: () => undefined });
  return { inspector, actor: actor.start() };
}

const statesIn = ({ events }) =>
  events.flatMap(({ type, robot, state }) => (type === 'state' ? `${robot}: ${state}` : []));

test('the actors of two apps stay apart, with their states, contexts and events, and end with their connection', async () => {
  const { url } = await serving(['inspect', '--port', '0']);
  const viewer = await viewerOf(url);
  const { actor, inspector } = startApp(url);
  await eventually(() => expect(statesIn(viewer)).toContain('turnstile: locked'));
  startApp(url);
  await eventually(() => expect(statesIn(viewer)).toContain('turnstile #2: locked'));
  actor.send({ type: 'coin', worth: 50 });

  await eventually(() =>
    expect(statesIn(viewer).slice(4).sort()).toEqual(['bell: ringing', 'turnstile: open.arm.free, open.lamp']),
  );
  expect(viewer.events.flatMap(({ message }) => message ?? [])).toEqual([
    { from: 'outside', to: 'turnstile', event: 'coin', data: { worth: 50 } },
    { from: 'turnstile', to: 'bell', event: 'ring', data: {} },
  ]);
  const writes = viewer.events.filter(({ type, robot }) => type === 'write' && robot === 'turnstile');
  expect(writes).toMatchObject([0, 1].map((value) => ({ key: 'coins', value })));
  inspector.stop();
  await eventually(() => expect(viewer.events.filter(({ status }) => status === 'halted')).toHaveLength(2));
});

test('frames that make no sense are passed over, and only apps on this machine may send any', async () => {
  const { url } = await serving(['inspect', '--port', '0']);
  const viewer = await viewerOf(url);
  const dial = (origin) => new WebSocket(url.replace('http', 'ws'), { origin });
  await expect(once(dial('https://example.com'), 'open')).rejects.toThrow('403');

  const socket = dial('http://localhost:5173');
  afterThisTest(() => socket.terminate());
  await once(socket, 'open');
  const lost = { id: 'lost', initial: 'a', states: { a: { on: { go: 'nowhere' } } } };
  const actor = { type: '@xstate.actor', sessionId: '1', name: 'lost', snapshot: { value: 'a' } };
  for (const frame of ['{', 'null', '{"type":"@xstate.snapshot"}', JSON.stringify({ ...actor, definition: '[' })])
    socket.send(frame);
  socket.send(JSON.stringify({ ...actor, definition: JSON.stringify(lost) }));
  await eventually(() => expect(statesIn(viewer)).toEqual(['lost: a']));
});

describeWithPrograms('chromium-headless-shell')('the page', () => {
  test('waits for an app, and then charts its machines live', async () => {
    const { url } = await serving(['inspect', '--port', '0']);
    const { page, panel, sees, reads } = await visit(url);
    await reads(page.getByRole('main'), url.replace('http', 'ws'));
    const { actor } = startApp(url);
    await sees('turnstile', 'running', ['locked']);
    actor.send({ type: 'coin' });
    await sees('turnstile', 'running', ['open', 'arm', 'free', 'lamp']);
    await sees('bell', 'running', ['ringing']);
    await reads(page.getByRole('table', { name: 'Context' }), /coins\s+1/);
    await reads(panel('Messages'), /coin[\s\S]*ring/);
  });

  test('draws what has come of a deep machine, and blames a child that throws', async () => {
    const { url } = await serving(['inspect', '--port', '0']);
    const { page, panel, sees, reads, isLegible } = await visit(url);
    startApp(url, deep);
    await sees('deep', 'running', ['a', 'b', 'c', 'd', 'e']);
    await reads(panel('deep'), /serializationDepthLimit: 100[\s\S]*rise/);

    const { actor } = startApp(url, house);
    await sees('fuse', 'running', ['whole']);
    actor.send({ type: 'surge' });
    await sees('fuse', 'failure', ['whole']);
    await page.getByRole('tab', { name: 'Events' }).click();
    await reads(panel('Events'), /fuse it threw an error, whose message[\s\S]*house its child fuse has failed/);
    await isLegible();

    const sanitizeEvent = (event) => (event.error ? { ...event, error: String(event.error) } : event);
    startApp(url, deep, { serializationDepthLimit: 100 });
    await sees('deep #2', 'running', ['a', 'b', 'c', 'd', 'e', 'f']);
    expect(await panel('deep #2').innerText()).not.toMatch(/serializationDepthLimit/);
    const second = startApp(url, house, { sanitizeEvent });
    await sees('fuse #2', 'running', ['whole']);
    second.actor.send({ type: 'surge' });
    await reads(panel('Events'), /fuse #2 it threw: Error: too hot/);
  });
});
