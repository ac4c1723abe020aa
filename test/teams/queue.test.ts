import { join } from 'node:path';
import { createRandom } from '../../core/kernel/random.ts';
import { loadMission, startMission } from '../../index.ts';
import { missionFrom } from '../support/checkpoints.ts';
import { problemsOf } from '../support/missions.ts';
import { Processes } from '../support/processes.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { folderWith } from '../support/project.ts';
import { missionFile, onlooker, PATIENCE, start, startBroker, until } from '../support/team.ts';
import { ofMission } from '../verify/model/support.ts';

const places = { west: { x: 0, y: 0 }, middle: { x: 5, y: 0 }, east: { x: 10, y: 0 } };
const modelWith = (level) => ({
  size: { length: 0.3, width: 0.3, height: 0.3 },
  devices: { pose: { kind: 'pose' }, battery: { kind: 'battery', level, idleLife: '9 h', drivingLife: '9 h' } },
});
const job = (id, goal, more = {}) => ({ id, type: 'work', goal, ...more });
const work = [{ log: 'began $task.name' }, { wait: 2 }];
const schedulerWith = (more = {}) => ({
  scheduler: { travel: { wait: 1 }, actions: { work }, jobs: { from: 'desk' }, ...more },
});
const at = (start, node = schedulerWith(), level = 1) => ({ model: modelWith(level), start, do: node });
const deskWith = (jobs, more = {}) => ({ do: { 'team-queue': { types: { work: {} }, jobs, ...more } } });

/** `letters` are the operator's, each with its time. `story` has each job's statuses. */
async function play(robots, { letters = [], ...more } = {}) {
  const mission = await missionFrom({ places, timeout: 100, robots, ...more });
  const [run, events, left] = [startMission(mission), [], [...letters]];
  run.events.subscribe((event) => {
    events.push(event);
    if (event.t >= left[0]?.[0]) run.send('desk', ...left.shift().slice(1));
  });
  const { status } = await run.done;
  const sent = events.flatMap(({ phase, message }) => (phase === 'sent' ? message : []));
  const statuses = sent.flatMap(({ event, data }) => (event === 'job-status' ? data : []));
  const story = (wanted) =>
    statuses.flatMap(({ id, state, robot }) => (id === wanted ? `${state} ${robot ?? ''}`.trim() : []));
  const notes = events.flatMap(({ type, robot, text }) => (type === 'note' ? `${robot} ${text}` : []));
  return { status, statuses, story, notes, events, sent };
}

describe('a job goes to', () => {
  test('the nearest free robot, by priority and then by age, and the mission ends with the last', async () => {
    const jobs = [
      job('1', 'west'),
      job('2', 'east'),
      job('3', 'east', { priority: 1 }),
      job('4', 'east', { after: 20 }),
    ];
    const { status, notes, story } = await play({ desk: deskWith(jobs), w: at('west'), e: at('east') });
    expect([status, ...notes.slice(0, 2).sort()]).toEqual(['success', 'e began 3', 'w began 1']);
    expect(notes.slice(2)).toEqual([expect.stringMatching(/began 2/), 'e began 4']);
    expect(story('1')).toEqual(['queued', 'running w', 'done w']);
  });

  test.each([
    ['is low on charge', at('west', schedulerWith(), 0.1)],
    ['has no such action', at('west', schedulerWith({ actions: { other: 'succeed' } }))],
    ['is busy with a task of its own', at('west', schedulerWith({ tasks: [{ action: 'work' }] }))],
    [
      'has the goal in a blocked zone',
      at('west', schedulerWith({ zones: { 1: { from: { x: -1, y: -1 }, to: { x: 1, y: 1 } } }, blocked: [1] })),
    ],
  ])('a farther one, if the nearest %s', async (_, w) => {
    const { status, story } = await play({ desk: deskWith([job('1', 'west')]), w, m: at('middle'), e: at('east') });
    expect([status, ...story('1')]).toEqual(['success', 'queued', 'running m', 'done m']);
  });

  test('another robot if the first cannot get there, and fails if none can', async () => {
    const stuck = (start) => at(start, schedulerWith({ travel: [{ wait: 1 }, { fail: 'no way' }] }));
    const desk = deskWith([job('1', 'west')]);
    const passed = await play({ desk, w: stuck('west'), e: at('east') });
    expect(passed.story('1')).toEqual(['queued', 'running w', 'queued', 'running e', 'done e']);
    const { statuses } = await play({ desk, w: stuck('west'), e: stuck('east') });
    expect(statuses.at(-1)).toEqual({ id: '1', state: 'failed', robot: 'e', reason: 'no way', number: 1 });
  });

  test.each([
    ['on its way', 2, ['running w', 'queued', 'running e', 'done e'], undefined],
    ['at its work, and then it stays', 3, ['running w', 'done w'], true],
  ])('another robot if the first is halted %s', async (_, time, story, repeated) => {
    const pause = { wait: 9, guard: `time > ${time} s and time < 9 s` };
    const w = at('west', { 'reactive-fallback': [pause, schedulerWith()] });
    const played = await play({ desk: deskWith([job('1', 'west')]), w, e: at('east') });
    expect([played.story('1').slice(1), played.statuses.at(-1).repeated]).toEqual([story, repeated]);
  });
});

