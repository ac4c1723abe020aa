import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { defineDriver, defineSkill, loadMission, loadRig, startMission } from '../../index.ts';
import { Feed } from '../../inspector/server/feed.ts';
import { reportToFleet } from '../../inspector/server/fleet-report.ts';
import { serialise } from '../../inspector/server/serialise.ts';
import { feedOfRecording } from '../../inspector/server/show-recording.ts';
import { showRun } from '../../inspector/server/show-run.ts';
import { WIRE_VERSION } from '../../links/network/packets.ts';
import { topicsOf } from '../../links/network/topics.ts';
import { describePlan } from '../../runtime/describe-plan.ts';
import { replayRecording } from '../../verify/index.ts';
import { RosbridgeEmulator } from '../support/emulators/rosbridge.ts';
import { everyByteOf } from '../support/mcap.ts';
import { finish } from '../support/missions.ts';
import { checkout, folderWith, marsupial } from '../support/project.ts';

const SECRET = /hunter2|s3cr3t|80551234/;
/** The places where a secret shows, with the text around each. */
const leaksIn = (...texts) => texts.join('\n').match(new RegExp(`.{0,60}(${SECRET.source}).{0,20}`, 'g')) ?? [];

/** Every file of a folder, but for those that the test has written. */
const outputsIn = (folder) =>
  Promise.all(readdirSync(folder).flatMap((name) => (name.endsWith('.yaml') ? [] : everyByteOf(join(folder, name)))));

/** Runs with a recording, a checkpoint, the inspector's feed and a fleet's report, and gives all that they hold. */
async function runWatched(mission, options, meanwhile = (_run) => {}) {
  const folder = folderWith();
  const files = { record: join(folder, 'run.mcap'), checkpoint: join(folder, 'checkpoint') };
  const description = describePlan(mission.plan(options));
  const [feed, said] = [new Feed({ source: 'run', description }), []];
  feed.added$.subscribe((event) => said.push(serialise(event)));
  const topics = topicsOf('team');
  const watch = Buffer.from(JSON.stringify({ v: WIRE_VERSION, knows: [] }));
  const broker = {
    publish: (_, text) => said.push(text),
    subscribe(topic, hear) {
      if (topic === topics.watch) hear(watch, { retain: false });
      return () => {};
    },
  };
  const result = await finish(mission, { ...options, ...files }, (run) => {
    void showRun(feed, run);
    reportToFleet({ broker, topics, description, events: run.events, boot: '', here: [], warn: () => {} });
    meanwhile(run);
  });
  return { ...files, result, all: [JSON.stringify([result, feed.status]), ...said, ...(await outputsIn(folder))] };
}

test("a rosbridge URL's password and token are in nothing that a run writes, and it replays", async () => {
  const server = await RosbridgeEmulator.open();
  try {
    const folder = folderWith({ 'm.yaml': 'version: 1\ndo: { wait: 0.2 s }' });
    const url = `${server.url.replace('//', '//ann:hunter2@')}/?t=s3cr3t`;
    const flags = ['--rig', 'rosbridge', '--set', `url=${url}`, '--record', 'run.mcap', '--checkpoint', 'ck'];
    const { stdout, stderr } = await marsupial(['run', 'm.yaml', ...flags, '--json'], folder);
    const outputs = await outputsIn(folder);
    expect(outputs.join()).toContain('ws://ann:***@127.0.0.1');
    expect(leaksIn(stdout, stderr, ...outputs)).toEqual([]);
    expect(await replayRecording(join(folder, 'run.mcap'))).toMatchObject({ identical: true });
  } finally {
    await server.close();
  }
});

