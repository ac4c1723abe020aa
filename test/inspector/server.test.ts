import { EventEmitter, once } from 'node:events';
import { get } from 'node:http';
import { jest } from '@jest/globals';
import { AccessControl } from '../../inspector/server/access-control.ts';
import { Feed } from '../../inspector/server/feed.ts';
import { serialise } from '../../inspector/server/serialise.ts';
import { serve } from '../../inspector/server/serve.ts';
import { feedOfRecording } from '../../inspector/server/show-recording.ts';
import { Viewer } from '../../inspector/server/viewer.ts';
import { parseExact, stringifyExact } from '../../recording/exact-json.ts';
import { afterThisTest, eventually, viewerOf } from '../support/inspector.ts';

async function start({ room = undefined, ...options } = {}) {
  const feed = new Feed({ source: 'run', description: { name: 'test' } }, room);
  const { url, close } = await serve(feed, { port: 0, ...options });
  afterThisTest(close);
  return { feed, url };
}

async function fetchPage(url, options = {}) {
  const [response] = await once(get(url, { agent: false, ...options }), 'response');
  return { status: response.statusCode, headers: response.headers, body: (await response.toArray()).join('') };
}

const write = (t, key, value) => ({ t, type: 'write', robot: 'a', path: '', key, value });

test('it listens on loopback, and serves only its own files, which may load nothing from elsewhere', async () => {
  const { url } = await start();
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  const { status, headers, body } = await fetchPage(url);
  expect([status, headers['content-security-policy']]).toEqual([200, expect.stringMatching(/^default-src 'self'/)]);
  for (const [, file] of body.matchAll(/(?:src|href)="(.*?)"/g))
    expect((await fetchPage(new URL(file, url))).status).toBe(200);
  expect((await fetchPage(url, { path: '/../../../package.json' })).status).toBe(404);
});

test('a request under another host name, or from the page of another site or port, is refused', async () => {
  const { url } = await start();
  const { port } = new URL(url);
  const statusWith = async (headers) => (await fetchPage(url, { headers })).status;
  expect(await statusWith({ host: `localhost:${port}` })).toBe(200);
  for (const host of ['example.com', `127.0.0.1.example.com:${port}`, `localhost@example.com:${port}`]) {
    expect(await statusWith({ host })).toBe(403);
    await expect(viewerOf(url, { headers: { host }, origin: `http://${host}` })).rejects.toThrow('403');
  }
  for (const origin of ['https://example.com', 'null', 'http://127.0.0.1:1'])
    await expect(viewerOf(url, { origin })).rejects.toThrow('403');
  await viewerOf(url, { origin: `http://127.0.0.1:${port}` });
});

test('any address but loopback gets a token of its own', () => {
  const tokens = ['0.0.0.0', '::', '192.168.1.5', '127.example.com'].map((host) => new AccessControl(host).token);
  expect(new Set(tokens).size).toBe(4);
  for (const token of tokens) expect(token).toMatch(/^[\w-]{24}$/);
  for (const host of ['127.0.0.1', 'localhost', '::1']) expect(new AccessControl(host).token).toBeUndefined();
});

test('with a token, the page and its socket need it, and the page passes it on to its files', async () => {
  const { url } = await start({ token: 'a b&c' });
  const bare = url.split('?')[0];
  for (const wrong of [bare, `${bare}?token=`, `${bare}?token=a`]) {
    expect(await fetchPage(wrong)).toMatchObject({ status: 403, body: expect.stringContaining('token') });
    await expect(viewerOf(wrong)).rejects.toThrow('403');
  }
  const cookie = (await fetchPage(url)).headers['set-cookie'][0].split(';')[0];
  expect((await fetchPage(bare, { headers: { cookie } })).status).toBe(200);
  await expect(viewerOf(url, { origin: 'https://example.com' })).rejects.toThrow('403');
  await viewerOf(url);
});

test('a malformed or refused command is answered, and the next one is obeyed', async () => {
  const { feed, url } = await start();
  const obeyed = [];
  feed.command = (command) => {
    if (command.type === 'step') throw new Error('not now');
    obeyed.push(command);
  };
  const viewer = await viewerOf(url);
  viewer.socket.send('{');
  for (const command of [{ type: 'speed', speed: -1 }, { type: 'step' }, { type: 'emergency-stop' }])
    viewer.ask({ type: 'command', command });
  await eventually(() => expect(viewer.messages.filter(({ type }) => type === 'refusal')).toHaveLength(3));
  await eventually(() => expect(obeyed).toEqual([{ type: 'emergency-stop' }]));
});

test('history is bounded, and a late page still learns what was set long ago', async () => {
  const { feed, url } = await start({ room: { bytes: 50_000, seconds: Number.POSITIVE_INFINITY } });
  feed.add(write(0, 'early', 'kept'));
  for (let t = 1; t <= 20_000; t++) feed.add(write(t, 'count', t));
  const { events, messages } = await viewerOf(url);
  await eventually(() => expect(events.at(-1)?.value).toBe(20_000));
  expect(JSON.stringify(events).length).toBeLessThan(52_000);
  expect(events[0]).toEqual(write(0, 'early', 'kept'));
  const { horizon } = messages[0].sparse;
  expect(events.slice(1).map(({ t }) => t)).toEqual(
    Array.from({ length: 20_001 - horizon }, (_, index) => horizon + index),
  );
});

