import fc from 'fast-check';
import { channel } from '../../core/contracts/channels.ts';
import { rowsOf } from '../../inspector/model/conversation.ts';
import { History } from '../../inspector/model/history.ts';
import { Journal } from '../../inspector/model/journal.ts';
import { locate } from '../../inspector/model/levels.ts';
import { seriesOf } from '../../inspector/model/series.ts';
import { silentSince } from '../../inspector/model/silence.ts';
import { hindranceTo, phaseOf } from '../../inspector/model/standing.ts';
import { tracksOf } from '../../inspector/model/tracks.ts';
import { describePlan } from '../../runtime/describe-plan.ts';
import { finish, IN_THE_YARD, missionOf } from '../support/missions.ts';

function filled(holder, events) {
  for (const event of events) holder.add(event);
  return holder;
}

async function watch(text, others = {}) {
  const mission = await missionOf(text, others);
  return { description: describePlan(mission.plan()), ...(await finish(mission, { truthRate: 10 })) };
}

const nested = () =>
  watch(
    `version: 1
use: shift.yaml
subtrees:
  chores: [wait: 1 s, { fail: no soap, name: wash }]
do: [wait: 1 s, { wait: 1 s, repeat: 2 }, { machine: shift, retry: 2 }]`,
    {
      'shift.yaml':
        'id: shift\ninitial: on\nstates: { on: { initial: busy, states: { busy: { invoke: { src: chores } } } } }',
    },
  );

test('what held at a time is the last write up to it, also after the times before it are forgotten', () => {
  const writes = fc.array(fc.record({ t: fc.nat(20), key: fc.constantFrom('a', 'b'), value: fc.nat() }));
  fc.assert(
    fc.property(writes, fc.nat(20), fc.nat(20), (given, t, horizon) => {
      const events = given
        .map((write) => ({ type: 'write', robot: 'r', path: '', ...write }))
        .sort((a, b) => a.t - b.t);
      const history = filled(new History(), events);
      history.forgetBefore(Math.min(t, horizon));
      expect(history.at(channel('write', 'r', '', 'a'), t)).toBe(events.findLast((e) => e.key === 'a' && e.t <= t));
      expect(history.of(channel('write', 'r', '', 'a')).filter((e) => e.t < Math.min(t, horizon)).length).toBeLessThan(
        2,
      );
    }),
  );
});

test('a description is plain JSON, and names each node and state as the events of its run do', async () => {
  const { description, events } = await nested();
  expect(JSON.parse(JSON.stringify(description))).toEqual(description);
  const nodes = events.filter(({ type }) => type === 'node');
  expect(new Set(nodes.map(({ tree }) => tree)).size).toBe(2);
  for (const { tree, id, path, name } of nodes) {
    const node = (tree === '' ? description.robots[0].tree : description.trees[0]).nodes[id - 1];
    expect([[tree, node.path].filter(Boolean).join('/'), node.type]).toEqual([path, name]);
  }
  expect(description.machines[0].states.map(({ id }) => id)).toContain(events.find(({ state }) => state).state);
});

test('a failure is told once for each try, where it began, and is found down through a machine and its tree', async () => {
  const { description, events, reason } = await nested();
  const journal = filled(new Journal(), events);
  expect(journal.landmarks.map(({ t, text }) => [t, text])).toEqual([
    [4, 'no soap'],
    [5, 'no soap'],
    [5, 'no soap (tried 2 times)'],
  ]);
  const { robot, path } = journal.causeOf(reason);
  const { levels, item } = locate(description, robot, path);
  expect(levels.map(({ tree, machine }) => (tree ?? machine).name)).toEqual(['robot', 'shift', 'chores']);
  expect(levels[2].tree.nodes[item - 1].name).toBe('wash');
});

test('a repeated message is one row until either end changes state or it falls silent, and each loss is counted', () => {
  const message = (t, phase = 'sent') => ({ t, type: 'message', phase, message: { from: 'a', to: 'b', event: 'hi' } });
  const state = { t: 1, type: 'state', robot: 'a', state: 'next' };
  const events = [message(0), message(0, 'delivered'), message(1), message(1, 'lost'), state, message(1), message(9)];
  const brief = (rows) => rows.map((row) => row.state ?? `${row.lost}/${row.count}`);
  expect(brief(rowsOf(events, true))).toEqual(['1/2', 'next', '0/1', '0/1']);
  expect(brief(rowsOf(events, false))).toEqual(['0/1', '1/1', 'next', '0/1', '0/1']);
});

test('without the truth, a robot is placed by its pose, and without that by odometry from its start', async () => {
  const { description, events } = await watch(
    `${IN_THE_YARD}start: { x: 1 m, y: 0, heading: 90 deg }\ndo: { drive: 1 m }`,
  );
  const lacking = { truth: [], pose: ['truth'], odometry: ['truth', 'pose'] };
  for (const [source, left] of Object.entries(lacking)) {
    const dense = filled(
      new History(),
      events.filter(({ type, sensor }) => !left.includes(sensor ?? type)),
    );
    const track = tracksOf(description, new History(), dense, 100).get('robot');
    expect(track.source).toBe(source);
    expect(Math.hypot(track.poses.at(-1).x - 1, track.poses.at(-1).y - 1)).toBeLessThan(0.08);
  }
});

test('commands, samples and the blackboard can be plotted, and a stop brings a speed to zero', async () => {
  const { description, events } = await watch(
    `${IN_THE_YARD}do: [set: { laps: 2 }, move: { turn: 1, for: 1 s }, wait: 1 s]`,
  );
  const history = filled(new History(), events);
  const all = new Map(seriesOf(description, history, history).map((series) => [series.label, series]));
  expect([...all.keys()]).toEqual(expect.arrayContaining(['base.forward', 'odometry.x', 'battery.charging', 'laps']));
  expect(all.get('base.turn').points(0, 1.5)).toEqual([1, 0].map((value) => ({ t: 1 - value, value })));
});

test('a run that winds down, or drives real robots, offers only the commands that can work', () => {
  const control = { isPaused: false, speed: 1, breakpoints: [] };
  const offered = (status) =>
    ['pause', 'speed', 'send', 'stop', 'emergency-stop'].filter((type) => !hindranceTo(status, type));
  expect(offered({ control: { ...control, isReal: true } })).toEqual(['pause', 'send', 'stop', 'emergency-stop']);
  expect(offered({ control, isEnding: true })).toEqual(['send', 'emergency-stop']);
  expect(phaseOf({ control, isEnding: true })).toBe('ending');
});

test('a slow sensor is not silent between its samples, and is after three gaps', () => {
  const samples = [0, 10, 20, 30].map((t) => ({ t }));
  expect([39, 59, 61].map((t) => silentSince(samples, t))).toEqual([undefined, undefined, 30]);
});