describe("a user's driver that tells all its settings", () => {
  let outlet: Record<string, () => void>;
  const given = [];
  const cloud = defineDriver({
    name: 'cloud',
    summary: '',
    settings: { url: z.string(), password: z.string(), key: z.coerce.string(), auth: z.string().default('basic') },
    devices: (settings) => ({ cloud: { kind: 'cloud', spec: settings } }),
    open(settings, it) {
      given.push(settings);
      const login = `${settings.password} (${encodeURIComponent(settings.password)}) and ${settings.key}`;
      outlet = { tell: () => it.publish('cloud', { from: settings.url, seen: 'http://shop/?item=7 is basic' }) };
      outlet.fail = () => it.fault(`${settings.url} refuses ${login}`);
      it.recover();
      return { close() {} };
    },
  });
  const read = defineSkill({ name: 'read', summary: '', reads: ['cloud'], run: (it) => it.cloud.samples$ });
  const RIG = {
    version: 1,
    use: [cloud],
    params: { host: 'desk', t: '', word: '', code: 0 },
    drivers: { cloud: { url: 'wss://$host/?t=$t', password: '$word', key: '$code' } },
  };
  const set = { host: 'lab', t: 's3cr3t-77', word: 'hunter2 @home', code: '80551234' };
  const missionOn = async (node) =>
    loadMission({ version: 1, use: [read], do: node }, { rig: await loadRig(RIG), set });

  test('gets its secrets, and they are nowhere else, while other URLs stay', async () => {
    const mission = await missionOn({ race: ['read', { wait: '1 h' }] });
    const { result, all, record } = await runWatched(mission, {}, (run) =>
      run.events.subscribe(({ type, name, phase }) => {
        if (type === 'task' && name === 'read' && phase === 'started') setTimeout(outlet.tell);
        if (type === 'sample') setTimeout(outlet.fail);
      }),
    );
    expect(given.at(-1)).toEqual({ url: 'wss://lab/?t=s3cr3t-77', password: set.word, key: set.code, auth: 'basic' });
    expect(result.reason).toContain('wss://lab/?t=*** refuses *** (***) and ***');
    expect(leaksIn(...all)).toEqual([]);
    expect(await everyByteOf(record)).toContain('http://shop/?item=7 is basic');
    const again = await loadMission({ version: 1, use: [read], do: { race: ['read', { wait: '1 h' }] } }, { rig: RIG });
    expect(await replayRecording(record, { mission: again })).toMatchObject({ identical: true, complete: true });
  });

  test('resumes once the secrets are given again, which the refusal asks for', async () => {
    const node = [{ wait: '20 ms' }, { log: 'half' }, { wait: '1 h' }];
    const { checkpoint, all } = await runWatched(await missionOn(node), {}, (run) =>
      run.events.subscribe(({ text }) => text === 'half' && run.suspend()),
    );
    expect(leaksIn(...all)).toEqual([]);
    const bare = await loadMission({ version: 1, use: [read], do: node }, { rig: RIG });
    expect(() => startMission(bare, { checkpoint, resume: true })).toThrow(/"t" held a secret.* --set t=/);
    const { host: _, ...secrets } = set;
    await finish(bare, { checkpoint, resume: true, set: { ...secrets, t: 'new' } }, (run) =>
      run.events.subscribe(({ type }) => type === 'task' && run.stop()),
    );
    expect(given.at(-1)).toMatchObject({ url: 'wss://lab/?t=new', password: set.word });
  });
});

test.each([
  ['ws://ann:$p@robot/', 'hunter2@a/b s3cr3t'],
  ['ws://ann:$p@robot/', 'hunter2#?s3cr3t'],
  ['ws://robot/?t=$p', 'hunter2&s3cr3t'],
  ['ws://robot/?token=$p', 'hunter2 is s3cr3t'],
  ['ws://robot/#$p', 'hunter2#s3cr3t'],
  ['ws://$p@robot/', 'hunter2:s3cr3t'],
])('in %s, no part of "%s" shows', async (url, p) => {
  const open = (settings, outlet) => outlet.fault(`No ${settings.url} today`) ?? { close() {} };
  const devices = () => ({ it: { kind: 'input' } });
  const use = [defineDriver({ name: 'far', summary: '', settings: { url: z.string() }, devices, open })];
  const rig = { version: 1, use, params: { p: '' }, drivers: { far: { url } } };
  const { result, all } = await runWatched(await loadMission({ version: 1, do: 'succeed' }, { rig }), { set: { p } });
  expect(result.reason).toMatch(/No ws:.*today/);
  // A user's name is no secret.
  expect(leaksIn(...all.map((text) => text.replaceAll('//hunter2:', '')))).toEqual([]);
});

