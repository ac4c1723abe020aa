import { join } from 'node:path';
import { NEVER, of } from 'rxjs';
import { defineDriver, defineFilter, defineSkill, loadMission, loadRig, startMission } from '../../index.ts';
import { verifyTeam } from '../../verify/index.ts';
import { finish, IN_THE_YARD, missionOf, problemsOf } from '../support/missions.ts';
import { folderWith, marsupialJson } from '../support/project.ts';
import { until } from '../support/pty.ts';

const ofType = (events, type) => events.filter((event) => event.type === type);
const isQuestion = ({ type, name }) => type === 'report' && name === 'question';

/** Gives each of these as data of the operator's message when a question is put. */
const answering =
  (...replies) =>
  (run) =>
    run.events.subscribe((event) => {
      if (isQuestion(event)) for (const reply of replies) run.send('robot', 'answer', reply(event.value));
    });

/** Sends `command` at the first event after each of these times. */
const at = (times, command) => (run) => {
  const left = [...times];
  run.events.subscribe(({ t }) => {
    if (t < (left[0] ?? Number.POSITIVE_INFINITY)) return;
    left.shift();
    run.command({ robot: 'robot', ...command });
  });
};
const beats = (from, to) => Array.from({ length: (to - from) * 10 + 1 }, (_, index) => from + index / 10);
const BACK = { type: 'drive', forward: -0.5 };

describe('ask', () => {
  const CHOICE = `version: 1
do:
  - { ask: { question: Which way?, answers: [left, right], within: 30 s, otherwise: RIGHT }, into: way }
  - log: goes $way`;

  it.each([
    ['yes', 'success', undefined],
    ['No', 'failure', 'robot: ask: the answer to "Is it clear?" is no'],
  ])('a plain question answered %s ends in %s', async (answer, status, reason) => {
    const mission = await missionOf('version: 1\ndo: { ask: Is it clear? }');
    const result = await finish(
      mission,
      {},
      answering(({ id }) => ({ id, answer })),
    );
    expect([result.status, result.reason, result.seconds]).toEqual([status, reason, 0]);
  });

  it('passes over an answer to another question and one that is no choice', async () => {
    const replies = [() => ({ id: 'old', answer: 'right' }), () => ({ answer: 'up' }), () => null, () => 'Left'];
    const { notes } = await finish(await missionOf(CHOICE), {}, answering(...replies));
    expect(notes.slice(-2)).toEqual(['The operator answers: left', 'goes left']);
    expect(notes[0]).toBe('"up" is no answer to "Which way?"');
  });

  it('with nobody there takes `otherwise` when its time is up, or fails and says what to do', async () => {
    const { notes, seconds } = await finish(await missionOf(CHOICE));
    expect([notes.at(-1), seconds]).toEqual(['goes right', 30]);
    const { reason } = await finish(await missionOf('version: 1\ndo: { ask: Is it clear? }'));
    expect(reason).toMatch(/nobody answered "Is it clear\?" within 120 s\. Run with --inspect, or/);
  });

  it('has its inputs checked before the run', async () => {
    const problems = await problemsOf('version: 1\ndo:\n  - ask: { question: Go?, answers: [], within: 3 m }');
    expect(problems).toEqual([expect.stringMatching(/3:36 error/), expect.stringMatching(/3:48 error.*a duration/)]);
  });

  it('is verified with each of its answers, `otherwise` included', async () => {
    const verify = (stuckOn) => {
      const text = `version: 1
do:
  - { ask: { question: Which way?, answers: [left, right], otherwise: neither }, into: way }
  - { if: way == '${stuckOn}', then: { do: succeed, repeat: forever } }`;
      return verifyTeam(join(folderWith({ 'mission.yaml': text }), 'mission.yaml'));
    };
    const results = [await verify('right'), await verify('neither'), await verify('up')];
    expect(results.map(({ complete, ok }) => [complete, ok])).toEqual([
      [true, false],
      [true, false],
      [true, true],
    ]);
  });
});

