import { mkdirSync, readdirSync, rmdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { clearStop, defineDriver, defineSkill, loadRig, startMission } from '../../index.ts';
import { Checkpoint } from '../../runtime/checkpoint/checkpoint.ts';
import { Run } from '../../runtime/run.ts';
import { missionFrom } from '../support/checkpoints.ts';
import { finish } from '../support/missions.ts';
import { folderWith } from '../support/project.ts';

const STEPS = { do: [{ log: 'first' }, { wait: 5 }, { log: 'second' }] };
const newPath = () => join(folderWith(), 'saved');
const at = (seconds, act) => (run) =>
  run.events.subscribe(({ t, type, path }) => type === 'tick' && path === '' && t === seconds && act(run));

test.each([
  ['a call', (run) => run.emergencyStop('the door')],
  ["the inspector's command", (run) => run.command({ type: 'emergency-stop', reason: 'the door' })],
  ['an uncaught error', (run) => run.abort({ status: 'failure', reason: 'the door' })],
  ['a stop that follows a signal', (run) => run.suspend() && run.emergencyStop('the door')],
])('after %s the progress is kept, and nothing runs until the stop is cleared', async (_, stop) => {
  const [checkpoint, mission] = [newPath(), await missionFrom(STEPS)];
  await finish(mission, { checkpoint }, at(2, stop));
  for (const resume of [true, false])
    expect(() => startMission(mission, { checkpoint, resume })).toThrow(/the door.*stop --clear --checkpoint/);
  expect([clearStop(checkpoint), clearStop(checkpoint)]).toEqual(['the door', undefined]);
  expect(await finish(mission, { checkpoint, resume: true })).toMatchObject({
    status: 'success',
    seconds: 5,
    notes: ['second'],
  });
  expect(readdirSync(dirname(checkpoint)).sort()).toEqual(['saved', 'saved.lock']);
});

test('a step that ends just after an emergency stop is neither a success nor saved as done', async () => {
  let stop = () => void run.emergencyStop();
  const pour = defineSkill({ name: 'pour', summary: '', run: () => stop() });
  const [checkpoint, mission] = [newPath(), await missionFrom({ use: pour, do: [{ wait: 1 }, 'pour'] })];
  const run = startMission(mission, { checkpoint });
  expect((await run.done).status).toBe('stopped');
  let poured = 0;
  stop = () => void poured++;
  clearStop(checkpoint);
  await finish(mission, { checkpoint, resume: true });
  expect(poured).toBe(1);
});

test("a run that is stopped before its first step does not pass off the last run's result", async () => {
  const [checkpoint, mission] = [newPath(), await missionFrom(STEPS)];
  await finish(mission, { checkpoint });
  await finish(mission, { checkpoint }, (run) => void run.emergencyStop());
  clearStop(checkpoint);
  expect((await finish(mission, { checkpoint, resume: true })).notes).toEqual(['first', 'second']);
});

test('clearing needs a checkpoint that no run is using', async () => {
  const checkpoint = newPath();
  expect(() => clearStop(checkpoint)).toThrow('no such checkpoint');
  const run = startMission(await missionFrom(STEPS), { checkpoint });
  run.emergencyStop();
  expect(() => clearStop(checkpoint)).toThrow('Another run');
  await run.done;
});

test("a stop in a team is cleared by that team's next clearing, and by no other", async () => {
  const [path, mission] = [newPath(), await missionFrom(STEPS)];
  const joined = (team, clearance) => {
    const checkpoint = new Checkpoint({ path, resume: true, isInTeam: true, onWarning() {} });
    try {
      checkpoint.join(team, () => clearance);
    } catch (error) {
      checkpoint.release();
      throw error;
    }
    return new Run(checkpoint.admit(mission.plan()), { checkpoint });
  };
  await joined('ward', 'a').emergencyStop();
  expect(() => startMission(mission, { checkpoint: path, resume: true })).toThrow('nobody has cleared');
  for (const [team, clearance] of [
    ['ward', 'a'],
    ['ward', undefined],
    ['yard', 'b'],
  ])
    expect(() => joined(team, clearance)).toThrow('nobody has cleared');
  expect((await joined('ward', 'b').done).status).toBe('success');
});

test.each([
  ['for good', () => undefined, /could last be saved.*stop --clear/],
  ['for a while', rmdirSync, undefined],
])('saves that fail %s', async (_, mend, refusal) => {
  const [path, mission] = [newPath(), await missionFrom(STEPS)];
  const checkpoint = new Checkpoint({ path, onWarning: (text) => text.includes('cannot') && mend(`${path}.tmp`) });
  mkdirSync(`${path}.tmp`);
  await new Run(checkpoint.admit(mission.plan()), { checkpoint }).done;
  const resume = () => new Checkpoint({ path, resume: true, onWarning() {} }).release();
  if (refusal) expect(resume).toThrow(refusal);
  else expect(resume).not.toThrow();
});

test('a driver that does not start leaves the checkpoint to be resumed', async () => {
  let isPlugged = false;
  const open = (_, outlet) => {
    if (isPlugged) outlet.recover();
    else outlet.fault('Unplugged.');
    return { close() {} };
  };
  const use = defineDriver({ name: 'late', summary: '', devices: () => ({ dial: { kind: 'input' } }), open });
  const rig = await loadRig({ version: 1, stopKey: false, use, drivers: { late: {} } });
  const [mission, options] = [await missionFrom({ do: { log: 'work' } }), { rig, checkpoint: newPath(), resume: true }];
  expect((await finish(mission, options)).reason).toMatch('did not start');
  isPlugged = true;
  const again = await finish(mission, options);
  expect([again.reason, again.notes]).toEqual([undefined, ['work']]);
});
