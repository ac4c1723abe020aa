import { join } from 'node:path';
import { problemsOf } from '../../support/missions.ts';
import { folderWith } from '../../support/project.ts';
import { ofMission, verified } from './support.ts';

const pair = (a, b, rest = '') => `robots:\n  a: { do: ${a} }\n  b: { do: ${b} }\n${rest}`;
const SKILLS = {
  'skills.js': `import { defineNode, defineSkill } from 'marsupial-robotics';
    import { z } from 'zod';
    const run = () => { throw new Error('a search must not run a skill'); };
    export const look = defineSkill({ name: 'look', summary: '', outputs: { found: z.boolean(), range: z.number() }, run });
    export const call = defineSkill({ name: 'call', summary: '', talks: () => [{ verb: 'send', event: 'go', peer: 'b' }], run });
    export const dose = defineSkill({ name: 'dose', summary: '', atMostOnce: true, ends: 2, canFail: false, run });
    export const clocked = defineNode({ name: 'clocked', summary: '', tick: (node) => (node.host.now() > 5 ? 'failure' : 'success') });`,
};
const alone = (tree, rest = '') =>
  ofMission(`use: [skills.js]\nworld: yard\nmodel: rover\ndo: ${tree}\n${rest}`, SKILLS);

describe('trees', () => {
  test('a receive waits for ever if its message is lost, unless it has a timeout', async () => {
    expect((await ofMission(pair('{ send: go, to: b }', '{ receive: go }'))).findings).toMatchObject([
      { message: 'b can never finish once a has finished and b is in receive go.' },
    ]);
    expect((await ofMission(pair('{ send: go, to: b }', '{ receive: go, timeout: 1 s }'))).ok).toBe(true);
  });

  test("the mission's timeout and a deadline are no way to finish", async () => {
    const { kinds } = await ofMission(pair('{ send: go, to: b }', '{ receive: go, deadline: 1 s }', 'timeout: 5 s'));
    expect(kinds).toEqual(['stuck']);
    expect((await alone('{ drive: 1 m, deadline: 9 s }')).ok).toBe(true);
  });

  test('an early message waits in the mailbox, and each try of a retry is counted', async () => {
    const receiver = '[{ wait: 1 s, force: success }, { receive: go }, { receive: go }]';
    const sender = (times) => `{ do: [{ send: go, to: b, confirmed: true }, fail], retry: ${times} }`;
    expect((await ofMission(pair(sender(2), receiver))).ok).toBe(true);
    expect((await ofMission(pair(sender(1), receiver))).kinds).toEqual(['stuck']);
  });

  test("a clean-up runs after a skill's failure and after a halt, and a teammate can rely on it", async () => {
    const tell = '[{ skill: look, force: success }, { send: go, to: b }]';
    const run = (a) => ofMission(pair(a, '{ receive: go }', 'use: [skills.js]'), SKILLS, { link: 'reliable' });
    expect((await run(`{ skill: look, finally: ${tell} }`)).ok).toBe(true);
    expect((await run('[look, { send: go, to: b }]')).kinds).toEqual(['stuck']);
    const { findings } = await run(`{ race: [{ receive: halt }, { wait: 1 s, finally: ${tell} }] }`);
    expect(findings[0].trace.at(-1)).toBe('a: the timer "60 s" runs out.');
  });

  test('a tree that a state invokes gets each event of the environment afresh', async () => {
    const states =
      '{ s: { invoke: { src: ask, onDone: t } }, t: { invoke: { src: ask, onDone: done } }, done: { type: final } }';
    const others = { 'm.yaml': `{ id: m, initial: s, states: ${states} }` };
    expect(
      (await ofMission('use: [m.yaml]\nsubtrees: { ask: { receive: order } }\ndo: { machine: m }', others)).ok,
    ).toBe(true);
  });

  test('a condition on a sensor may go either way, and the report says so', async () => {
    const { findings, assumptions } = await alone(
      '{ fallback: [{ condition: battery.level > 20 % }, { wait-until: "false" }] }',
    );
    expect(findings[0].trace).toEqual(['robot: it starts and "battery.level > 20 %" is false. It goes to wait-until.']);
    expect(assumptions).toEqual(['robot: "battery.level > 20 %" may become true or false at any time']);
  });

  test("each value of a skill's truth-valued output is tried", async () => {
    const { complete, findings } = await alone('[{ skill: look, into: { found: found } }, { wait-until: found }]');
    expect([complete, findings[0].trace.length]).toEqual([true, 1]);
    expect(findings[0].trace[0]).toMatch(/look succeeds and the found of look is false/);
  });

  test.each([
    ['[{ receive: order, into: order }, { wait: 1 s, repeat: $order.laps }]', /repeat node reads data/],
    ['{ wait: 1 s, deadline: "09:00" }', /calendar/],
    ['clocked', /works through its "host"/],
  ])('%s is incomplete, with the cause', async (tree, cause) => {
    expect(await alone(tree)).toMatchObject({ ok: false, complete: false, causes: [expect.stringMatching(cause)] });
  });

  test('a time on the calendar may come after any wait, and `every` comes round again', async () => {
    expect(await alone('{ wait: 1 s, at: "09:00" }')).toMatchObject({ ok: true, complete: true });
    const late = '{ fallback: [{ do: { wait: 1 s, at: "09:00" }, timeout: 1 h }, { wait-until: false }] }';
    expect((await alone(late)).findings).toMatchObject([{ kind: 'stuck' }]);
    const rounds =
      '[{ set: { n: 0 } }, { every: 1 h, do: [{ wait: 1 s, name: busy }, { set: { n: "$(min(n + 1, 3))" } }] }]';
    const claim = (most) => `home: robot.busy\ninvariants: { few: robot.n <= ${most} }`;
    expect(await alone(rounds, claim(3))).toMatchObject({ ok: true, complete: true });
    expect((await alone(rounds, claim(2))).findings).toMatchObject([{ kind: 'invariant' }]);
  });

  test.each([
    ['[dose, look]', 'sequence', 1],
    ['[{ wait: 1 s, at-most-once: true }, look]', 'sequence', 1],
    ['[{ do: dose, guard: battery.level > 50 %, force: success }, wait: 1 s, look]', 'sequence', 1],
    ['[{ wait: 1 s }, look]', 'sequence', 0],
    ['[{ wait: 1 s, at-most-once: true }, look]', 'memory-sequence', 0],
  ])('an endless retry of %s in a %s gives up as a run does', async (steps, control, stuck) => {
    const tree = `{ fallback: [{ ${control}: ${steps}, retry: forever }, { wait-until: false }] }`;
    const { complete, findings } = await alone(tree);
    expect([complete, Math.min(findings.length, 1)]).toEqual([true, stuck]);
  });

  test('a skill that declares no ending may end within its tick, and one that drives may not', async () => {
    const racing = (skill) => `{ race: [${skill}, { send: go, to: b, confirmed: true }] }`;
    const team = (skill) =>
      `use: [skills.js]\nworld: yard\nrobots:\n  a: { model: rover, do: ${racing(skill)} }\n  b: { do: { receive: go } }`;
    expect((await ofMission(team('look'), SKILLS)).findings[0].trace).toEqual([
      expect.stringMatching(/first answer of race\/look is/),
    ]);
    expect((await ofMission(team('drive: 1 m'), SKILLS)).ok).toBe(true);
  });

  test('unknown data that is only passed on does no harm', async () => {
    expect((await alone('[{ receive: order, into: order }, { go-to: $order.place }, { log: $time }]')).ok).toBe(true);
  });

  test('a skill may send what it declares, or not', async () => {
    const { findings, complete } = await ofMission(pair('call', '{ receive: go }', 'use: [skills.js]'), SKILLS, {
      link: 'reliable',
    });
    expect([complete, findings[0].trace]).toEqual([true, ['a: call succeeds. It finishes.']]);
  });
});