describe('driving by hand', () => {
  it('takes the base for longer than a skill has patience, stops in silence, and hands it back', async () => {
    const mission = await missionOf(`${IN_THE_YARD}start: home\ndo: { go-to: gate }`);
    const { status, events } = await finish(mission, {}, at(beats(1, 7), { ...BACK, forward: -0.1 }));
    const last = ofType(events, 'operator').at(-1).t;
    const leases = ofType(events, 'lease').map(({ t, holder }) => [holder, Number((t - last).toFixed(2))]);
    expect(leases.slice(1, 4)).toEqual([
      ['operator', -6],
      [null, 2.25],
      ['go-to', 2.25],
    ]);
    const meanwhile = ofType(events, 'command').filter(({ t }) => t > 1.05 && t < last + 2.24);
    expect(new Set(meanwhile.map(({ command }) => command.forward))).toEqual(new Set([-0.06]));
    expect(ofType(events, 'stop')[0].t - last).toBeCloseTo(0.25, 5);
    expect(status).toBe('success');
  });

  it.each(['let-go', 'pause'])('stops at once on %s', async (type) => {
    const mission = await missionOf(`${IN_THE_YARD}do: { wait: 2 s }`);
    const { events } = await finish(mission, {}, (run) => {
      at([1], BACK)(run);
      at([1.1], { type })(run);
      run.events.subscribe((event) => event.type === 'stop' && run.resume());
    });
    expect(ofType(events, 'stop')[0].t).toBe(ofType(events, 'operator')[1].t);
  });

  it('keeps a skill that starts meanwhile from moving the robot', async () => {
    const mission = await missionOf(`${IN_THE_YARD}do: [wait: 1 s, drive: 10 cm]`);
    const { status, events } = await finish(mission, {}, at(beats(0, 2), { type: 'drive' }));
    expect([status, ofType(events, 'command')[0].t]).toEqual(['success', expect.closeTo(4.25, 1)]);
  });

  const dose = defineSkill({ name: 'dose', summary: '', atMostOnce: true, drives: ['base'], run: () => NEVER });
  const round = defineSkill({ name: 'round', summary: '', drives: ['base'], run: ({ run }) => run(dose) });
  it.each([['dose'], ['round'], [{ drive: '1 m', 'at-most-once': true }]])(
    'fails %j, which must not happen twice, rather than start it again',
    async (step) => {
      const mission = await loadMission({ version: 1, use: [dose, round], model: 'rover', do: step });
      const { reason } = await finish(mission, {}, at([1], BACK));
      expect(reason).toMatch(/it is at-most-once and was cut off/);
    },
  );

  it("on a rig passes through the mission's filters and then the rig's limits", async () => {
    const told = [];
    const base = { command: (twist) => told.push(twist), stop: () => told.push('stop') };
    const bench = defineDriver({
      name: 'bench',
      summary: '',
      devices: () => ({
        button: { kind: 'input' },
        base: { kind: 'base', actuator: true, spec: { wheels: 'differential', track: 0.2, topSpeed: 5 } },
      }),
      open(_, outlet) {
        outlet.publish('button', { value: true });
        return { actuators: { base }, close() {} };
      },
    });
    const straight = ({ forward }) => ({ forward: 10 * forward });
    const filter = defineFilter({ name: 'straight', summary: '', limits: 'base', run: () => of(straight) });
    const limits = { speed: '0.3 m/s' };
    const rig = await loadRig({ version: 1, stopKey: false, use: bench, drivers: { bench: {} }, limits });
    const run = startMission(
      await loadMission({ version: 1, use: filter, filters: ['straight'], do: 'wait' }, { rig }),
    );
    at([0.1], { type: 'drive', forward: 1, turn: 1 })(run);
    await until(() => told.includes('stop'));
    await run.stop();
    expect(told.slice(0, 2)).toEqual([{ forward: expect.closeTo(0.3, 9), sideways: 0, turn: 0 }, 'stop']);
  });

  it('refuses more than the top speed, and a command that would outlast the dead-man', async () => {
    await finish(await missionOf(`${IN_THE_YARD}do: succeed`), {}, (run) => {
      expect(() => run.command({ type: 'drive', robot: 'robot', forward: 2 })).toThrow(/forward/);
      expect(() => run.command({ type: 'drive', robot: 'robot', lasting: 5 })).toThrow(/lasting/);
    });
  });
});

it('a run with an answer and a drive by hand replays as identical', async () => {
  const record = join(folderWith(), 'run.mcap');
  const mission = await missionOf(`${IN_THE_YARD}do: [ask: Set off?, drive: 30 cm]`);
  const { status, notes } = await finish(mission, { record }, (run) => {
    answering(({ id }) => ({ id, answer: 'yes' }))(run);
    at([0.5, 0.6], BACK)(run);
  });
  expect([status, notes.length]).toEqual(['success', 3]);
  expect(await marsupialJson(['replay', record])).toMatchObject({ code: 0, identical: true });
});
