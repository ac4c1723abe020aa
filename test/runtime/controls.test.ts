import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { filter, firstValueFrom } from 'rxjs';
import { loadMission } from '../../language/load-mission.ts';
import { Run } from '../../runtime/run.ts';
import { openSimulatedSite } from '../../runtime/simulated-site.ts';
import { IN_THE_YARD, missionOf } from '../support/missions.ts';

const THREE_WAITS = `version: 1
do:
  - { wait: 1 s, name: first }
  - { wait: 1 s, name: second }
  - { wait: 1 s, name: third }
`;
const LIGHTS = JSON.stringify({
  id: 'lights',
  initial: 'off',
  states: {
    off: { after: { 1000: 'on' } },
    on: { initial: 'dim', states: { dim: { after: { 1000: 'bright' } }, bright: {} }, after: { 3000: 'out' } },
    out: { type: 'final' },
  },
});

const runs = [];
// A test that fails may leave its run paused, which would keep Jest from ending.
afterEach(() => Promise.all(runs.splice(0).map((run) => run.emergencyStop())));

async function start(text, others = {}, options = {}) {
  const run = new Run((await missionOf(text, others)).plan(), options);
  runs.push(run);
  const events = [];
  run.events.subscribe((event) => events.push(event));
  const ticked = firstValueFrom(run.events.pipe(filter(({ type }) => type === 'tick')), { defaultValue: undefined });
  /** The run's time after more turns of the event loop than one at full speed needs to go on. */
  const settled = async () => {
    await ticked;
    for (let turn = 0; turn < 100; turn++) await nextTurn();
    return events.at(-1).t;
  };
  const paused = async () => {
    const state = await firstValueFrom(run.control$.pipe(filter(({ isPaused }) => isPaused)));
    return { ...state, t: await settled() };
  };
  return { run, events, paused, settled };
}

test('a paused run holds its clock, and ends as it would have when resumed', async () => {
  const { run, paused } = await start(THREE_WAITS);
  run.command({ type: 'pause' });
  expect(await paused()).toEqual({ isPaused: true, speed: 'max', breakpoints: [], t: 0 });
  run.command({ type: 'resume' });
  expect(await run.done).toMatchObject({ status: 'success', seconds: 3 });
});

test('each step goes to the next change of a node', async () => {
  const { run, paused } = await start(THREE_WAITS);
  run.pause();
  await paused();
  for (const t of [1, 2]) {
    run.command({ type: 'step' });
    expect((await paused()).t).toBe(t);
  }
  run.command({ type: 'step' });
  expect((await run.done).status).toBe('success');
});

test('a breakpoint pauses when its node is entered, and not when it ends', async () => {
  const { run, paused } = await start(THREE_WAITS);
  const point = { robot: 'robot', path: 'sequence/second' };
  run.command({ type: 'breakpoints', breakpoints: [point] });
  expect(await paused()).toMatchObject({ t: 1, hit: point });
  run.resume();
  expect((await run.done).status).toBe('success');
});

test('a breakpoint on an outer state pauses once, though its inner states change', async () => {
  const { run, paused } = await start('version: 1\nuse: [lights.json]\ndo: lights', { 'lights.json': LIGHTS });
  const point = { robot: 'robot', path: 'lights', state: 'on' };
  run.command({ type: 'breakpoints', breakpoints: [point] });
  expect(await paused()).toMatchObject({ t: 1, hit: point });
  run.resume();
  expect(await run.done).toMatchObject({ status: 'success', seconds: 4 });
});

test('a slow run can be sped up', async () => {
  const { run, settled } = await start(THREE_WAITS, {}, { speed: 1e-6 });
  expect(await settled()).toBe(0);
  run.command({ type: 'speed', speed: 'max' });
  expect((await run.done).seconds).toBe(3);
});

test('forcing a running skill halts it and stops its motors, and the tree goes on', async () => {
  const { run, events } = await start(`${IN_THE_YARD}do: [drive: 2 m, wait: 1 s]`);
  run.events.subscribe(({ type, t }) => {
    if (type === 'tick' && t === 1)
      run.command({ type: 'force', robot: 'robot', path: 'sequence/drive', result: 'success' });
  });
  expect(await run.done).toMatchObject({ status: 'success', seconds: 2 });
  expect(events).toContainEqual(expect.objectContaining({ type: 'task', name: 'drive', phase: 'halted', t: 1 }));
  expect(events).toContainEqual({ type: 'stop', robot: 'robot', actuator: 'base', cause: 'release', t: 1 });
});

test('a leaf that is forced before its turn never starts, and is forced only once', async () => {
  const { run, events } = await start(THREE_WAITS.replace('do:', 'do:\n retry: 2\n sequence:'));
  run.command({ type: 'force', robot: 'robot', path: 'sequence/second', result: 'failure' });
  expect(await run.done).toMatchObject({ status: 'success', seconds: 4 });
  const second = events.filter(({ name, path }) => path === 'sequence/second' && name === 'wait');
  expect(second[0]).toMatchObject({ type: 'node', t: 1, status: 'failure', reason: 'the operator forced it to fail' });
});

test('a force that waits is reported, and can be taken back', async () => {
  const { run, events } = await start(THREE_WAITS);
  for (const result of ['failure', null])
    run.command({ type: 'force', robot: 'robot', path: 'sequence/third', result });
  expect(await run.done).toMatchObject({ status: 'success', seconds: 3 });
  const reports = events.filter(({ name }) => name === 'forced leaves');
  expect(reports.map(({ value }) => value)).toEqual([{ 'sequence/third': 'failure' }, {}]);
});