describe('talk', () => {
  test('confirmed messages are never lost, and keep their order', async () => {
    const m = (first, second) =>
      `{ id: m, initial: s, states: { s: { on: { ${first}: t } }, t: { on: { ${second}: done } }, done: { type: final } } }`;
    const sends = '{ parallel: [{ send: x, to: b, confirmed: true }, { send: y, to: b, confirmed: true }] }';
    const run = (file) => ofMission(pair(sends, '{ machine: m }', 'use: [m.yaml]'), { 'm.yaml': file });
    expect((await run(m('x', 'y'))).ok).toBe(true);
    expect((await run(m('y', 'x'))).kinds).toContain('stuck');
  });

  test('a request that is given up may never arrive', async () => {
    const [asker, answerer] = ['{ request: bay, to: b, into: bay }', '[{ receive: bay }, { reply: bay, data: 2 }]'];
    expect((await ofMission(pair(`[${asker}, { wait-until: bay == 2 }]`, answerer), {}, { link: 'reliable' })).ok).toBe(
      true,
    );
    expect((await ofMission(pair(asker, answerer))).findings[0].trace).toEqual([
      'a: the timer "10 s" runs out. It sends the withdrawal of "bay" to b and gives up.',
      'The link loses the request "bay" from a to b.',
    ]);
  });

  test('robots that come to two meeting points in opposite orders are stuck, and a loop of meetings is finite', async () => {
    const meet = (point) => `{ meet: ${point}, among: [a, b], name: at-${point} }`;
    const [forth, back] = [`[${meet('x')}, ${meet('y')}]`, `[${meet('y')}, ${meet('x')}]`];
    expect((await ofMission(pair(forth, forth))).ok).toBe(true);
    expect((await ofMission(pair(forth, back))).kinds).toEqual(['stuck']);
    const loop = `{ do: ${forth}, repeat: forever }`;
    expect((await ofMission(pair(loop, loop, 'home: a.at-x and b.at-x'))).ok).toBe(true);
  });

  test('the loss of a peer is a way out, unless that peer has finished', async () => {
    const wary = '{ race: [{ receive: go }, { receive: peer-lost }] }';
    expect((await ofMission(pair('[{ send: go, to: b }, fail]', wary))).ok).toBe(true);
    expect((await ofMission(pair('{ send: go, to: b }', wary))).kinds).toEqual(['stuck']);
  });

  test('two robots that wait for each other are stuck, though one of them watches for the loss of the other', async () => {
    const wary = '[{ race: [receive: ack, receive: peer-lost] }, { send: go, to: a, confirmed: true }]';
    expect((await ofMission(pair('[receive: go, { send: ack, to: b, confirmed: true }]', wary))).kinds).toEqual([
      'stuck',
    ]);
  });

  test('a peer is found before it can be lost', async () => {
    const first = '{ race: [receive: peer-lost, [receive: peer-found, set: { met: 1 }]] }';
    expect((await ofMission(pair('[wait: 1 s]', first, 'invariants: { never: b.met != 1 }'))).kinds).toEqual([
      'invariant',
    ]);
  });

  test("the operator can send what a receive awaits from the operator, though a teammate's event has that name", async () => {
    const [a, b] = [
      '{ send: go, to: b, confirmed: true }',
      '[{ receive: go, from: a }, { receive: go, from: operator }]',
    ];
    expect((await ofMission(pair(a, b))).ok).toBe(true);
  });

  test('a value stays known beside one from a sensor, at any depth and whatever their names', async () => {
    const sets = 'set: { t: $time, tries: 0 }, set: { r: { took: $(time - t), tries: $(tries + 1) } }';
    expect((await alone(`[${sets}, wait-until: r.tries == 1]`)).ok).toBe(true);
  });

  test.each([
    ['battery.level > 20 %', 'battery.level <= 0.2', true],
    ['range > 5', 'range < 7', true],
    ['range > 5', 'range < 5', false],
    ['range > 5', 'battery.level <= 5', false],
  ])('that %s or %s is certain: %s', async (first, second, isCertain) => {
    const tree = `[{ skill: look, into: { range: range } }, fallback: [condition: ${first}, condition: ${second}, wait]]`;
    expect((await alone(tree)).ok).toBe(isCertain);
  });

  test('a team that is stuck from its start is told where it comes to a halt', async () => {
    const { findings } = await ofMission(pair('{ meet: m, among: [a, b], repeat: 2 }', '{ meet: m, among: [a, b] }'));
    expect(findings[0].message).toMatch(/Nothing more happens once a is in meet and b has finished.$/);
  });

  test("a repeated message is named as an invariant's likely cause", async () => {
    const twice = '{ do: [receive: x, receive: x, set: { n: 2 }], timeout: 1 s, force: success }';
    const mission = pair('{ send: x, to: b }', twice, 'invariants: { once: b.n < 2 }');
    expect((await ofMission(mission, {}, { link: 'duplicating' })).findings[0].fix).toMatch(/link repeats "x"/);
  });

  test('a loop that resends a confirmed message is bounded, and a long burst of them is incomplete', async () => {
    const sender = '{ send: x, to: b, confirmed: true, timeout: 1 s, retry: forever }';
    expect(await ofMission(pair(sender, 'succeed'))).toMatchObject({
      ok: true,
      assumptions: [expect.stringMatching(/a repeats "x" to b/)],
    });
    const burst = `{ parallel: [${Array(9).fill('{ send: x, to: b, confirmed: true }')}] }`;
    expect((await ofMission(pair(burst, 'succeed'))).causes).toEqual([
      expect.stringMatching(/over 8 confirmed messages/),
    ]);
  });

  test('the reply to a request that was given up is never taken for the answer to the next', async () => {
    const asker = `[{ fallback: [{ request: q, to: b, data: 1 }, [{ request: q, to: b, data: 2, into: got }, { wait-until: got == 2 }]] }]`;
    const echo = '{ do: [{ receive: q, into: n }, { reply: q, data: $n }], repeat: 2, timeout: 1 min }';
    expect((await ofMission(pair(asker, echo))).ok).toBe(true);
  });

  test('confirmed messages may come in one instant, with one tick after them all', async () => {
    const sends = '{ parallel: [{ send: x, to: b, confirmed: true }, { send: y, to: b, confirmed: true }] }';
    const { findings } = await ofMission(
      pair(
        sends,
        '[{ race: [[receive: y, set: { late: true }], [receive: x, set: { late: false }]] }, wait-until: not late]',
      ),
    );
    expect(findings[0].trace).toEqual([expect.stringMatching(/"x" and "y" arrive together/)]);
  });
});