describe("a mission's own secret", () => {
  const sent = [];
  const upload = defineSkill({
    name: 'upload',
    summary: '',
    inputs: { url: z.string() },
    run: ({ inputs, log }) => void (sent.push(inputs.url) && log(`To ${inputs.url}`)),
  });
  const missionWith = () =>
    loadMission({
      ...{ version: 1, use: [upload], params: { word: 'none', key: 'door', laps: 2 } },
      do: [{ set: { kept: 'http://ann:$word@desk/?page=2' } }, { wait: '2 s' }, { upload: { url: '$kept' } }],
    });
  const set = { word: 'hunter2', key: 'gate', laps: '3' };

  test('is hidden where it is spliced into a URL, and the run replays', async () => {
    const mission = await missionWith();
    const { result, all, record } = await runWatched(mission, { set });
    expect(sent.at(-1)).toBe('http://ann:hunter2@desk/?page=2');
    expect(result).toMatchObject({
      params: { word: '***', key: 'gate', laps: 3 },
      notes: ['To http://ann:***@desk/?page=2'],
    });
    expect(leaksIn(...all)).toEqual([]);
    expect(await replayRecording(record, { mission })).toMatchObject({ identical: true });
  });

  test('that the logic checks is in no file, and the run replays', async () => {
    const mission = await loadMission({
      ...{ version: 1, params: { password: 'hunter2' } },
      do: [{ receive: 'typed', into: 'typed' }, { condition: 'typed.word == password' }],
    });
    const typing = (word) => (run) => run.send('robot', 'typed', { word });
    const usual = await runWatched(mission, {}, typing('hunter2'));
    const given = await runWatched(mission, { set: { password: 's3cr3t' } }, typing('s3cr3t'));
    expect([usual.result.status, given.result.status]).toEqual(['success', 'success']);
    expect(leaksIn(...usual.all, ...given.all)).toEqual([]);
    expect(await replayRecording(usual.record, { mission })).toMatchObject({ identical: true });
    expect(await replayRecording(given.record, { mission })).toMatchObject({ identical: true });
    expect(await replayRecording(given.record, { mission, set: { password: 's3cr3t' } })).toMatchObject({
      identical: true,
    });
  });

  test('that the logic needs in full is asked for by a replay', async () => {
    const mission = await loadMission({
      version: 1,
      params: { password: 'none' },
      do: { condition: 'count(password) > 5' },
    });
    const { record } = await runWatched(mission, { set: { password: 'hunter2' } });
    expect((await replayRecording(record, { mission })).firstDifference.message).toMatch(/add --set password=/);
    expect(await replayRecording(record, { mission, set: { password: 'hunter2' } })).toMatchObject({ identical: true });
  });

  test('comes back to the blackboard on a resume, from what is given again', async () => {
    const mission = await missionWith();
    const { checkpoint, all } = await runWatched(mission, { set }, (run) =>
      run.events.subscribe(({ name, phase }) => name === 'wait' && phase === 'started' && run.suspend()),
    );
    expect(leaksIn(...all)).toEqual([]);
    sent.length = 0;
    await finish(mission, { checkpoint, resume: true, set: { word: 'hunter2' } });
    expect(sent).toEqual(['http://ann:hunter2@desk/?page=2']);
  });

  test('that an older checkpoint holds is used, and is gone from the next save', async () => {
    const checkpoint = join(folderWith(), 'checkpoint');
    copyFileSync(join(checkout, 'test/fixtures/release/upload.checkpoint'), checkpoint);
    const mission = await loadMission({
      ...{ version: 1, name: 'upload', params: { url: 'http://desk/' } },
      do: [{ set: { kept: '$url' } }, { wait: '2 s' }, { log: 'Sent to $kept' }],
    });
    const saved = [];
    const { notes } = await finish(mission, { checkpoint, resume: true }, (run) =>
      run.events.subscribe(({ type }) => type === 'note' && saved.push(readFileSync(checkpoint, 'utf8'))),
    );
    expect(notes).toEqual(['Sent to http://ann:***@desk/']);
    expect(leaksIn(...saved, readFileSync(checkpoint, 'utf8'))).toEqual([]);
  });

  test.concurrent('is not in the reports of trials', async () => {
    const folder = folderWith({
      'm.yaml': 'version: 1\nparams: { url: x, password: x }\ndo: { fail: No $url for $password }',
    });
    const flags = [
      '--set',
      'url=http://ann:hunter2@desk',
      '--sweep',
      'password=another,s3cr3t',
      '--junit',
      'a.xml',
      '--html',
      'a.html',
    ];
    const { stdout, stderr } = await marsupial(['trials', 'm.yaml', '--runs', '1', '--threads', '1', ...flags], folder);
    expect(stdout).toContain('No http://ann:***@desk for ***');
    expect(leaksIn(stdout, stderr, ...(await outputsIn(folder)))).toEqual([]);
  });
});

