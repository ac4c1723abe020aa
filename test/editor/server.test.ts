import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { WebSocket } from 'ws';
import { serveEditor } from '../../editor/server/serve.ts';
import { afterThisTest, eventually } from '../support/inspector.ts';
import { folderWith } from '../support/project.ts';

const folder = folderWith({
  'lab/mission.yaml':
    'version: 1\nuse: [own.yaml, link.yaml, ../outside.yaml, skills.js]\nworld: yard\nmodel: rover\ndo: own\n',
  'lab/own.yaml': 'version: 1\nsubtrees: { own: [wait: 1 s] }\n',
  'lab/skills.js': 'export const guards = {};',
  'lab/other.yaml': 'version: 1\n',
  'outside.yaml': 'version: 1\nsubtrees: { outside: fail }\n',
  'linked.yaml': 'version: 1\nsubtrees: { linked: fail }\n',
});
const inLab = (name) => join(folder, 'lab', name);
beforeAll(() => symlinkSync('../linked.yaml', inLab('link.yaml')));

async function open(name) {
  const editor = await serveEditor(inLab(name), { port: 0 });
  afterThisTest(editor.close);
  const { host, search } = new URL(editor.url);
  const socket = new WebSocket(`ws://${host}/editor${search}`);
  const messages = [];
  socket.on('message', (data) => messages.push(JSON.parse(data)));
  await once(socket, 'open');
  const ask = (request) => {
    const from = messages.length;
    socket.send(JSON.stringify(request));
    return eventually(
      () => messages.slice(from).find(({ type }) => !['file', 'stale'].includes(type)) ?? Promise.reject(),
    );
  };
  return { url: editor.url, messages, ask };
}

test('it needs its token even on loopback, and refuses another host name or origin', async () => {
  const { url } = await open('mission.yaml');
  const statusOf = async (address, headers = {}) =>
    (await once(get(address, { headers, agent: false }), 'response'))[0].resume().statusCode;
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=.{20}/);
  expect(await statusOf(url)).toBe(200);
  expect(await statusOf(url.split('?')[0])).toBe(403);
  expect(await statusOf(url, { host: 'example.com' })).toBe(403);
  expect(await statusOf(url, { origin: 'http://127.0.0.1:1' })).toBe(403);
  const [refusal] = await once(new WebSocket(`ws://${new URL(url).host}/editor`), 'error');
  expect(refusal.message).toMatch(/403/);
});

test("it checks unsaved text, and gives and takes only the mission's own files", async () => {
  const { ask, messages } = await open('mission.yaml');
  expect(
    (await ask({ type: 'check', drafts: {} })).analysis.problems.filter(({ severity }) => severity === 'error'),
  ).toEqual([]);
  expect(messages.flatMap(({ file }) => file ?? [])).toEqual(['mission.yaml', 'own.yaml']);
  const { analysis } = await ask({
    type: 'check',
    drafts: { 'own.yaml': 'version: 1\nsubtrees: { own: [go-to: gaet], hold: fail }' },
  });
  // The user's own hides the decorator.
  expect(analysis.vocabularies.tree.types.filter(({ name }) => name === 'hold')).toMatchObject([{ kind: 'leaf' }]);
  expect(analysis.problems).toContainEqual(
    expect.objectContaining({ file: 'own.yaml', line: 2, message: expect.stringMatching(/"gate"/) }),
  );

  for (const file of ['other.yaml', '../outside.yaml', 'link.yaml', 'skills.js', inLab('own.yaml')]) {
    const over = readFileSync(join(file.startsWith('/') ? '' : inLab(''), file), 'utf8');
    expect((await ask({ type: 'save', file, text: '', over })).why).toMatch(/not one of this mission's own files/);
  }
  expect((await ask({ type: 'try', way: 'run', seed: 1, rig: 'create2' })).outcome.summary).toMatch(
    /^Succeeded .* in simulation/,
  );
  expect((await ask({ type: 'drive' })).why).toBe('That is no request.');
});

test('a mistake that keeps a mission from starting leads to its place', async () => {
  writeFileSync(inLab('wrong.yaml'), 'version: 1\nworld: yard\nmodel: rover\ndo:\n  - go-to: gaet\n');
  const { ask } = await open('wrong.yaml');
  expect((await ask({ type: 'try', way: 'trials', seed: 1 })).outcome).toMatchObject({
    isOk: false,
    items: [{ message: expect.stringMatching(/"gate"/), leads: [{ place: { file: 'wrong.yaml', line: 5 } }] }],
  });
});

test('a save keeps the encoding and the mode, and never replaces what the page has not seen', async () => {
  const bytes = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16();
  writeFileSync(inLab('wide.yaml'), bytes('a: é\r\n'));
  chmodSync(inLab('wide.yaml'), 0o640);
  const { ask } = await open('wide.yaml');
  const before = readdirSync(inLab(''));
  const save = { type: 'save', file: 'wide.yaml', text: '\uFEFFa: ü\r\n', over: '\uFEFFa: é\r\n' };
  expect((await ask(save)).type).toBe('saved');
  expect((await ask({ ...save, text: 'lost' })).why).toMatch(/has changed on the disk/);
  expect(readFileSync(inLab('wide.yaml'))).toEqual(bytes('a: ü\r\n'));
  expect([statSync(inLab('wide.yaml')).mode & 0o777, readdirSync(inLab(''))]).toEqual([0o640, before]);
});

test('a new file is made only when it is saved', async () => {
  const { ask } = await open('new.yaml');
  expect(existsSync(inLab('new.yaml'))).toBe(false);
  await ask({ type: 'save', file: 'new.yaml', text: 'version: 1\n', over: null });
  expect(readFileSync(inLab('new.yaml'), 'utf8')).toBe('version: 1\n');
});
