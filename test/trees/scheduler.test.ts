import { NEVER, Subject } from 'rxjs';
import { z } from 'zod';
import { defineSkill } from '../../core/contracts/define-skill.ts';
import { resolveSpot, spot } from '../../core/values/spot.ts';
import { missionFrom, runSaving } from '../support/checkpoints.ts';
import { mission } from './mission.ts';

const places = Object.fromEntries(
  Object.entries({ home: 0, a: 1, b: 2, c: 3, d: 9 }).map(([name, x]) => [name, { x, y: 0 }]),
);

/**
 * Runs a scheduler whose trips and actions take a second each, and fail as often as `failing` says.
 * `letters` are `[time, event, data]` from the operator. The story is what was begun, in order.
 */
async function schedule(settings, { failing = {}, letters = [], around = (node) => node, pose, ...options } = {}) {
  const story = [];
  const left = { ...failing };
  const step = async (deed, { clock }) => {
    story.push(deed);
    await clock.sleep(1);
    if (left[deed]-- > 0) throw new Error(`${deed} went wrong`);
  };
  const go = defineSkill({
    ...{ name: 'go', summary: '', inputs: { to: spot, avoid: z.array(z.unknown()) }, drives: ['base'] },
    run(context) {
      const { to, avoid } = context.inputs;
      resolveSpot(to, context.place);
      return step(`>${to}${avoid.length > 0 ? `/${avoid.length}` : ''}`, context);
    },
  });
  const work = defineSkill({
    name: 'work',
    summary: '',
    inputs: { on: z.string() },
    run: (it) => step(it.inputs.on, it),
  });
  const node = `{ scheduler: { travel: { go: { to: $task.goal, avoid: $task.avoid } },
    actions: { take: { work: $task.name }, once: { work: $task.name, at-most-once: true } }, ${settings} }, into: { done: done, failed: failed } }`;
  const before = ({ clock, link, team }) => {
    const pose$ = new Subject();
    if (pose) team.rover.fit('pose', { kind: 'pose', samples$: pose === 'silent' ? NEVER : pose$ });
    clock.after(0.5, () => pose$.next(pose));
    for (const [time, event, data] of letters)
      clock.after(time, () => link.send({ from: 'operator', to: 'rover', event, data }));
  };
  const result = await mission(around(node), {
    uses: [go, work],
    robots: ['rover', 'operator'],
    places,
    before,
    until: 60,
    ...options,
  });
  const { eventsOf } = result.bench;
  const last = (key) => eventsOf('write').findLast((write) => write.key === key)?.value;
  const answers = eventsOf('message').filter(({ phase, message }) => phase === 'sent' && message.from === 'rover');
  return {
    ...{ ...result, story: story.join(' '), done: last('done'), failed: last('failed') },
    answers: answers.map(({ message }) => message.data),
    queues: eventsOf('report')
      .filter(({ value }) => value.queue)
      .map(({ value }) => value.queue.map(({ name, state }) => `${name} ${state}`).join(', ')),
  };
}

const take = (goal, more = '') => `{ name: ${goal.toUpperCase()}, goal: ${goal}, action: take, ${more} }`;

