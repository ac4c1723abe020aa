import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { BehaviorSubject } from 'rxjs';
import { createRandom } from '../../../core/kernel/random.ts';
import { missionFrom } from '../../support/checkpoints.ts';
import { Processes } from '../../support/processes.ts';
import { describeWithPrograms } from '../../support/programs.ts';
import { missionFile, onlooker, PATIENCE, start, startBroker, until } from '../../support/team.ts';
import { mostIn, reportsOf, use } from './support.ts';

const GOOD_LINK = { loss: 0, doubling: 0, delay: 0.05 };

/** Separate runs on one virtual time. `desk` is the coordinator. */
async function teamOf(steps, { link = GOOD_LINK, seed = 1, watch = (_event, _name) => {} } = {}) {
  const robots = Object.entries(steps).map(([name, step]) => [name, { do: step }]);
  const mission = await missionFrom({
    ...{ shared: { lift: { at: { x: 0, y: 0 }, radius: 1 } }, team: { lostAfter: 1 } },
    robots: { desk: {}, ...Object.fromEntries(robots) },
  });
  const events = [];
  const hear = (event, name) => {
    events.push(event);
    watch(event, name);
  };
  const team = new Processes({ mission, link, random: createRandom(seed), watch: hear });
  return Object.assign(team, {
    events,
    lift: () => reportsOf(events, 'lift').at(-1),
    hasSaid: (robot, text) => events.some((event) => event.robot === robot && event.text === text),
    release: (robot) => team.send({ from: 'operator', to: 'desk', event: 'has-left', data: { robot } }),
    async runFor(seconds) {
      for (const end = team.now + seconds; team.now < end && team.running.size > 0; ) await team.step();
    },
  });
}

const startAll = (team, ...names) => ['desk', ...names].map((name) => team.start(name));
const later = (seconds, step) => [{ wait: seconds }, step];

test(
  'a kill and resume of any one process, over a bad link, lets no two in and leaves none out',
  async () => {
    const loop = { ...use('lift', 0.3), repeat: 2 };
    const kills = fc.record({
      seed: fc.nat(),
      victim: fc.constantFrom('desk', 'a', 'b'),
      after: fc.nat(120),
      downFor: fc.nat(2),
    });
    const play = async ({ seed, victim, after, downFor }) => {
      let [count, backAt] = [0, Number.POSITIVE_INFINITY];
      const watch = ({ type }, name) => {
        if (name !== victim || type === 'tick' || count++ !== after) return;
        team.kill(victim);
        backAt = team.now + downFor;
      };
      const team = await teamOf(
        { a: loop, b: loop, c: loop },
        { seed, watch, link: { loss: 0.2, doubling: 0.2, delay: 0.3 } },
      );
      startAll(team, 'a', 'b', 'c');
      while (team.endings.size < 4 && team.now < 90) {
        await team.step();
        if (team.now >= backAt && !team.running.has(victim) && !team.endings.has(victim)) team.start(victim);
      }
      await team.close();
      expect([[...team.endings.values()].join(), mostIn(team.events, 'lift')]).toEqual([
        'success,success,success,success',
        1,
      ]);
    };
    await fc.assert(fc.asyncProperty(kills, play), { numRuns: Number(process.env.FC_RUNS ?? 8), endOnFailure: true });
  },
  PATIENCE,
);

test('a dead holder keeps others out until the operator releases it, and must ask again when it is resumed', async () => {
  const team = await teamOf({ a: use('lift', 3), b: later(1, use('lift', 3)) });
  startAll(team, 'a', 'b');
  await team.runFor(2);
  team.kill('a');
  await team.runFor(12);
  expect(team.lift()).toMatchObject({ holders: ['a'], waiting: ['b'], lost: ['a'] });
  team.release('a');
  await team.runFor(0.5);
  team.start('a');
  await team.runFor(2);
  expect(team.lift()).toMatchObject({ holders: ['b'], waiting: ['a'], lost: [] });
  await team.runFor(10);
  expect(team.endings.size).toBe(3);
});

test('the coordinator stays for a dead robot, until the operator releases that', async () => {
  const team = await teamOf({ a: { wait: 60 }, b: use('lift') });
  startAll(team, 'a', 'b');
  await team.runFor(1);
  team.kill('a');
  await team.runFor(4);
  expect(team.events.filter(({ type }) => type === 'end')).toHaveLength(1);
  team.release('a');
  await team.runFor(1);
  expect(team.events.filter(({ type }) => type === 'end').map(({ status }) => status)).toEqual(['success', 'success']);
  await team.close();
});

