import { eventually, serving, viewerOf } from '../support/inspector.ts';
import { folderWith, marsupial } from '../support/project.ts';

const folder = folderWith({
  'brief.yaml': 'version: 1\ndo: { wait: 0.5 s }\n',
  'notes.mcap': 'not a recording',
});
const run = (...flags) => serving(['run', 'brief.yaml', '--json', ...flags], { cwd: folder });

test('with no terminal and no viewer, an inspected run keeps real time, prints only JSON and exits', async () => {
  const { code, stdout, stderr } = await (await run('--inspect', '0')).ended;
  const addresses = /^Inspector: (http:\/\/127\.0\.0\.1:\d+\/)\nFor a phone: \1operator\n$/;
  expect([code, stderr]).toEqual([0, expect.stringMatching(addresses)]);
  expect(JSON.parse(stdout).wallSeconds).toBeGreaterThan(0.45);
});

test('a paused run waits for the page, which is told how it ended before the server goes', async () => {
  const { url, ended } = await run('--inspect', '0', '--paused');
  const viewer = await viewerOf(url);
  await eventually(() => expect(viewer.status.control.isPaused).toBe(true));
  viewer.ask({ type: 'command', command: { type: 'resume' } });
  expect((await ended).code).toBe(0);
  await eventually(() => expect(viewer.status.ending).toEqual({ status: 'success' }));
  expect(viewer.events.filter(({ type }) => type === 'node').map(({ status }) => status)).toEqual([
    'running',
    'success',
  ]);
});

test('a port that is taken, or is no port, is refused before anything runs', async () => {
  const { url, child, ended } = await serving(['inspect', '--port', '0']);
  const taken = await marsupial(['run', 'brief.yaml', '--inspect', new URL(url).port], folder);
  expect(taken).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining('the port is in use') });
  const misplaced = await marsupial(['run', '--inspect', 'brief.yaml'], folder);
  expect(misplaced).toMatchObject({ code: 2, stderr: expect.stringContaining('A mission goes first') });
  child.kill('SIGINT');
  expect((await ended).code).toBe(0);
});

test('a file that is no recording gets a message, and no server', async () => {
  const { code, stderr } = await marsupial(['inspect', 'notes.mcap'], folder);
  expect([code, stderr]).toEqual([2, expect.stringMatching(/^notes.mcap:1:1: error: [^\n]*\n$/)]);
});