test('a robot that is low on charge runs whenLow, and then takes jobs again', async () => {
  const settings = { actions: { work, fill: [{ log: 'fills' }, { charge: 0.9 }] } };
  const w = at('west', schedulerWith({ ...settings, jobs: { from: 'desk', minCharge: 0.5, whenLow: 'fill' } }), 0.3);
  const world = { places, chargers: [{ at: 'west', fillsIn: 10 }] };
  const { status, notes, events } = await play({ desk: deskWith([job('1', 'west')]), w }, { world });
  expect([status, notes]).toEqual(['success', ['w fills', 'w began 1']]);
  expect(events.find(({ text }) => text === 'began 1').t).toBeGreaterThan(6);
});

test("requests are answered as by a robot's own queue", async () => {
  const submit = (time, ...given) => [time, 'submit-job', job(...given)];
  const letters = [
    ...[submit(0.1, 'a', 'west'), submit(0.2, 'a', 'west'), submit(0.3, 'b', 'west', { within: 2 })],
    ...[submit(0.4, 'c', 'west'), submit(0.5, 'd', 'west'), submit(0.6, 'e', 'wset')],
    ...[
      [2, 'cancel-job', { id: 'c' }],
      [3, 'cancel-job', { id: 'a' }],
      [4, 'query-job', { id: 'z' }],
    ],
  ];
  const w = at('west', schedulerWith({ actions: { work: { do: work, finally: { log: 'tidied' } } } }));
  const { statuses, notes, events } = await play(
    { desk: deskWith(undefined, { capacity: 3 }), w },
    { letters, timeout: 5 },
  );
  expect(statuses.filter(({ state, duplicate }) => duplicate || !['queued', 'running'].includes(state))).toMatchObject([
    { id: 'a', duplicate: true },
    { id: 'd', state: 'refused', retry: true },
    { id: 'e', state: 'refused', reason: 'There is no place "wset". Did you mean "west"?' },
    { id: 'c', state: 'cancelled', number: 1 },
    { id: 'b', state: 'failed', number: 2, reason: 'its time ran out before it could start' },
    { id: 'a', state: 'cancelled', number: 3, robot: 'w' },
    { id: 'z', state: 'unknown' },
  ]);
  expect(notes).toEqual(['w began a', 'w tidied']);
  const shown = (wanted) => events.findLast(({ t, type, name }) => t < 2 && type === 'report' && name === wanted).value;
  expect(shown('jobs')).toMatchObject({ waiting: 2, queue: [{ name: 'a', state: 'running', robot: 'w' }, {}, {}] });
  expect(shown('robots').queue).toEqual([{ name: 'w', state: 'busy', detail: 'a' }]);
});

test('a robot sends and hears no more messages in a team of 30 than in one of 3', async () => {
  const perRobot = async (size) => {
    const names = Array.from({ length: size }, (_, index) => `r${index}`);
    const jobs = [...names, ...names].map((_, index) => job(index, 'west'));
    const team = Object.fromEntries(names.map((name) => [name, { do: schedulerWith() }]));
    const { status, sent } = await play({ desk: deskWith(jobs), ...team });
    expect(status).toBe('success');
    return sent.length / size;
  };
  expect(await perRobot(30)).toBeLessThanOrEqual(await perRobot(3));
});

