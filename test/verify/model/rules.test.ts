import { replayTrace, verifyTeam } from '../../../verify/index.ts';
import { missionFrom } from '../../support/checkpoints.ts';
import { ofMission } from './support.ts';

const FOLLOWS = 'rules: { follows: { whenever: a.asking, eventually: a.served } }';
const SERVED = '{ wait: 1 s, name: served }';
const ANSWERS = 'b: { do: [receive: ask, { send: answer, to: a, confirmed: true }] }';
const asking = (node) => `{ do: [{ sequence: [${node}], name: asking }, ${SERVED}] }`;
const ruleOf = ({ findings }) => findings.find(({ kind }) => kind === 'rule');

describe('a rule that one thing leads to another', () => {
  test('holds if a plain message is sent until it is answered, and says under what fairness', async () => {
    const node = 'race: [{ do: [{ send: ask, to: b }, wait: 1 s], repeat: forever }, receive: answer]';
    const { ok, assumptions } = await ofMission(`robots: { a: ${asking(node)}, ${ANSWERS} }\n${FOLLOWS}`);
    expect(ok).toBe(true);
    expect(assumptions).toContainEqual(expect.stringMatching(/^fairness: .*sent again and again arrives/));
  });

  test('is broken where the team can stand still, after the loss of a message', async () => {
    const text = `robots: { a: ${asking('{ send: ask, to: b }, receive: answer')}, ${ANSWERS} }\n${FOLLOWS}`;
    const { steps, loop, fix } = ruleOf(await ofMission(text));
    expect([steps.map(({ kind }) => kind), loop, fix]).toEqual([
      ['lost'],
      undefined,
      expect.stringMatching('confirmed'),
    ]);
    expect((await ofMission(text, {}, { link: 'reliable' })).ok).toBe(true);
  });

  const RETRYING = `world: yard\nrobots: { a: { model: rover, ${asking('{ drive: 1 m, retry: forever }').slice(1, -1)} } }\n${FOLLOWS}`;

  test('is broken by a loop that could be left but need not be, which is not stuck', async () => {
    const verdict = await ofMission(RETRYING);
    const { steps, loop } = ruleOf(verdict);
    expect(verdict.kinds).toEqual(['rule']);
    expect(steps.slice(loop).map(({ kind }) => kind)).toContain('fails');
    expect((await ofMission(`${RETRYING}\nassumptions: { it works: { never: a.drive.fails } }`)).ok).toBe(true);
  });

  test('is not broken by a fault, which fails the mission, but is by giving up', async () => {
    expect(ruleOf(await ofMission(RETRYING.replace(', retry: forever', '')))).toBeUndefined();
    const verdict = await ofMission(`robots: { a: ${asking('{ receive: go, timeout: 5 s }')} }\n${FOLLOWS}`);
    expect(ruleOf(verdict).message).toMatch(/"a.served" may never follow "a.asking" once a has given up/);
  });

  test("is not broken by a teammate's endless loop, beside which a timer must run out", async () => {
    const busy = 'b: { do: { do: [wait: 1 s, wait: 2 s], repeat: forever } }';
    expect((await ofMission(`robots: { a: ${asking('wait: 9 s')}, ${busy} }\nhome: b.wait\n${FOLLOWS}`)).ok).toBe(true);
  });

  test('is broken by a watchdog that is reset for ever', async () => {
    const dog = `id: dog
initial: asking
states:
  asking: { after: { 5000: served }, on: { pat: { target: asking, reenter: true } } }
  served: { type: final }`;
    const { steps, loop } = ruleOf(
      await ofMission(`use: dog.yaml\nrobots: { a: { do: dog } }\n${FOLLOWS}`, { 'dog.yaml': dog }),
    );
    expect(steps.slice(loop)).toMatchObject([{ event: 'pat' }]);
    const calm = { 'dog.yaml': dog.replace('{ target: asking, reenter: true }', '{}') };
    expect((await ofMission(`use: dog.yaml\nrobots: { a: { do: dog } }\n${FOLLOWS}`, calm)).ok).toBe(true);
  });
});

describe('a rule that one thing never comes before another', () => {
  const team = (first) =>
    missionFrom({
      robots: {
        a: { do: [first, { wait: 1, name: 'go' }] },
        b: { do: [{ wait: 1 }, { wait: 1, name: 'check' }, { send: 'clear', to: 'a', confirmed: true }] },
      },
      rules: { checked: { never: 'a.go', before: 'b.check', within: 5 } },
    });

  test('needs a message, since robots share no time, and its trace replays until that is mended', async () => {
    const [hasty, patient] = [await team({ wait: 3 }), await team({ receive: 'clear' })];
    const finding = ruleOf(await verifyTeam(hasty));
    expect(finding).toMatchObject({ rule: 'checked', steps: [{ robot: 'a', kind: 'succeeds' }] });
    expect((await replayTrace(hasty, finding)).fault).toMatch('"a.go" comes before "b.check"');
    expect((await replayTrace(patient, finding)).fault).toBeUndefined();
    const deadline = expect.stringMatching(/"within" of "checked" is kept/);
    expect(await verifyTeam(patient)).toMatchObject({ ok: true, assumptions: expect.arrayContaining([deadline]) });
  });

  test('that nothing can set off is reported', async () => {
    const { findings } = await ofMission(
      'do: [log: hi, wait: 1 s]\nrules: { it: { never: robot.log, before: robot.wait } }',
    );
    expect(findings).toMatchObject([
      { kind: 'unreachable', message: expect.stringMatching('"robot.log" never holds') },
    ]);
  });
});

describe('an invariant on data', () => {
  const counting = (laps) =>
    `do: [set: { n: 0 }, { do: [wait: 1 s, set: { n: $(n + 1) }], repeat: ${laps} }]\ninvariants: { few: robot.n < 30 }`;

  test('follows a counter exactly, to its last value', async () => {
    expect((await ofMission(counting(29))).ok).toBe(true);
    expect((await ofMission(counting(30))).findings).toMatchObject([{ kind: 'invariant', steps: { length: 30 } }]);
  });

  test('is not ok if the data comes from outside', async () => {
    const { ok } = await ofMission(
      "do: [{ receive: order, into: n }, wait: 1 s]\ninvariants: { it: robot.n != 'bad' }",
    );
    expect(ok).toBe(false);
  });
});