describe('scheduled mode', () => {
  test('takes the highest priority, then the nearest to the last goal, and ends at the fallback place', async () => {
    const tasks = [take('a'), take('b'), take('d', 'priority: 1'), take('c')];
    expect(await schedule(`tasks: [${tasks}], fallback: home`)).toMatchObject({
      ...{ status: 'success', story: '>d D >c C >b B >a A >home', done: 4, failed: 0, at: 9 },
    });
  });

  test('waits for a first pose to tell what is nearest, but not for ever', async () => {
    const tasks = `tasks: [${[take('a'), take('d')]}]`;
    expect((await schedule(tasks, { pose: { x: 8, y: 0, heading: 0 } })).story).toBe('>d D >a A');
    expect(await schedule(tasks, { pose: 'silent' })).toMatchObject({ story: '>a A >d D', at: 6 });
  });

  test('starts a task only within its window, and waits at the fallback place for one to open', async () => {
    const tasks = [take('a', 'from: 10.25 s, priority: 9'), take('b', 'priority: 1'), take('c', 'until: 1 s')];
    expect(await schedule(`tasks: [${tasks}], fallback: home`)).toMatchObject({
      ...{ story: '>b B >home >a A >home', at: 13.25, done: 2, failed: 1 },
      warnings: ['gave up C: its time ran out before it could start'],
    });
  });

  test('counts tries for moving and for working apart, and drops a task that has used either up', async () => {
    const tasks = [take('a', 'workTries: 3'), take('b'), take('c')];
    const failing = { '>a': 1, A: 2, '>b': 2, C: 1 };
    expect(await schedule(`tasks: [${tasks}], moveTries: 2`, { failing })).toMatchObject({
      ...{ status: 'success', story: '>a >a A A A >b >b >c C', done: 1, failed: 2 },
      warnings: ['gave up B: >b went wrong (tried 2 times)', 'gave up C: C went wrong'],
    });
  });

  test('fails if it cannot reach the fallback place at the end', async () => {
    expect((await schedule('fallback: home', { failing: { '>home': 1 } })).reason).toMatch(/travel: >home went wrong/);
  });

  test('shows its queue whenever that changes', async () => {
    const { queues } = await schedule(`tasks: [${[take('a'), take('b', 'priority: 1')]}]`, { failing: { A: 1 } });
    expect(queues).toEqual([
      ...['B moving, A waiting', 'B working, A waiting', 'A moving, B done', 'A working, B done', 'A failed, B done'],
    ]);
  });
});

describe('forced mode', () => {
  test('runs its list in order, and a final failure ends the list', async () => {
    const forced = [take('d'), take('a', 'workTries: forever, timeout: 3.5 s'), take('c')];
    expect(
      await schedule(`forced: [${forced}], tasks: [${take('b', 'priority: 9')}]`, { failing: { A: 99 } }),
    ).toMatchObject({
      ...{ story: '>d D >a A A A >b B', done: 2, failed: 2, at: 7.5 },
    });
  });

  test('comes back when a task with successors is done, and not when it fails', async () => {
    const tasks = `tasks: [${[take('a', `followedBy: [${take('d')}]`), take('b')]}]`;
    expect((await schedule(tasks)).story).toBe('>a A >d D >b B');
    expect((await schedule(tasks, { failing: { A: 1 } })).story).toBe('>a A >b B');
  });

  test('a try that fails in no time cannot hold up the tree', async () => {
    const around = (node) => `[{ set: { it: nowhere } }, ${node.replace('{ go: {', '{ guard: false, go: {')}]`;
    const { warnings } = await schedule('forced: [{ goal: $it, moveTries: forever, timeout: 2 s }]', { around });
    expect(warnings).toEqual(['gave up nowhere: timed out after 2 s']);
  });
});

describe('a restart', () => {
  const zones = 'restart: again, zones: { 1: { from: { x: 1.5, y: -1 }, to: { x: 2.5, y: 1 } } }';
  const settings = `${zones}, tasks: [${[take('a'), take('b'), take('c'), take('d')]}]`;

  test("does the operator's task first and once, passes over blocked zones, and hands them to the travel", async () => {
    const letters = [[0.5, 'again', { goal: 'd', action: 'take', blocked: [1] }]];
    expect(await schedule(settings, { letters })).toMatchObject({
      status: 'success',
      story: '>a >d/1 D >c/1 C >a/1 A',
    });
  });

  test('can open a zone again, and a task that is still blocked at the end counts as failed', async () => {
    const blocked = `${settings}, blocked: [1], fallback: home`;
    const { queues, ...shut } = await schedule(blocked);
    expect(shut).toMatchObject({ status: 'success', done: 3, failed: 1 });
    expect(queues.at(-1)).toMatch(/^B failed/);
    expect(await schedule(blocked, { letters: [[6.5, 'again', {}]] })).toMatchObject({ done: 4, failed: 0 });
  });

  test('that names an unknown zone changes nothing', async () => {
    const { story, warnings } = await schedule(settings, { letters: [[0.5, 'again', { blocked: [7] }]] });
    expect(story).toBe('>a A >b B >c C >d D');
    expect(warnings).toEqual(['it goes on without the restart. There is no zone "7". Choose from: 1.']);
  });
});