test('a lost robot has what lies at the places that it guesses, for as long as it guesses them', async () => {
  const samples$ = new BehaviorSubject<object>({ x: 5, y: 0, heading: 0 });
  const team = await teamOf({ a: { wait: 60 } });
  team.start('a', { devices: { pose: { kind: 'pose', samples$ } } });
  startAll(team);
  const holdersWith = async (...guesses) => {
    samples$.next({ x: 5, y: 0, heading: 0, lost: true, guesses });
    await team.runFor(1);
    return team.lift().holders;
  };
  await team.runFor(1);
  expect(await holdersWith({ x: 9, y: 0, heading: 0 }, { x: 0, y: 0, heading: 0 })).toEqual(['a']);
  expect(await holdersWith({ x: 9, y: 0, heading: 0 })).toEqual([]);
  await team.close();
});

test('a robot that starts afresh and lost keeps what it was last inside', async () => {
  const posed = (pose) => ({ afresh: true, devices: { pose: { kind: 'pose', samples$: new BehaviorSubject(pose) } } });
  const team = await teamOf({ a: { wait: 60 } });
  team.start('a', posed({ x: 0, y: 0, heading: 0 }));
  startAll(team);
  await team.runFor(1);
  team.kill('a');
  team.start('a', posed({ x: 5, y: 0, heading: 0, lost: true }));
  await team.runFor(2);
  expect(team.lift()).toMatchObject({ holders: ['a'], lost: [] });
  await team.close();
});

test('a holder that is cut off and released has its step fail when it is back', async () => {
  let isCut = false;
  const link = { ...GOOD_LINK, isCut: ({ from, to }) => isCut && [from, to].includes('a') };
  const team = await teamOf({ a: use('lift', 60), b: { wait: 60 } }, { link });
  startAll(team, 'a', 'b');
  await team.runFor(1);
  isCut = true;
  team.release('a');
  await team.runFor(2);
  isCut = false;
  await team.runFor(5);
  expect(team.events.find(({ type }) => type === 'end').reason).toMatch(/the operator has released what it held/);
  await team.close();
});

test('a robot that dies in the queue is passed over', async () => {
  const team = await teamOf({ a: use('lift', 4), b: later(1, use('lift')), c: later(2, use('lift')) });
  startAll(team, 'a', 'b', 'c');
  await team.runFor(2);
  team.kill('b');
  await team.runFor(6);
  expect(team.endings.get('c')).toBe('success');
  await team.close();
});

test('a coordinator that starts afresh grants nothing until every robot has said what it has', async () => {
  const team = await teamOf({ a: use('lift', 60), b: later(1, use('lift')) });
  startAll(team, 'a', 'b');
  await team.runFor(2);
  for (const name of ['a', 'desk']) team.kill(name);
  team.start('desk', { afresh: true });
  await team.runFor(13);
  expect(team.hasSaid('b', 'in lift')).toBe(false);
  team.release('a');
  await team.runFor(1);
  expect(team.hasSaid('b', 'in lift')).toBe(true);
  await team.close();
});

test('a robot that starts afresh inside has the thing, until a pose that it trusts is outside', async () => {
  const samples$ = new BehaviorSubject({ x: 0, y: 0, heading: 0 });
  const team = await teamOf({ a: { wait: 60 }, b: use('lift') });
  team.start('a', { devices: { pose: { kind: 'pose', samples$ } } });
  startAll(team, 'b');
  await team.runFor(1);
  samples$.next({ x: 5, y: 0, heading: 0, lost: true });
  await team.runFor(1);
  expect(team.lift()).toMatchObject({ holders: ['a'], waiting: ['b'] });
  samples$.next({ x: 5, y: 0, heading: 0, lost: false });
  await team.runFor(1);
  expect(team.hasSaid('b', 'in lift')).toBe(true);
  await team.close();
});

describeWithPrograms('mosquitto')('on Mosquitto', () => {
  test(
    'the broker shows who holds and waits, through kills of the holder and the coordinator, and a release',
    async () => {
      const broker = await startBroker('mosquitto');
      const { heard } = await onlooker(broker);
      const file = missionFile(`
shared: { lift: {} }
robots:
  desk: {}
  first: { do: { hold: lift, do: [{ send: go, to: second, confirmed: true }, wait: 1 h] } }
  second: { do: [receive: go, { hold: lift, log: riding }] }`);
      const command = (...words) => start([...words, '--broker', broker.url]);
      const run = (name) => command('run', file, '--as', name, '--checkpoint', join(dirname(file), name), '--resume');
      const status = () => JSON.parse(heard.findLast(({ topic }) => topic === 'marsupial/team/shared')?.text ?? '{}');
      const [desk, first, second] = ['desk', 'first', 'second'].map(run);
      await second.says(/it waits for lift, held by first/);
      await command('release', file, 'first').says(/first is running/);

      await Promise.all([first.kill(), desk.kill()]);
      const resumed = run('desk');
      await until(() => status().lost?.includes('first'));
      expect(status().things).toEqual({ lift: { capacity: 1, holders: ['first'], waiting: ['second'] } });
      expect(second.output).not.toMatch(/ riding/);
      await command('release', file, 'first').says(/Released from first: lift/);
      expect(await second.ended).toBe(0);
      await resumed.kill();
    },
    PATIENCE,
  );
});