describe('a robot that is cut off', () => {
  /** The link of whichever robot first says `cue` is down for 5 s from then. */
  async function cutOff(cue, meanwhile = (_team) => {}) {
    const worker = { do: schedulerWith({ travel: [{ log: 'left' }, { wait: 1 }] }) };
    const robots = { desk: deskWith([job('1', 'west')]), a: worker, b: worker };
    const [notes, statuses, cut] = [[], [], { name: '', until: 0 }];
    const watch = ({ text, phase, message }, name) => {
      if (text) notes.push(`${name} ${text}`);
      if (text === cue && !cut.name) Object.assign(cut, { name, until: team.now + 5 });
      if (phase === 'sent' && message.event === 'job-status') statuses.push(message.data);
      if (text?.includes('is lost')) meanwhile(team);
    };
    const isCut = ({ from, to }) => team.now < cut.until && [from, to].includes(cut.name);
    const link = { loss: 0, doubling: 0, delay: 0, isCut };
    const team = new Processes({
      mission: await missionFrom({ places, robots }),
      random: createRandom(1),
      link,
      watch,
    });
    for (const name of ['desk', 'a']) team.start(name);
    while (team.now < 1) await team.step();
    team.start('b');
    while (team.running.size > 0) await team.step();
    return { notes, outcome: statuses.at(-1) };
  }

  test('on its way loses the job to another, and does not begin it when it is back', async () => {
    const { notes, outcome } = await cutOff('left');
    expect([notes, outcome]).toEqual([
      ['a left', 'b left', 'b began 1'],
      { id: '1', state: 'done', robot: 'b', number: 1 },
    ]);
  });

  test('at its work keeps the job, and reports it when it is back', async () => {
    const { notes, outcome } = await cutOff('began 1');
    expect(notes).toEqual(['a left', 'a began 1', 'desk a is lost. It has begun the job 1, which waits for it']);
    expect(outcome).toMatchObject({ state: 'done', robot: 'a' });
  });

  test('at its work does not keep the job from being cancelled', async () => {
    const cancel = (team) => team.send({ from: 'operator', to: 'desk', event: 'cancel-job', data: { id: '1' } });
    expect((await cutOff('began 1', cancel)).outcome).toMatchObject({
      state: 'cancelled',
      reason: expect.stringMatching(/a is lost/),
    });
  });
});

const teamWith = (queue, jobs = 'from: desk', work = 'look-around') => `world: yard
robots:
  desk: { do: { team-queue: { ${queue} } } }
  rover:
    model: rover
    do: { scheduler: { travel: { go-to: $task.goal }, actions: { work: ${work} }, jobs: { ${jobs} } } }
`;
const [ENDLESS, LISTED] = ['types: { work: }', 'types: { work: }, jobs: [{ type: work, goal: gate }]'];

test.each([
  [teamWith(ENDLESS, 'from: dsek'), /no robot "dsek". Did you mean "desk"/],
  [teamWith(ENDLESS, 'from: rover'), /"from" must name .* Did you mean "desk"/],
  [teamWith(ENDLESS, 'minCharge: 30 %'), /needs the input "from"/],
  [teamWith(ENDLESS, 'from: desk, whenLow: wrok'), /no action "wrok"/],
  [teamWith(ENDLESS, 'from: desk, minCharge: 30'), /from 0 to 100 %/],
  [teamWith('types: { work:, fly: }'), /No robot can do "fly"/],
  [teamWith(LISTED.replace('gate', 'gaet')), /Job 1 would be refused. There is no place "gaet"/],
  [teamWith(LISTED.replace('}]', '}, { id: job-1, type: work, goal: gate }]')), /Two jobs have the id "job-1"/],
  [`params: { list: { draws: -1, of: a } }\n${teamWith(ENDLESS)}`, /-1 is no number of draws/],
])('check finds mistake %#', async (text, expected) => {
  expect((await problemsOf(`version: 1\n${text}`)).join('\n')).toMatch(expected);
});

test('a param draws a list from the seed', async () => {
  const list = { draws: '$count', of: { type: 'work', data: [{ to: { oneOf: ['a', 'b'] } }] } };
  const mission = await loadMission({ version: 1, params: { count: 12, list }, do: 'succeed' });
  const drawn = (seed, set = {}) =>
    mission
      .plan({ seed, set })
      .params.list.map(({ data: [{ to }] }) => to)
      .join('');
  expect(drawn(1)).toMatch(/^(?=.*a)(?=.*b)[ab]{12}$/);
  expect(drawn(2)).not.toBe(drawn(1));
  expect(drawn(1, { count: 5 })).toBe(drawn(1).slice(0, 5));
});

describe('verify', () => {
  test('lets a queue close only if it can', async () => {
    expect(await ofMission(teamWith(LISTED))).toMatchObject({ ok: true, complete: true });
    expect(await ofMission(teamWith(ENDLESS))).toMatchObject({ kinds: ['stuck'], complete: true });
  });

  test.each(['from: desk', 'from: desk, whenLow: work'])('reaches the actions, with %s', async (jobs) => {
    const queue = jobs.includes('whenLow') ? 'types: {}, jobs: []' : LISTED;
    const text = `${teamWith(queue, jobs)}invariants: { blind: not rover.look-around }`;
    expect(await ofMission(text)).toMatchObject({ kinds: ['invariant'], complete: true });
  });
});