const LOW = { levels: { 0: 1, 3.5: 0.1, 6: 1 } };
const preempted = (more) => (node) =>
  `reactive-fallback: [{ wait: 99 s, guard: battery.level < 0.5 }, { do: ${node}, ${more} }]`;

test('after a halt it starts afresh, or under resumable carries on, but not with an at-most-once action', async () => {
  const tasks = `workTries: 5, tasks: [${[take('a'), take('b'), take('c')]}]`;
  const run = (text, more) => schedule(text, { ...LOW, around: preempted(more) });
  expect((await run(tasks, '')).story).toBe('>a A >b B >a A >b B >c C');
  expect((await run(tasks, 'resumable: true')).story).toBe('>a A >b B B >c C');
  expect(await run(tasks.replaceAll('take', 'once'), 'resumable: true')).toMatchObject({
    story: '>a A >b B >c C',
    failed: 1,
  });
});

describe('jobs', () => {
  const jobs = 'jobs: { capacity: 3, types: { take: { data: { count: integer? } } } }';
  const submit = (time, id, more) => [time, 'submit-job', { id, type: 'take', goal: 'a', data: {}, ...more }];
  const told = ({ answers }) =>
    answers.map(({ id, state, duplicate }) => `${id} ${state}${duplicate ? ' again' : ''}`).join(', ');

  test('queue by priority, are told of to their outcome, and are done once for each id', async () => {
    const letters = [
      submit(1, 'x'),
      submit(1.1, 'y'),
      submit(1.2, 7, { priority: 1 }),
      submit(1.3, 'y'),
      submit(20, '7'),
    ];
    const result = await schedule(jobs, { letters, failing: { y: 1 } });
    expect(result).toMatchObject({ status: 'running', story: '>a x >a 7 >a y', done: 2, failed: 1 });
    expect(told(result)).toBe(
      'x queued, x running, y queued, 7 queued, y queued again, x done, 7 running, 7 done, y running, y failed, 7 done again',
    );
    expect(result.answers.at(-2)).toEqual({ id: 'y', state: 'failed', reason: 'y went wrong', number: 3 });
  });

  test('can be cancelled while they wait or run, and expire', async () => {
    const cancel = (time, id) => [time, 'cancel-job', { id }];
    const letters = [
      submit(1, 'x'),
      submit(1, 'y'),
      submit(1, 'z', { within: 0.2 }),
      cancel(1.1, 'y'),
      cancel(1.5, 'x'),
      cancel(2, 'q'),
    ];
    const result = await schedule(jobs, { letters });
    expect(told(result)).toMatch(/y cancelled, x cancelled, z failed, q unknown$/);
    expect(result.story).toBe('>a');
    expect(result.bench.eventsOf('task').find(({ phase }) => phase === 'halted').t).toBeCloseTo(1.5, 1);
  });

  test.each(['', 'resumable: true'])('are taken and kept while the scheduler is pre-empted (%s)', async (more) => {
    const result = await schedule(jobs, { ...LOW, around: preempted(more), letters: [submit(3, 'x'), submit(4, 'y')] });
    expect(told(result)).toBe('x queued, x running, x queued, y queued, x running, x done, y running, y done');
    expect(result.answers.filter(({ state }) => state === 'done').map(({ repeated }) => repeated)).toEqual([
      true,
      undefined,
    ]);
  });

  test('say so if a step was tried again', async () => {
    const { answers } = await schedule(`workTries: 2, ${jobs}`, { letters: [submit(1, 'x')], failing: { x: 1 } });
    expect(answers.at(-1)).toEqual({ id: 'x', state: 'done', number: 1, repeated: true });
  });

  test.each([
    [{ id: undefined }, /needs an "id"/],
    [{ type: 'tkae' }, /no type of job "tkae". Did you mean "take"/],
    [{ type: 'once' }, /no type of job "once"/],
    [{ goal: null }, /needs a "goal"/],
    [{ goal: 'hom' }, /no place "hom". Did you mean "home"/],
    [{ data: { count: 1.5 } }, /data.count should be of the type integer, not 1.5/],
    [{ prioirty: 1 }, /prioirty/],
    [{ after: 9, within: '2 s' }, /could never start/],
    [{ data: { note: 'x'.repeat(5000) } }, /the limit is 4096/],
  ])('a bad one is refused with the cause (%#)', async (more, cause) => {
    const { answers, story } = await schedule(jobs, { letters: [submit(1, 'x', more)], until: 2 });
    expect([story, answers]).toMatchObject(['', [{ state: 'refused', reason: expect.stringMatching(cause) }]]);
  });

  test('a full queue refuses, and takes the same id later', async () => {
    const { answers } = await schedule(jobs, { letters: [...[...'pqrs'].map((id) => submit(1, id)), submit(9, 's')] });
    expect(answers.filter(({ id }) => id === 's').map(({ state, reason }) => reason ?? state)).toEqual([
      ...['The queue is full, with 3 jobs. Submit it again later.', 'queued', 'running', 'done'],
    ]);
  });
});

