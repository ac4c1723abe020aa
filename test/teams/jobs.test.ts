import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { defineSkill } from '../../core/contracts/define-skill.ts';
import { missionFrom, runSaving } from '../support/checkpoints.ts';
import { describeWithPrograms, findProgram } from '../support/programs.ts';
import { checkout, folderWith } from '../support/project.ts';
import { onlooker, PATIENCE, start, startBroker, until } from '../support/team.ts';

const MISSION = join(checkout, 'docs/guide/tutorial/dispatch.yaml');
const topic = (verb, peer = 'dispatcher') => `marsupial/dispatch/jobs/rover/${verb}/${peer}`;

/** The tutorial's rover on a broker of its own, and all that it has said of jobs. */
async function depot() {
  const broker = await startBroker('mosquitto');
  const watcher = await onlooker(broker);
  const checkpoint = join(folderWith(), 'dispatch.checkpoint');
  const said = new Map();
  watcher.on('message', (on, text) => {
    if (on.startsWith(topic('status', ''))) said.set(on, [...(said.get(on) ?? []), JSON.parse(text)]);
  });
  const statuses = (peer) => said.get(topic('status', peer)) ?? [];
  const publish = (to, lines) =>
    execFileSync(
      findProgram('mosquitto_pub'),
      ['-h', '127.0.0.1', '-p', String(broker.port), '-q', '1', '-t', to, '-l'],
      {
        input: `${lines.join('\n')}\n`,
      },
    );
  let starts = 0;
  return {
    ...{ statuses, publish },
    inState: (wanted) => [
      ...new Set(
        statuses()
          .filter(({ state }) => state === wanted)
          .map(({ id }) => id),
      ),
    ],
    send: (...args) => start(['send', ...args, '--broker', broker.url, '--patience', '4min', '--json']).result(),
    /** Resolves once it answers. */
    async startRover() {
      const flags = ['--broker', broker.url, '--checkpoint', checkpoint, '--resume', '--set', 'unloading=20ms'];
      const [rover, id] = [start(['run', MISSION, ...flags]), `start ${++starts}`];
      const asking = setInterval(() => watcher.publish(topic('query'), JSON.stringify({ id })), 200);
      await until(() => statuses().some((it) => it.id === id)).finally(() => clearInterval(asking));
      return rover;
    },
  };
}

describeWithPrograms('mosquitto', 'mosquitto_pub')("the tutorial's rover", () => {
  test.concurrent(
    'takes 50 jobs from mosquitto_pub, is killed twice on the way, and completes each once',
    async () => {
      const { statuses, publish, inState, startRover } = await depot();
      const ids = Array.from({ length: 50 }, (_, index) => `job-${index}`);
      // A broker keeps the run to real time, so there are three stops, and each kill is aimed at the way between two.
      const killsAfter = [15, 35];
      const jobs = ids.map((id, index) =>
        JSON.stringify({
          id,
          type: 'deliver',
          goal: { x: 0.1 + 0.2 * killsAfter.filter((count) => index >= count).length, y: 0 },
          data: { parcel: id },
        }),
      );
      const lives = [await startRover()];
      publish(topic('submit'), jobs);
      await until(() => inState('queued').length === 50);
      const doneAtDeath = [];
      for (const count of killsAfter) {
        await until(() => inState('done').length >= count);
        await lives.at(-1).kill();
        doneAtDeath.push(inState('done'));
        lives.push(await startRover());
        publish(topic('submit'), jobs.slice(0, 3));
        await until(() => statuses().filter(({ duplicate }) => duplicate).length === 3 * doneAtDeath.length);
      }
      await until(() => inState('done').length === 50);
      await lives.at(-1).kill('SIGTERM');

      const outcomes = statuses().filter(({ number }) => number !== undefined);
      expect(new Set(outcomes.map(({ state }) => state))).toEqual(new Set(['done']));
      expect(new Set(outcomes.map(({ id, number }) => `${id} ${number}`)).size).toBe(50);
      expect(new Set(outcomes.map(({ number }) => number)).size).toBe(50);
      const delivered = lives.map(({ output }) => output.match(/(?<=Delivered )\S+/g) ?? []);
      expect(new Set(delivered.flat())).toEqual(new Set(ids));
      // A kill that comes late can fall between a delivery and its save. Nothing else may be delivered again.
      const cutOff = doneAtDeath.map((done, life) => delivered[life].slice(-1).filter((id) => !done.includes(id)));
      const repeated = delivered.flat().filter((id, index, all) => all.indexOf(id) < index);
      expect(cutOff.flat()).toEqual(expect.arrayContaining(repeated));
      expect(repeated.length).toBeLessThanOrEqual(cutOff.flat().length);
    },
    PATIENCE,
  );

  test.concurrent(
    'is given a job by send, has one cancelled, and refuses what it cannot take with the cause',
    async () => {
      const { statuses, publish, send, startRover } = await depot();
      const rover = await startRover();
      const job = (id, ...more) =>
        send(
          'dispatch',
          'deliver',
          '--to',
          'rover',
          '--from',
          'dispatcher',
          '--id',
          id,
          '--data',
          '{"parcel":"P7"}',
          ...more,
        );
      const answers = await Promise.all([
        job('later', '--goal', 'lab', '--after', '1h', '--no-wait'),
        job('now', '--goal', '0.1,0'),
        job('lost', '--goal', 'labb'),
      ]);
      expect(answers).toEqual([
        { code: 0, id: 'later', state: 'queued' },
        { code: 0, id: 'now', state: 'done', number: 1 },
        { code: 2, id: 'lost', state: 'refused', reason: 'There is no place "labb". Did you mean "lab"?' },
      ]);
      expect(await send(MISSION, '--cancel', 'later')).toEqual({ code: 0, id: 'later', state: 'cancelled', number: 2 });

      publish(topic('submit'), ['{"id":', '{"id":"next","v":2}']);
      publish(topic('submit', 'dispatchr'), ['{"id":7}']);
      const unread = () => statuses().filter(({ reason }) => reason?.includes('cannot be read'));
      await until(() => unread().length === 2 && statuses('dispatchr').length === 1);
      expect([...unread(), ...statuses('dispatchr')]).toMatchObject([
        { id: null, state: 'refused', reason: expect.stringMatching(/it is not JSON/) },
        { id: 'next', state: 'refused', reason: expect.stringMatching(/reads version 1/) },
        {
          id: '7',
          state: 'refused',
          reason: 'The mission has no outside peer "dispatchr". Did you mean "dispatcher"?',
        },
      ]);
      await rover.kill();
    },
    PATIENCE,
  );
});

