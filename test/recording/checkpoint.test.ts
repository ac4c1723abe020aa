import { mkdirSync, readFileSync, rmdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, loadRig, startMission } from '../../index.ts';
import { openCheckpointFile } from '../../recording/checkpoint/file.ts';
import { openSimulatedSite } from '../../runtime/simulated-site.ts';
import { runSaving } from '../support/checkpoints.ts';
import { finish, IN_THE_YARD, missionOf } from '../support/missions.ts';
import { folderWith } from '../support/project.ts';

const MISSION = `version: 1
use: [./pause.yaml]
params: { dose: { between: [1, 1000] }, ward: east }
do:
  - set: { note: { text: "${'a long note '.repeat(20)}", ward: $ward, last: 1 } }
  - log: first
  - pause
  - log: $dose $note.ward
`;
const PAUSE = 'id: pause\ninitial: a\nstates: { a: { after: { 5000: b } }, b: { type: final } }\n';
/** In two code points, which a reader that tidies text would join. */
const WARD = 'cafe\u0301';

const missionWith = (text = MISSION, pause = PAUSE) => missionOf(text, { 'pause.yaml': pause });

async function unfinished() {
  const checkpoint = join(folderWith(), 'saved');
  const suspend = (run) => run.events.subscribe(({ type }) => type === 'state' && run.suspend());
  const { params } = await finish(await missionWith(), { checkpoint, seed: 7, set: { ward: WARD } }, suspend);
  return { checkpoint, params, text: readFileSync(checkpoint, 'utf8') };
}

