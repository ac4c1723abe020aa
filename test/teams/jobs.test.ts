import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describeWithPrograms, findProgram } from '../support/programs.ts';
import { checkout, folderWith } from '../support/project.ts';
import { onlooker, PATIENCE, start, startBroker, until } from '../support/team.ts';

const MISSION = join(checkout, 'docs/tutorial/dispatch.yaml');
const topic = (verb, peer = 'dispatcher') => `marsupial/dispatch/jobs/rover/${verb}/${peer}`;

/** The tutorial's rover on a broker of its own, and all that it has said of jobs. */
async function depot() {
  const broker = await startBroker('mosquitto');
  const watcher = await onlooker(broker);
  const checkpoint = join(folderWith(), 'dispatch.checkpoint');
  const statuses = (peer) =>
    watcher.heard.filter((it) => it.topic === topic('status', peer)).map(({ text }) => JSON.parse(text));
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
      await until(
        () => watcher.publish(topic('query'), JSON.stringify({ id })) && statuses().some((it) => it.id === id),
      );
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
      // The goals are close together, since a broker keeps the run to real time.
      const jobs = ids.map((id, index) =>
        JSON.stringify({
          id,
          type: 'deliver',
          goal: { x: 0.1 * (1 + Math.floor(index / 5)), y: 0 },
          data: { parcel: id },
        }),
      );
      const lives = [await startRover()];
      publish(topic('submit'), jobs);
      await until(() => inState('queued').length === 50);
      const doneAtDeath = [];
      for (const count of [15, 35]) {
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
      // Only a step that a kill cuts off from its save is taken again, and that job has not been called done.
      for (const [life, done] of doneAtDeath.entries())
        expect(
          delivered
            .slice(life + 1)
            .flat()
            .filter((id) => done.includes(id)),
        ).toEqual([]);
      expect(delivered.flat().length).toBeLessThanOrEqual(50 + doneAtDeath.length);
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
      expect(await job('later', '--goal', 'lab', '--after', '1h', '--no-wait')).toEqual({
        code: 0,
        id: 'later',
        state: 'queued',
      });
      expect(await job('now', '--goal', '0.1,0')).toEqual({ code: 0, id: 'now', state: 'done', number: 1 });
      expect(await send(MISSION, '--cancel', 'later')).toEqual({ code: 0, id: 'later', state: 'cancelled', number: 2 });
      expect(await job('lost', '--goal', 'labb')).toMatchObject({
        code: 2,
        reason: 'There is no place "labb". Did you mean "lab"?',
      });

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