test('a page that stops reading holds nobody up and has nothing queued for it, and skips to the newest when it wakes', async () => {
  const { feed, url } = await start({ room: { bytes: 2_000_000, seconds: Number.POSITIVE_INFINITY } });
  const [stalled, lively] = [await viewerOf(url), await viewerOf(url)];
  stalled.socket.pause();
  const text = 'x'.repeat(100_000);
  for (let round = 1; round <= 5; round++) {
    for (let index = 0; index < 10; index++) feed.add(write(round, 'large', text));
    await eventually(() => expect(lively.events.length).toBe(10 * round));
  }
  stalled.socket.resume();
  await eventually(() => expect(stalled.events.at(-1)?.t).toBe(5));
  expect(stalled.events.length).toBeLessThan(30);
});

test('any value can be sent, and a frame is sent without reading a pixel', () => {
  const sent = (value) => JSON.parse(serialise(write(0, 'key', value))).value;
  const circle = { name: 'loop' };
  circle.self = circle;
  expect(sent({ far: Number.POSITIVE_INFINITY, big: 1n, set: new Set([1]), list: Float32Array.of(2) })).toEqual({
    ...{ far: 'Infinity', big: '1', set: [1], list: [2] },
  });
  expect(sent(circle)).toContain("name: 'loop'");
  expect(sent('x'.repeat(5e6)).length).toBeLessThan(1001);
  const pixel = () => {
    throw new Error('a pixel was read');
  };
  expect(sent(Object.defineProperty({}, 'broken', { get: pixel, enumerable: true }))).toContain('broken');
  const frame = { width: 2, height: 1, time: 3 };
  expect(sent({ ...frame, pixel, jpeg: Buffer.from('JPEG') })).toEqual({ ...frame, jpeg: btoa('JPEG') });
});

test("a recording's story reaches the page as a live run's does, whatever its values", async () => {
  const message = (phase, data) => ({ type: 'message', phase, message: { from: 'a', to: 'b', event: 'hi', data } });
  const write = (value) => ({ type: 'write', robot: 'a', path: '', key: 'k', value });
  const values = [1.5, Number.NaN, Number.NEGATIVE_INFINITY, new Set([1]), { $: 'x' }, 10n, 'x'.repeat(5e6)];
  const events = [message('sent', { phase: 'delivered' }), message('delivered', 1), ...values.map(write)].map(
    (event, t) => ({ t, ...event }),
  );
  const live = new Feed({ source: 'run', description: {} });
  for (const event of events) live.add(event);
  const texts = events.map((event) => stringifyExact(event));
  const stored = feedOfRecording({ header: { plan: { robots: [] } }, storyTexts: () => texts, parse: parseExact });
  const [told, expected] = [stored, live].map(({ backlogs }) => backlogs.sparse.reader()().texts);
  expect(told).toEqual(expected);
  expect(told).toHaveLength(events.length - 1);
});

test('a live run is kept for an hour, and what was last set before then stays in force', () => {
  const feed = new Feed({ source: 'run', description: {} });
  feed.add({ t: 0, type: 'state', robot: 'a', path: '', state: 'on' });
  for (let t = 1; t <= 7200; t++) feed.add({ t, type: 'write', robot: 'a', path: '', key: 'count', value: t });
  const { horizon } = feed.backlogs.sparse;
  expect(7200 - horizon).toBeGreaterThan(3600);
  expect(7200 - horizon).toBeLessThan(3650);
  const inForce = feed.backlogs.sparse
    .reader()()
    .texts.map((text) => JSON.parse(text));
  expect(inForce).toMatchObject([{ state: 'on' }, { value: horizon }]);
});

test('a change of state does not wait for the samples that are gathering', () => {
  jest.useFakeTimers();
  afterThisTest(() => jest.useRealTimers());
  const feed = new Feed({ source: 'run', description: {} });
  const socket = Object.assign(new EventEmitter(), { send: jest.fn() });
  new Viewer(socket, feed);
  jest.advanceTimersByTime(10);
  socket.emit('message', '{"type":"more"}');
  feed.add({ t: 1, type: 'sample', robot: 'a', sensor: 's', value: 1 });
  jest.advanceTimersByTime(20);
  expect(socket.send).toHaveBeenCalledTimes(1);
  feed.add({ t: 1, type: 'state', robot: 'a', path: '', state: 'on' });
  jest.advanceTimersByTime(10);
  expect(socket.send).toHaveBeenLastCalledWith(expect.stringMatching(/"state":"on".*"sensor":"s"/));
  jest.advanceTimersByTime(100);
  expect(socket.send).toHaveBeenCalledTimes(2);
});

test('an older recording, which does not describe its devices, is plotted with the units of the shipped kinds', () => {
  const robots = [{ name: 'rover', devices: { wheels: { kind: 'base', isSensor: false, isActuator: true } } }];
  const header = { plan: { robots: [{ name: 'rover' }] }, robots };
  const [{ devices }] = feedOfRecording({ header, storyTexts: () => [] }).status.description.robots;
  expect(devices.wheels).toMatchObject({ movesRobot: true, command: { forward: { unit: 'm/s' } } });
});
