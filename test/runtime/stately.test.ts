import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { createInspector, createWebSocketReceiver } from '@statelyai/inspect';
import { WebSocketServer } from 'ws';
import { finish, missionOf } from '../support/missions.ts';
import { folderWith, marsupial } from '../support/project.ts';

const FILES = {
  'mission.yaml': 'version: 1\nuse: [door.json]\ndo: door',
  'door.json': JSON.stringify({
    id: 'door',
    initial: 'shut',
    states: { shut: { after: { 1000: 'open' } }, open: { after: { 1000: 'gone' } }, gone: { type: 'final' } },
  }),
};

function expectTheDoor(frames) {
  const actor = frames.find(({ type }) => type === '@xstate.actor');
  expect(Object.keys(JSON.parse(actor.definition).states).sort()).toEqual(['gone', 'open', 'shut']);
  expect(actor.name).toBe('door');
  const snapshots = frames.filter(
    ({ type, sessionId }) => type === '@xstate.snapshot' && sessionId === actor.sessionId,
  );
  expect(snapshots.map(({ snapshot }) => snapshot.value)).toEqual(['shut', 'open', 'gone']);
  expect(frames.some(({ type, event }) => type === '@xstate.event' && /after/.test(event.type))).toBe(true);
}

async function listen(onConnection) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 }).on('connection', onConnection);
  await once(server, 'listening');
  const close = () => {
    for (const client of server.clients) client.terminate();
    return new Promise((resolve) => server.close(resolve));
  };
  return { server, close, url: `ws://127.0.0.1:${server.address().port}` };
}

test("a Stately inspector hears a mission's machines", async () => {
  const frames = [];
  const { inspect } = createInspector({ send: (frame) => frames.push(frame) });
  await finish(await missionOf(FILES['mission.yaml'], FILES), { inspect });
  await sleep(5);
  expectTheDoor(frames);
});

test('an observer that throws is warned of once, and the machine goes on', async () => {
  const inspect = () => {
    throw new Error('no room');
  };
  const { status, notes } = await finish(await missionOf(FILES['mission.yaml'], FILES), { inspect });
  expect({ status, notes }).toEqual({ status: 'success', notes: ['the inspection observer threw: no room'] });
});

test("run --stately reaches Stately's own receiver through a relay", async () => {
  const relay = await listen((socket) =>
    socket.on('message', (data) => {
      for (const client of relay.server.clients) if (client !== socket) client.send(String(data));
    }),
  );
  const frames = [];
  createWebSocketReceiver({ server: relay.url }).subscribe((frame) => frames.push(frame));
  await once(relay.server, 'connection');
  const { code, stderr } = await marsupial(['run', 'mission.yaml', '--stately', relay.url], folderWith(FILES));
  await sleep(50);
  await relay.close();
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  expectTheDoor(frames);
});

test('a receiver that vanishes does not end the mission, and one that is not there is bad input', async () => {
  const { url, close } = await listen((socket) => socket.on('message', () => socket.terminate()));
  const run = () => marsupial(['run', 'mission.yaml', '--stately', url], folderWith(FILES));
  expect((await run()).code).toBe(0);
  await close();
  expect(await run()).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/Cannot connect to ws:.*receiver first/),
  });
});
