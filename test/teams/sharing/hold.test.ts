import { readFileSync } from 'node:fs';
import { defineSkill } from '../../../core/contracts/define-skill.ts';
import { verifyTeam } from '../../../verify/index.ts';
import { missionFrom, runSaving } from '../../support/checkpoints.ts';
import { finish, problemsOf } from '../../support/missions.ts';
import { verified } from '../../verify/model/support.ts';
import { holdersOf, mostIn, reportsOf, use } from './support.ts';

const BAD_LINK = { link: { delay: '30 ms', jitter: '200 ms', loss: '30 %', duplication: '30 %' } };
const teamOf = (steps, more = {}) =>
  missionFrom({
    shared: { lift: {}, saw: {}, room: { capacity: 2 } },
    robots: Object.fromEntries(Object.entries(steps).map(([name, step]) => [name, { do: step }])),
    ...{ timeout: 300, ...more },
  });
const run = async (steps, more, options) => finish(await teamOf(steps, more), options);
const after = (seconds, step) => [{ wait: seconds }, step];

describe('a hold', () => {
  test('is granted in the order of asking, also to robots that ask again at once', async () => {
    const loop = { ...use('lift'), repeat: 2 };
    const { status, events } = await run({ a: after(0.3, loop), b: after(0.1, loop), c: after(0.2, loop) });
    expect([status, holdersOf(events, 'lift')]).toEqual(['success', ['b', 'c', 'a', 'b', 'c', 'a']]);
    expect(reportsOf(events, 'lift')).toContainEqual(expect.objectContaining({ holders: ['b'], waiting: ['c', 'a'] }));
  });

  test.each([1, 2, 3])(
    'fills a capacity and no more, over a link that loses, delays and doubles (seed %d)',
    async (seed) => {
      const loop = { do: [use('room', 3), use('lift')], repeat: 3 };
      const { status, events } = await run({ a: loop, b: loop, c: loop, d: loop }, { world: BAD_LINK }, { seed });
      expect([status, mostIn(events, 'room'), mostIn(events, 'lift')]).toEqual(['success', 2, 1]);
    },
  );

  test('that nests in the opposite order to another cannot deadlock', async () => {
    const { status, events } = await run({ a: use('lift', 1, [use('saw')]), b: use('saw', 1, [use('lift')]) });
    expect([status, mostIn(events, 'lift'), mostIn(events, 'saw')]).toEqual(['success', 1, 1]);
  });

  test('that nests in the only order takes the inner thing just for the inner step', async () => {
    const { events } = await run({ a: use('saw', 5, [use('lift'), use('saw')]), b: after(1, use('lift')) });
    expect(holdersOf(events, 'lift')).toEqual(['b', 'a']);
  });

  test('whose names show only as it runs is refused where it would close a circle', async () => {
    const crossed = (first, second) => [{ set: { next: second } }, use(first, 1, [{ hold: '$next', wait: 1 }])];
    const { status, reason } = await run({ a: crossed('lift', 'saw'), b: after(0.5, crossed('saw', 'lift')) });
    expect(status).toBe('failure');
    expect(reason).toMatch(/^b: .*waiting for lift while it keeps saw would be a deadlock with a/);
  });

  test('leaves the queue at its timeout, and lasts through the clean-up of its halted child', async () => {
    const { notes } = await run({
      a: { hold: 'lift', do: { wait: 9, finally: [{ wait: 2 }, { log: 'tidy' }] }, timeout: 2, force: 'success' },
      b: after(0.1, { ...use('lift'), timeout: 1, force: 'success' }),
      c: after(0.2, use('lift')),
    });
    expect(notes.filter((note) => !note.includes('waits'))).toEqual(['tidy', 'in lift', 'out lift']);
  });

  test('under a resumable asks again before it carries on', async () => {
    const busy = { condition: 'time < 1 s or time > 2 s' };
    const a = { 'reactive-sequence': [busy, { ...use('lift', 3), resumable: true }], retry: 'forever', rate: '10 Hz' };
    const { events, status } = await run({ a, b: after(0.5, use('lift', 4)) });
    expect([status, holdersOf(events, 'lift')]).toEqual(['success', ['a', 'b', 'a']]);
    expect(events.findLast(({ text }) => text === 'out lift')).toMatchObject({ robot: 'a', t: expect.closeTo(8, 0) });
  });

  test('is kept by a checkpoint, with the places in the queue', async () => {
    const mission = await teamOf({ a: after(0.2, use('lift')), b: use('lift'), c: after(0.1, use('lift')) });
    for (const { text, notes } of (await runSaving(mission)).saves.filter(
      (save, at) => !save.isFinished && at % 6 === 0,
    )) {
      const resumed = await runSaving(mission, { from: text });
      const steps = [...notes, ...resumed.notes].flatMap((note) => /(in|out) lift/.exec(note)?.[1] ?? []);
      expect([resumed.status, steps.join()]).toEqual(['success', 'in,out,in,out,in,out']);
      expect('b,c,a').toContain(holdersOf(resumed.events, 'lift').join());
    }
  });

  test('works for a robot on its own, and for a skill', async () => {
    const saw = defineSkill({
      ...{ name: 'saw', summary: '' },
      run: ({ shared }) => new Promise((resolve) => shared.take(['saw']).subscribe((it) => it.isGranted && resolve())),
    });
    const { status, events } = await finish(
      await missionFrom({ use: [saw], shared: { saw: null }, do: ['saw', use('saw'), { wait: 1 }] }),
    );
    expect([status, reportsOf(events, 'saw').at(-1).holders]).toEqual(['success', []]);
  });

  test("gives way to a user's own subtree of that name", async () => {
    const { notes } = await finish(await missionFrom({ subtrees: { hold: { log: 'mine' } }, do: ['hold'] }));
    expect(notes).toEqual(['mine']);
  });
});

