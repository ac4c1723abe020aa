import { TeamStory } from '../../cli/narration.ts';
import { startMission } from '../../index.ts';
import { finish, IN_THE_YARD, missionOf } from '../support/missions.ts';

const told = (events, story = new TeamStory(['robot'])) => events.flatMap((event) => story.tell(event)[1] ?? []);

async function toldOf(tree) {
  const calendar = 'calendar: { start: 2027-01-04 08:00, zone: Asia/Tokyo }';
  const run = await finish(await missionOf(`version: 1\n${calendar}\nperiod: 10 s\ndo: ${tree}`), { for: '25 min' });
  expect(run).toMatchObject({ status: 'success', seconds: 1500 });
  return told(run.events);
}

test('the terminal tells of a fault and of its end', () => {
  const faults = ['unplugged', null].map((reason) => ({ type: 'fault', robot: 'robot', device: 'probe', reason }));
  expect(told(faults)).toEqual(['warning: probe has failed: unplugged', 'probe works again']);
});

test('the terminal tells how jobs end, and of those that a tree submits in vain', async () => {
  const jobs = ['{ type: good }', '{ id: 1, type: good }', '{ id: 1, type: good }', '{ id: 2, type: bad }'];
  const sends = jobs.map((job) => `{ send: submit-job, to: robot, data: ${job} }, wait: 1 s`);
  const types = '{ good: { needsGoal: false }, bad: { needsGoal: false } }';
  const scheduler = `scheduler: { actions: { good: succeed, bad: { fail: no water } }, jobs: { types: ${types} } }`;
  expect(
    (await toldOf(`{ parallel: [${scheduler}, [${sends}, { send: query-job, to: robot, data: { id: 1 } }]] }`)).filter(
      (line) => line.includes('job '),
    ),
  ).toEqual([
    expect.stringMatching(/^warning: a job is refused: A job needs an "id"/),
    'job 1 is done',
    'warning: job 1 is not queued again: its id is known',
    'warning: job 2 has failed: no water',
  ]);
});

test('a long wait for the calendar is told once, with its zone', async () => {
  expect(await toldOf('{ log: round, at: "08:10", every: 10 min }')).toEqual([
    'it waits until 2027-01-04 08:10:00 (Asia/Tokyo)',
    'round',
    'it waits until 2027-01-04 08:20:00 (Asia/Tokyo)',
    'round',
    'it waits until 2027-01-04 08:30:00 (Asia/Tokyo)',
  ]);
});

test('`for` must be a duration', async () => {
  const mission = await missionOf(`${IN_THE_YARD}do: wait`);
  expect(() => startMission(mission, { for: '3 m' })).toThrow(/Bad "for"/);
});