test('a leaf of a clean-up can be forced', async () => {
  const { run } = await start('version: 1\ndo: { wait: 1 s, finally: { wait: 9 s } }');
  const { path } = await firstValueFrom(
    run.events.pipe(filter(({ type, path }) => type === 'node' && /finally/.test(path))),
  );
  run.command({ type: 'force', robot: 'robot', path, result: 'success' });
  expect(await run.done).toMatchObject({ status: 'success', seconds: 1 });
});

test('an event sent to a paused run arrives at once, and every command is on the log', async () => {
  const { run, events, paused } = await start('version: 1\ndo: [receive: go, wait: 1 s]');
  const commands = [{ type: 'pause' }, { type: 'send', robot: 'robot', event: 'go', data: 7 }, { type: 'resume' }];
  for (const command of commands) {
    run.command(command);
    if (command.type !== 'resume') await paused();
  }
  expect(await run.done).toMatchObject({ status: 'success', seconds: 1 });
  expect(events.flatMap((event) => (event.type === 'operator' ? [event.command] : []))).toEqual(commands);
});

test.each(['stop', 'emergency-stop'])('%s ends a paused run, and no breakpoint holds up the clean-up', async (type) => {
  const { run, paused } = await start('version: 1\ndo: { wait: 9 s, finally: [wait: 0.2 s, wait: 0.2 s] }');
  run.pause();
  await paused();
  run.command({ type, reason: 'enough' });
  run.command({ type: 'step' });
  expect(await run.done).toMatchObject({ status: 'stopped', reason: 'enough', seconds: 0 });
});

test('an emergency stop that comes before the run begins lets no command through', async () => {
  const { run, events } = await start(`${IN_THE_YARD}do: { drive: 2 m }`);
  await run.emergencyStop();
  expect(events.filter(({ type }) => type === 'command')).toEqual([]);
});

test('a malformed command is refused with the cause', async () => {
  const { run } = await start(THREE_WAITS);
  expect(() => run.command({ type: 'speed', speed: -1 })).toThrow(/speed/);
  expect(() => run.command({ type: 'dance' })).toThrow(/not a command/);
  const typo = { type: 'force', robot: 'robot', path: 'sequence/secnd', result: 'success' };
  expect(() => run.command(typo)).toThrow(/no leaf "sequence\/secnd".*"sequence\/second"/);
  expect(() => run.send('robt', 'go')).toThrow(/no robot "robt".*"robot"/);
  expect((await run.done).status).toBe('success');
});

test('a real site keeps real time, hears of pauses, and is closed before the result', async () => {
  const heard = [];
  const site = async (context) => ({
    ...(await openSimulatedSite(context)),
    isReal: true,
    pause: (isPaused) => heard.push(isPaused),
    close: () => sleep(20).then(() => heard.push('closed')),
  });
  const run = new Run((await loadMission({ version: 1, do: { wait: '1 h' } })).plan(), { site });
  await firstValueFrom(run.events);
  run.pause();
  expect(() => run.command({ type: 'speed', speed: 2 })).toThrow(/real time/);
  expect((await run.stop()).seconds).toBeLessThan(60);
  expect(heard).toEqual([true, false, 'closed']);
});

const NESTED = [
  'version: 1\nuse: shift.yaml\nsubtrees:\n  chores: [wait: 1 s, { wait: 9 s, name: wash }]\ndo: [wait: 1 s, shift]',
  {
    'shift.yaml':
      'id: shift\ninitial: busy\nstates: { busy: { invoke: { src: chores, onDone: over } }, over: { type: final } }',
  },
];

test('a force or a breakpoint that could never act is refused with a reason, at any depth', async () => {
  const { run } = await start(...NESTED);
  const force = (path) => () => run.command({ type: 'force', robot: 'robot', path, result: 'success' });
  const pauseAt = (path, state) => () =>
    run.command({ type: 'breakpoints', breakpoints: [{ robot: 'robot', path, state }] });
  const chores = 'sequence/shift/busy/chores/sequence';
  expect(force('sequence')).toThrow(/Only a leaf of a tree can be forced, such as "sequence\/wait"/);
  expect(force('sequence/wait/inside')).toThrow(/such as "sequence\/wait", which runs it/);
  expect(force('sequence/shift/busy')).toThrow(/no leaf.*such as "sequence\/shift", which runs it/);
  expect(force(chores)).toThrow(`such as "${chores}/wait"`);
  expect(force(`${chores}/wsah`)).toThrow(`Did you mean "${chores}/wash"?`);
  expect(pauseAt('sequence/wiat')).toThrow(/no node "sequence\/wiat"/);
  expect(pauseAt('sequence/wait', 'busy')).toThrow(/no machine "sequence\/wait"/);
  expect(pauseAt('sequence/shift', 'bussy')).toThrow(/no state "bussy". Did you mean "busy"/);
  force(`${chores}/wash`)();
  expect(await run.done).toMatchObject({ status: 'success', seconds: 2 });
});

test('a tree sees at once the end of each of hundreds of leaves that end together', async () => {
  const { run } = await start(JSON.stringify({ version: 1, do: { parallel: Array(250).fill({ wait: '0.03 s' }) } }));
  expect(await run.done).toMatchObject({ status: 'success', seconds: 0.03 });
});