test.each([
  [
    'shared: { door: {} }\ndo: { hold: dor, wait: 1 }',
    '3:7 error: There is no shared thing "dor". Did you mean "door"?',
  ],
  ['do: { hold: door, wait: 1 }', 'There is no shared thing "door". Declare it under "shared".'],
  ['shared: { door: { capacity: 0 } }\ndo: { wait: 1 }', 'Bad "capacity".'],
  ['shared: { door: { from: { x: 1, y: 1 } } }\ndo: { wait: 1 }', 'Give it "from" and "to", or "at" and "radius".'],
  ['shared: { door: { at: hall, radius: 1 m } }\ndo: { wait: 1 }', 'There is no place "hall".'],
  ['shared: { door: {}, Door: {} }\ndo: { wait: 1 }', 'Another shared thing is called almost the same as "Door".'],
  ['shared: { door: {} }\nteam: { coordinator: boss }\ndo: { wait: 1 }', 'The mission has no robot "boss".'],
])('check refuses %j', async (text, problem) => {
  expect(await problemsOf(`version: 1\n${text}\n`)).toEqual([expect.stringContaining(problem)]);
});

describe('verify', () => {
  const inside = (thing) => ({ hold: thing, do: { wait: 1, name: 'inside' } });
  const invariants = { apart: 'not (a.inside and b.inside)' };

  test.each([
    ['lift', []],
    ['room', ['invariant']],
  ])('keeps robots apart as far as the capacity of the %s does', async (thing, kinds) => {
    const mission = await teamOf({ a: inside(thing), b: inside(thing), c: inside(thing) }, { invariants });
    expect((await verified(mission)).findings.map(({ kind }) => kind)).toEqual(kinds);
  });

  test('finds a holder that waits for a robot in its queue', async () => {
    const step = { hold: 'lift', do: { meet: 'here', among: ['a', 'b'] } };
    const { findings } = await verified(await teamOf({ a: step, b: step }));
    expect(findings[0]).toMatchObject({ kind: 'stuck', message: expect.stringContaining('in the queue for lift') });
  });

  test('proves that whoever waits gets its turn', async () => {
    const loop = {
      do: [inside('lift'), { wait: 1, name: 'resting' }],
      repeat: 'forever',
    };
    const claims = { rules: { turn: { whenever: 'a.resting', eventually: 'a.inside' } }, home: 'a.resting' };
    expect((await verified(await teamOf({ a: loop, b: loop }, claims))).ok).toBe(true);
  });

  test.each(['circle', 'door'])(
    "proves the coordinator's machine against the robots of %s.yaml",
    async (name) => {
      const file = `missions/examples/sharing/${name}.yaml`;
      expect(readFileSync(file, 'utf8')).toContain('machine: share-things');
      expect(await verifyTeam(file)).toMatchObject({ ok: true, findings: [] });
    },
    120_000,
  );
});