test('a recording of version 1 shows no secret in the inspector', () => {
  const url = 'ws://ann:hunter2@robot';
  const header = {
    version: 1,
    plan: { name: 'm', robots: [], params: { url } },
    source: { rig: { params: { token: 's3cr3t' } } },
  };
  const event = { t: 0, type: 'note', robot: 'a', path: '', text: `${url} refuses s3cr3t` };
  const { status, backlogs } = feedOfRecording({
    header,
    storyTexts: () => [JSON.stringify(event)],
    parse: JSON.parse,
  });
  expect(backlogs.sparse.reader()().texts).toEqual([expect.stringContaining('ws://ann:***@robot refuses ***')]);
  expect(leaksIn(JSON.stringify(status))).toEqual([]);
});

const MISTAKES = [
  ['url: http://ann:hunter2@robot', {}],
  [`url: ftp://ann:hunter2${'x'.repeat(200)}@robot`, {}],
  ['url: ws://ann:pa$hunter2@robot', {}],
  ['url: ws://robot\n    password: *hunter2', {}],
  ['url: ws://robot\n    password: |hunter2', {}],
  ['url: ws://robot\n    silence: $url', { url: 'ws://robot/?t=s3cr3t' }],
  ['url: ws://robot\n    silence: $password', { password: 'hunter2' }],
];
const rigWith = (line) => `version: 1\nparams: { url: x, password: x }\ndrivers:\n  rosbridge:\n    ${line}\n`;

test.each(MISTAKES)('the mistake in "%s" is told without its secret', async (line, set) => {
  const error = await loadRig(join(folderWith({ 'rig.yaml': rigWith(line) }), 'rig.yaml'), { set }).catch((it) => it);
  expect(error.name).toBe('InputError');
  expect(leaksIn(error.message, JSON.stringify(error.problems))).toEqual([]);
});

test.concurrent.each([[[]], [['--json']]])('check %j quotes no secret', async (flags) => {
  const rigs = MISTAKES.slice(0, 5).map(([line], index) => [`${index}.yaml`, rigWith(line)]);
  const files = [...rigs.map(([name]) => name), 'ws://ann:hunter2@robot'];
  const { code, stdout, stderr } = await marsupial(['check', ...files, ...flags], folderWith(Object.fromEntries(rigs)));
  expect([code, leaksIn(stdout, stderr)]).toEqual([2, []]);
});