describe('with a checkpoint', () => {
  const note = [{ wait: 1 }, { log: '$task.name' }];
  const settings = { travel: { wait: 1 }, actions: { note }, jobs: { types: { note: { needsGoal: false } } } };
  const tasks = [{ name: 'a', goal: { x: 1, y: 0 }, action: 'note', followedBy: [{ name: 'b', action: 'note' }] }];
  const withJobs = () =>
    missionFrom({ do: { race: [{ scheduler: { ...settings, tasks }, into: { done: 'done' } }, { wait: 9 }] } });
  const submit = (run) => {
    for (const id of ['x', 'y']) run.send('robot', 'submit-job', { id, type: 'note' });
  };
  const answersOf = ({ events }) =>
    events.flatMap(({ phase, message }) => (phase === 'sent' && message.event === 'job-status' ? message.data : []));

  test('it does the same from any save, and no job is called accepted before a save holds it', async () => {
    const mission = await withJobs();
    const log = [];
    const meanwhile = (run) => {
      run.events.subscribe(
        ({ message }) => message?.data?.state === 'queued' && log.push(`accepted ${message.data.id}`),
      );
      submit(run);
    };
    await runSaving(mission, { meanwhile, disk: { writeNow: (text) => log.push(text) } });
    expect(log[log.indexOf('accepted y') - 1]).toContain('"id":"y"');

    const whole = await runSaving(mission, { meanwhile: submit });
    expect(whole.notes).toEqual(['2 a', '3 b', '4 x', '5 y']);
    const lastOfEachInstant = new Map(
      whole.saves.filter(({ isFinished }) => !isFinished).map((save) => [save.seconds, save]),
    );
    for (const { text, notes, seconds } of lastOfEachInstant.values()) {
      if (seconds === 9) continue;
      const resumed = await runSaving(mission, { from: text, meanwhile: submit });
      expect([...notes, ...resumed.notes]).toEqual(whole.notes);
      // It says so if, and only if, it was cut off.
      const repeated = (seconds === 4 && { repeated: true }) || {};
      expect(answersOf(resumed)).toContainEqual({ id: 'y', state: 'done', number: 2, ...repeated });
    }
  });

  test('a job says that a retry inside its action has run a step again', async () => {
    const actions = { note: { do: [{ wait: 1 }, { condition: 'time > 1.5 s' }], retry: 2 } };
    const mission = await missionFrom({ do: { race: [{ scheduler: { ...settings, actions } }, { wait: 9 }] } });
    const done = answersOf(await runSaving(mission, { meanwhile: submit })).filter(({ state }) => state === 'done');
    expect(done.map(({ repeated }) => repeated)).toEqual([true, undefined]);
  });

  test('a job that cannot be saved is refused, and not done', async () => {
    const writeNow = () => {
      throw new Error('the disk is full');
    };
    const run = await runSaving(await withJobs(), { meanwhile: submit, disk: { writeNow } });
    expect(answersOf(run)).toMatchObject(['x', 'y'].map((id) => ({ id, state: 'refused', retry: true })));
    expect(run.notes).toEqual(['2 a', '3 b']);
  });
});
