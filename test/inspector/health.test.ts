import { Subject } from 'rxjs';
import { healthOf } from '../../inspector/health/health.ts';
import { missionFrom, runSaving } from '../support/checkpoints.ts';

const planOf = async (robot) => (await missionFrom({ robots: { [robot]: { model: 'rover', do: 'wait' } } })).plan();
const read = async (health, path) => (await health.routes.get(path)()).body;

test('a robot is unwell while it is lost', async () => {
  const [health, events] = [healthOf(await planOf('ada'), ['ada']), new Subject()];
  health.watch({ events, diskProblems: [] }, undefined);
  const problemsWhen = async (lost) => {
    events.next({ type: 'sample', t: 1, robot: 'ada', sensor: 'pose', value: { lost }, derived: true });
    return JSON.parse(await read(health, '/health')).problems;
  };
  expect([await problemsWhen(true), await problemsWhen(false)]).toEqual([['ada does not know where it is'], []]);
});

test('a run is unwell while its checkpoint cannot be saved', async () => {
  const mission = await missionFrom({ do: { wait: 1 } });
  const health = healthOf(mission.plan(), ['robot']);
  const writeNow = () => {
    throw new Error('the disk is full');
  };
  await runSaving(mission, { disk: { writeNow }, meanwhile: (run) => health.watch(run, undefined) });
  expect(JSON.parse(await read(health, '/health')).problems).toContain('The checkpoint cannot be saved');
});

test('the devices that a reload takes away leave the metrics', async () => {
  const health = healthOf(await planOf('ada'), ['ada']);
  expect(await read(health, '/metrics')).toContain('marsupial_device_up{robot="ada"');
  health.follow(await planOf('bo'), ['bo']);
  expect(await read(health, '/metrics')).not.toContain('"ada"');
});