describeWithPrograms('mosquitto')('as processes on Mosquitto', () => {
  test(
    "a robot that was down at the queue's end learns of it when it is resumed, and not from an earlier run",
    async () => {
      const file = missionFile(`team: { flushWithin: 0.1 s }
robots:
  desk: { do: { race: [team-queue: { types: { carry: } }, { receive: go, from: operator }] } }
  a: { do: [log: begun, scheduler: { jobs: { from: desk }, actions: { carry: { wait: 1 s } } }] }`);
      const [broker, folder] = [await startBroker('mosquitto'), folderWith()];
      const watcher = await onlooker(broker);
      const launch = (name) =>
        start(['run', file, '--as', name, '--broker', broker.url, '--checkpoint', join(folder, name), '--resume']);
      const count = (event) => watcher.heard.filter(({ text }) => text.includes(event)).length;
      const earlier = { v: 1, from: 'desk', boot: 'earlier', at: 0, status: 'success' };
      await watcher.publish('marsupial/team/presence/desk', JSON.stringify(earlier), { retain: true });
      const a = launch('a');
      await until(() => count('"job-report"') > 3);
      const desk = launch('desk');
      await until(() => count('"ack":') > 0);
      const reports = count('"job-report"');
      await until(() => count('"job-report"') > reports + 3);
      await a.kill();
      await watcher.publish(
        'marsupial/team/inbox/desk',
        JSON.stringify({ v: 1, from: 'operator', to: 'desk', event: 'go' }),
      );
      expect(await desk.ended).toBe(0);
      expect(await launch('a').ended).toBe(0);
    },
    PATIENCE,
  );

  test(
    'a team does each job once, though a robot and the queue are killed',
    async () => {
      const porter = (travel) => `{ do: { scheduler: { travel: ${travel}, jobs: { from: desk },
        actions: { carry: [log: Carried $task.name, wait: 0.1 s] } } } }`;
      const file = missionFile(`name: post
team: { outside: [office] }
places: { lab: { x: 0, y: 0 } }
robots:
  desk: { do: { team-queue: { types: { carry: } } } }
  a: ${porter('{ receive: go, from: operator, run-once: true }')}
  b: ${porter('{ wait: 0.5 s }')}`);
      const [broker, folder, lives] = [await startBroker('mosquitto'), folderWith(), []];
      const watcher = await onlooker(broker);
      const launch = (name) => {
        const checkpoint = ['--checkpoint', join(folder, name), '--resume'];
        lives.push(start(['run', file, '--as', name, '--broker', broker.url, ...checkpoint]));
        return lives.at(-1);
      };
      const heard = (end) => watcher.heard.flatMap(({ topic, text }) => (topic.endsWith(end) ? JSON.parse(text) : []));
      const inState = (wanted) => heard('jobs/desk/status/office').filter(({ state }) => state === wanted);
      const idsIn = (state) => [...new Set(inState(state).map(({ id }) => id))].sort();
      const ids = ['1', '2', '3', '4', '5', '6'];

      const [desk] = ['desk', 'b'].map(launch);
      const sent = start([
        'send',
        file,
        'carry',
        '--id',
        '0',
        '--goal',
        'lab',
        '--broker',
        broker.url,
        '--patience',
        '4min',
        '--json',
      ]);
      expect(await sent.result()).toEqual({ code: 0, id: '0', state: 'done', robot: 'b', number: 1 });
      const a = launch('a');
      await until(() => heard('inbox/desk').some(({ from, data }) => from === 'a' && data?.state === 'free'));
      for (const id of ids)
        watcher.publish('marsupial/post/jobs/desk/submit/office', JSON.stringify({ id, type: 'carry', goal: 'lab' }));
      const taken = () => inState('running').find(({ robot }) => robot === 'a')?.id;
      await until(taken);
      await a.kill();
      await until(() => inState('queued').filter(({ id }) => id === taken()).length > 1);
      await desk.kill();
      ['desk', 'a'].forEach(launch);
      const go = JSON.stringify({ v: 1, from: 'operator', to: 'a', event: 'go' });
      const urging = setInterval(() => watcher.publish('marsupial/post/inbox/a', go), 200);
      await until(() => idsIn('done').length === 7).finally(() => clearInterval(urging));

      const carried = lives.flatMap(({ output }) => output.match(/(?<=Carried )\d/g) ?? []);
      expect(carried.sort()).toEqual(['0', ...ids]);
      expect(new Set(inState('done').map(({ id, number }) => `${id} ${number}`)).size).toBe(7);
      watcher.publish('marsupial/post/watch', JSON.stringify({ v: 1, knows: [] }));
      const shown = () =>
        heard('/log').flatMap(({ events }) => events.filter((it) => it.type === 'report' && it.name === 'jobs'));
      await until(() => shown().length > 0);
      expect(shown()[0].value.queue.map(({ state }) => state)).toEqual(Array(7).fill('done'));
    },
    PATIENCE,
  );
});
