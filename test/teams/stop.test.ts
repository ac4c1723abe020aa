import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithPrograms } from '../support/programs.ts';
import { folderWith } from '../support/project.ts';
import { cable, computer, missionFile, onlooker, PATIENCE, start, startBroker, until } from '../support/team.ts';

const IDLE = missionFile('robots: { a: { do: [log: begun, receive: go] }, b: { do: [log: begun, receive: go] } }');
const STOP = 'marsupial/team/stop';

const check = (name, body) => test.concurrent(name, body, PATIENCE);
const run = (robot, { url }, env = computer()) => start(['run', IDLE, '--as', robot, '--broker', url], env);
const stop = ({ url }, ...more) => start(['stop', 'team', '--broker', url, ...more], computer());
const restart = (broker) => broker.kill().then(() => broker.start());
/** Resolves to whether the robot begins, or is refused for the team's stop. It has ended by then. */
async function begins(robot) {
  const [word] = await robot.says(/begun|has stopped the team/);
  await (word === 'begun' ? robot.kill('SIGINT') : robot.ended);
  return word === 'begun';
}

describeWithPrograms('mosquitto')("a team's stop", () => {
  check('outlasts a kill of the embedded broker, and so does its clearing', async () => {
    const broker = await startBroker('aedes');
    await (await onlooker(broker)).publishAsync(STOP, 'smoke', { qos: 1, retain: true });
    await restart(broker);
    const refused = run('a', broker);
    expect([await begins(refused), refused.output]).toEqual([false, expect.stringContaining('the team: smoke')]);
    expect(await stop(broker, '--clear').ended).toBe(0);
    await restart(broker);
    expect(await begins(run('a', broker))).toBe(true);
  });

  check('reaches a robot though a plain packet overtakes it in the embedded broker', async () => {
    const broker = await startBroker('aedes');
    const [sender, { heard }] = await Promise.all([onlooker(broker), onlooker(broker)]);
    const packet = (flags, topic, ...rest) =>
      Buffer.of(flags, 2 + topic.length + rest.length, 0, topic.length, ...Buffer.from(topic), ...rest);
    sender.stream.write(Buffer.concat([packet(0x31, STOP, 33), packet(0x30, 'marsupial/team/log', 33)]));
    await until(() => heard.length > 0);
    await sender.publishAsync('marsupial/last', '', { qos: 1 });
    await until(() => heard.at(-1).topic === 'marsupial/last');
    expect(heard).toContainEqual({ topic: STOP, text: '!' });
  });

  check('is given back to a Mosquitto that has forgotten it, by a robot that had it, until it is cleared', async () => {
    const [broker, own] = [await startBroker('mosquitto'), computer()];
    await run('a', broker, own).says(/begun/);
    const stopping = stop(broker);
    expect([await stopping.ended, stopping.output]).toEqual([0, expect.stringContaining('Stopped: a.')]);
    await restart(broker);
    expect(await begins(run('a', broker, own))).toBe(false);
    expect(await begins(run('b', broker))).toBe(false);
    await restart(broker);
    expect(await stop(broker, '--clear').ended).toBe(0);
    expect(await begins(run('a', broker, own))).toBe(true);
  });

  check("is cleared by another program's empty message, also for a robot that had it", async () => {
    const [broker, own] = [await startBroker('mosquitto'), computer()];
    const program = await onlooker(broker);
    await program.publishAsync(STOP, 'smoke', { qos: 1, retain: true });
    expect(await begins(run('a', broker, own))).toBe(false);
    await program.publishAsync(STOP, '', { qos: 1, retain: true });
    expect(await begins(run('a', broker, own))).toBe(true);
  });

  check('is not said to be held, or cleared, where the access list drops it in silence', async () => {
    const acl = 'topic read marsupial/#\nuser chief\ntopic marsupial/#\n';
    const broker = await startBroker('mosquitto', undefined, acl);
    const denied = stop(broker);
    expect([await denied.ended, denied.stdout]).toEqual([1, '']);
    expect(denied.output).toMatch(/has not kept the stop.*access list/);
    const chief = await onlooker({ url: broker.url.replace('//', '//chief@') });
    await chief.publishAsync(STOP, 'smoke', { qos: 1, retain: true });
    const clearing = stop(broker, '--clear');
    expect([await clearing.ended, clearing.output]).toEqual([1, expect.stringContaining('still holds the stop')]);
  });

  check(
    'names the robot that is cut off, which obeys when it is back, and one that is dead until forgotten',
    async () => {
      const broker = await startBroker('mosquitto');
      const radio = await cable(broker);
      const [a, b] = [run('a', broker), run('b', radio)];
      await Promise.all([a.says(/begun/), b.says(/begun/)]);
      radio.cut();
      const program = await onlooker(broker);
      const dead = { v: 1, from: 'c', boot: 'x', at: 1, status: 'running' };
      await program.publishAsync('marsupial/team/presence/c', JSON.stringify(dead), { qos: 1, retain: true });
      const stopping = stop(broker);
      expect(await stopping.ended).toBe(1);
      expect([stopping.stdout, stopping.output]).toEqual([
        expect.stringContaining('Stopped: a.'),
        expect.stringContaining('No answer from b, c,'),
      ]);
      radio.mend();
      await b.says(/operator has stopped the team/);
      expect(await stop(broker, '--clear', '--forget', 'c').ended).toBe(0);
      expect(program.heard).toContainEqual({ topic: 'marsupial/team/presence/c', text: '' });
    },
  );
});