describe("a job's work", () => {
  const dose = defineSkill({ name: 'dose', summary: '', atMostOnce: true, run: ({ log }) => log('dosed') });
  const missionWith = (work, around = (node) => node) => {
    const scheduler = { actions: { work }, jobs: { types: { work: { needsGoal: false } } } };
    return missionFrom({ use: [dose], do: { race: [around({ scheduler }), { wait: 9 }] } });
  };
  const submitting = (ids) => (run) => {
    for (const id of ids) run.send('robot', 'submit-job', { id, type: 'work' });
  };
  const answersOf = ({ events }) =>
    events.flatMap(({ phase, message }) => (phase === 'sent' && message.event === 'job-status' ? message.data : []));

  test('is repeated for one job at most, whichever save a crash leaves, however quick the jobs are', async () => {
    const [mission, meanwhile] = [await missionWith({ log: '$task.name' }), submitting('wxyz')];
    const { saves, notes } = await runSaving(mission, { meanwhile });
    expect(notes).toHaveLength(4);
    for (const [index, next] of saves.entries()) {
      const resumed = await runSaving(mission, { from: saves[index - 1]?.text, meanwhile });
      const done = [...next.notes, ...resumed.notes].map((note) => note.at(-1));
      expect([...new Set(done)]).toEqual([...'wxyz']);
      expect(done.length).toBeLessThanOrEqual(5);
    }
  });

  test('does not begin if the job is refused for want of a save', async () => {
    const writeNow = () => {
      throw new Error('the disk is full');
    };
    const run = await runSaving(await missionWith({ log: 'worked' }), {
      meanwhile: submitting('x'),
      disk: { writeNow },
    });
    expect([run.notes, answersOf(run)]).toMatchObject([[], [{ state: 'refused', retry: true }]]);
  });

  test.each([
    ['an at-most-once skill', [['dose'], { wait: 2 }], 'failed'],
    ['an at-most-once step', [{ log: 'dosed', 'at-most-once': true }, { wait: 2 }], 'failed'],
    ['an at-most-once skill that it has not reached', [{ wait: 2 }, 'dose'], 'done'],
  ])('is not done twice after a halt, with %s', async (_, work, state) => {
    const haltedOnce = (node) => ({ 'reactive-fallback': [{ wait: 9, guard: 'time > 1 s and time < 2 s' }, node] });
    const run = await runSaving(await missionWith(work, haltedOnce), { meanwhile: submitting('x') });
    expect(run.notes.filter((note) => note.endsWith(' dosed'))).toHaveLength(1);
    expect(answersOf(run).at(-1)).toMatchObject({ id: 'x', state });
  });
});