describe('what a mission claims', () => {
  const patrol = '{ do: [{ drive: 1 m, name: out }, { turn: 90 deg }], repeat: forever }';
  const sound = 'assumptions:\n  the wheels work: { never: [robot.drive.fails, robot.turn.fails] }\n';

  test('an endless mission is stuck without a home, and with one only if it cannot come back to it', async () => {
    expect((await alone(patrol)).findings[0].message).toMatch(/needs a "home"/);
    expect((await alone(patrol, 'home: robot.out')).findings[0].trace).toEqual(['robot: drive fails. It breaks off.']);
    expect((await alone(patrol, `home: robot.out\n${sound}`)).ok).toBe(true);
  });

  test('the report lists only the assumptions that ruled something out', async () => {
    const idle = '  a turn ends only while it turns: { never: robot.turn.succeeds, unless: robot.turn }';
    expect((await alone(patrol, `home: robot.out\n${sound}${idle}`)).assumptions).toEqual(['the wheels work']);
  });

  test("a machine's final state still counts while its tree goes on", async () => {
    const others = { 'm.yaml': '{ id: m, initial: s, states: { s: { on: { go: done } }, done: { type: final } } }' };
    const text =
      'use: [m.yaml]\ndo: [{ machine: m }, { wait: 1 s }]\ninvariants: { rests: not (robot.done and robot.wait) }';
    expect((await ofMission(text, others)).kinds).toEqual(['invariant']);
  });

  test.each([
    ['home: robbot.wait', /3:7 error: .*no robot "robbot". Did you mean "robot"/],
    [
      'invariants: { calm: not robot.wiat }',
      /3:25 error: .*no state, skill, machine or named node "wiat". Did you mean "wait"/,
    ],
    ['invariants: { calm: robot.wait > 1 }', /Join states, skills and nodes with "and"/],
    ['invariants: [robot.wait]', /Expected keys with values/],
    ['invariants: { calm: }', /it is blank/],
    ['assumptions: { sound: { never: robot.wait.fail } }', /Did you mean "wait.fails"/],
    ['assumptions: { sound: { unless: robot.wait } }', /Add "never/],
  ])('check refuses %s', async (line, message) => {
    expect(await problemsOf(`version: 1\ndo: { wait: 1 s }\n${line}`)).toEqual([expect.stringMatching(message)]);
  });
});

test('in a tree file on its own, a decorator that nobody defines passes its child on', async () => {
  const xml = '<root BTCPP_format="4"><BehaviorTree ID="m"><GoalUpdater><Follow/></GoalUpdater></BehaviorTree></root>';
  expect(await verified(join(folderWith({ 't.xml': xml }), 't.xml'))).toMatchObject({
    ok: true,
    assumptions: expect.arrayContaining([expect.stringMatching(/nobody defines "GoalUpdater"/)]),
  });
});