check("a checkpoint that the team's stop holds is freed by its own clearing, or by the team's", async () => {
  const [broker, own] = [await startBroker('aedes'), computer()];
  const [program, checkpoint] = [await onlooker(broker), join(folderWith(), 'a.checkpoint')];
  const file = missionFile('robots: { a: { do: { do: [receive: nudge, log: nudged], repeat: 10000 } } }');
  const resume = () => start(['run', file, '--broker', broker.url, '--checkpoint', checkpoint, '--resume'], own);
  async function stopOnceRunning(robot) {
    const nudge = '{"v":1,"from":"operator","to":"a","event":"nudge"}';
    const nudging = setInterval(() => program.publish('marsupial/team/inbox/a', nudge), 100);
    await robot.says(/nudged/).finally(() => clearInterval(nudging));
    await program.publishAsync(STOP, 'smoke', { qos: 1, retain: true });
    await robot.says(/has stopped the team/);
    expect(await robot.ended).toBe(1);
  }
  await stopOnceRunning(resume());
  expect(await stop(broker, '--clear').ended).toBe(0);
  await stopOnceRunning(resume());
  const clearing = start(['stop', '--clear', '--checkpoint', checkpoint]);
  expect([await clearing.ended, clearing.output]).toEqual([0, expect.stringMatching(/may be resumed.*smoke/)]);
});

check('a broker for the network makes a password, demands it, and keeps it to itself for its next start', async () => {
  const env = { ...computer(), MARSUPIAL_BROKER_PASSWORD: '' };
  const serve = async () => {
    const broker = start(['broker', '--host', '0.0.0.0', '--port', '0'], env);
    const [, port] = await broker.says(/Broker: \S+:(\d+)\n/);
    return { ...broker, port, password: /Password: (\w{32})\n/.exec(broker.stdout)?.[1] };
  };
  const first = await serve();
  await expect(onlooker({ url: `mqtt://127.0.0.1:${first.port}` })).rejects.toThrow(/Not authorized/);
  await first.kill();
  const second = await serve();
  await onlooker({ url: `mqtt://robot:${first.password}@127.0.0.1:${second.port}` });
  await second.kill();
  const folder = join(env.XDG_STATE_HOME, 'marsupial');
  expect(readdirSync(folder).filter((name) => statSync(join(folder, name)).mode & 0o077)).toEqual([]);
});

check('a broker that could keep no stop does not start', async () => {
  const broker = start(['broker', '--port', '0'], { XDG_STATE_HOME: join(folderWith({ file: '' }), 'file') });
  const [word] = await broker.says(/Broker: |could not keep a stop/);
  expect(word).toBe('could not keep a stop');
  expect(await broker.ended).toBe(2);
});