async function expectRefusal(mission, options, message) {
  const before = readFileSync(options.checkpoint);
  const error = await finish(mission, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
  expect(readFileSync(options.checkpoint).equals(before)).toBe(true);
}

test('a mission that was moved and has gained a comment and CRLF resumes, with its seed and params', async () => {
  const { checkpoint, params } = await unfinished();
  const mission = await missionWith(`# A comment\n${MISSION}`.replaceAll('\n', '\r\n'), `# Another\n${PAUSE}`);
  const { status, seed, notes, ...result } = await finish(mission, { checkpoint, resume: true });
  expect([status, seed, result.params]).toEqual(['success', 7, params]);
  expect(notes).toEqual([expect.stringMatching(/^[\d.]+ caf/)]);
});

test.each([
  ['a step', MISSION.replace('log: first', 'log: other'), PAUSE],
  ['the end of a long value', MISSION.replace('last: 1', 'last: 2'), PAUSE],
  ['a decorator', MISSION.replace('- pause', '- { machine: pause, retry: 2 }'), PAUSE],
  ['its timeout', `${MISSION}timeout: 1 h\n`, PAUSE],
  ['a machine that it uses', MISSION, PAUSE.replace('5000', '6000')],
])('a resume knows that the mission has changed in %s, and repeats no step', async (_, text, pause) => {
  const { checkpoint } = await unfinished();
  let changes: string[] | undefined;
  const note = (run) => (changes = run.checkpoint.changes);
  const { status, notes } = await finish(await missionWith(text, pause), { checkpoint, resume: true }, note);
  expect([status, notes]).toEqual(['success', [expect.stringMatching(/^[\d.]+ caf/)]]);
  expect(changes.includes('robot: sequence/pause starts afresh')).toBe(pause !== PAUSE);
});

test.each([
  [{ resume: true, seed: 8 }, /of seed 7, not 8/],
  [{}, /unfinished here.*Add --resume/],
])('an unfinished checkpoint is refused with %j', async (options, message) => {
  await expectRefusal(await missionWith(), { ...options, checkpoint: (await unfinished()).checkpoint }, message);
});

test('a checkpoint that is cut short, or has a bit flipped, is refused', async () => {
  const [{ checkpoint, text }, mission] = [await unfinished(), await missionWith()];
  for (let at = 0; at < text.length - 1; at += 53) {
    const flipped = Buffer.from(text);
    flipped[at] ^= 1;
    for (const damaged of [text.slice(0, at), flipped]) {
      writeFileSync(checkpoint, damaged);
      await expectRefusal(mission, { checkpoint, resume: true }, /damaged|format version/);
    }
  }
});

test('a later format, and a file that is something else, are refused', async () => {
  const [{ checkpoint, text }, mission] = [await unfinished(), await missionWith()];
  writeFileSync(checkpoint, text.replace('"version":1', '"version":2'));
  await expectRefusal(mission, { checkpoint, resume: true }, /format version 2, not 1/);
  await expectRefusal(mission, { checkpoint: mission.file }, /not a checkpoint/);
});

test('a checkpoint that was copied through Windows still resumes', async () => {
  const { checkpoint, text } = await unfinished();
  writeFileSync(checkpoint, Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'));
  expect((await finish(await missionWith(), { checkpoint, resume: true })).status).toBe('success');
});

test('a checkpoint of a simulation is refused on real robots', async () => {
  const site = async (context) => ({ ...(await openSimulatedSite(context)), isReal: true });
  const resumed = runSaving(await missionWith(), { from: (await unfinished()).text, site });
  await expect(resumed).rejects.toThrow(/in simulation, not of robot in real time/);
});

test('a mission on a rig resumes there, also on another port, and not in simulation', async () => {
  const rig = { version: 1, params: { port: 'first' }, simulated: 'all' };
  const steps = 'do: [log: first, wait: 0.3 s, { log: last, at-most-once: true }]';
  const [checkpoint, mission] = [join(folderWith(), 'saved'), await missionOf(`${IN_THE_YARD}${steps}`)];
  const suspend = (run) => run.events.subscribe(({ type, t }) => type === 'tick' && t > 0 && run.suspend());
  const options = { checkpoint, resume: true, rig: await loadRig(rig) };
  expect((await finish(mission, options, suspend)).notes).toEqual(['first']);
  await expectRefusal(mission, { checkpoint, resume: true }, /on a rig/);
  const resumed = await finish(mission, { ...options, set: { port: 'second' } });
  expect(resumed).toMatchObject({ status: 'success', notes: ['last'] });
});

test('resuming a finished mission repeats nothing, and without resume it runs anew', async () => {
  const [checkpoint, mission] = [join(folderWith(), 'saved'), await missionWith()];
  const first = await finish(mission, { checkpoint, resume: true });
  const again = await finish(mission, { checkpoint, resume: true });
  expect(again).toMatchObject({ status: 'success', seconds: first.seconds, events: [] });
  expect((await finish(mission, { checkpoint })).notes).toEqual(first.notes);
});

test('two runs cannot share a checkpoint, even through a link', async () => {
  const [{ checkpoint }, mission] = [await unfinished(), await missionWith()];
  symlinkSync(checkpoint, `${checkpoint}-link`);
  const run = startMission(mission, { checkpoint, resume: true });
  expect(() => startMission(mission, { checkpoint: `${checkpoint}-link`, resume: true })).toThrow(/Another run/);
  await run.done;
});

test.each(['', 'missing/saved'])('a path where no file can be kept is refused: %j', async (name) => {
  const mission = await missionWith();
  expect(() => startMission(mission, { checkpoint: join(folderWith(), name) })).toThrow(
    /is a folder|folder .*exist|no folder/,
  );
});

test.each(['write', 'writeNow'])('a %s that fails leaves the earlier text', async (write) => {
  const path = join(folderWith(), 'saved');
  const file = openCheckpointFile(path);
  await file[write]('old');
  mkdirSync(`${path}.tmp`);
  await expect(async () => file[write]('new')).rejects.toThrow(/EISDIR/);
  expect(file.read()).toBe('old');
  rmdirSync(`${path}.tmp`);
  await file[write]('new');
  expect(file.read()).toBe('new');
  file.release();
});
