import { execFileSync } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { z } from 'zod';
import { loadMission } from '../../language/load-mission.ts';
import { parseBrokerUrl } from '../../links/network/broker-address.ts';
import { BrokerClient } from '../../links/network/broker-client.ts';
import { StateFile } from '../../links/network/state-file.ts';
import { clearTeam, stopTeam } from '../../links/network/team-stop.ts';
import { topicsOf } from '../../links/network/topics.ts';
import { Membership } from '../../runtime/fleet/membership.ts';
import { Run } from '../../runtime/run.ts';
import { openSimulatedSite } from '../../runtime/simulated-site.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { Pty } from '../support/pty.ts';
import { cable, onlooker, PATIENCE, startBroker, until } from '../support/team.ts';

const idle = { do: { receive: 'go' } };
const plan = (await loadMission({ version: 1, robots: { a: idle, b: idle, c: idle } })).plan();
const check = (name, body) => test.concurrent(name, body, PATIENCE);
const cleanUps = [];
afterAll(() => Promise.all(cleanUps.map((cleanUp) => cleanUp())));

async function clientOf({ url }) {
  const client = new BrokerClient(parseBrokerUrl(url), () => undefined);
  await client.reached;
  cleanUps.push(() => client.close(false));
  return client;
}

/** One process's part in a team, here in the test's own. */
async function member(here, { broker, team = 'team', ...ways }) {
  const warnings = [];
  const options = { team, here, broker: broker && (await clientOf(broker)), warn: (text) => warnings.push(text) };
  return Object.assign(new Membership(plan, { ...options, ...ways }), { warnings });
}

async function running(here, ways) {
  const membership = await member(here, ways);
  await membership.join();
  return { membership, run: new Run(plan, { site: membership.site(openSimulatedSite) }) };
}

function leaveAll(...members) {
  for (const membership of members) membership.isLeaving = true;
  return Promise.all(members.map((membership) => membership.leave({ status: 'success' })));
}

/** Resolves to those that are let in. */
async function joinAtOnce(members) {
  const outcomes = await Promise.allSettled(members.map((membership) => membership.join()));
  return members.filter((_, index) => outcomes[index].status === 'fulfilled');
}

describeWithPrograms('mosquitto', 'socat')('a member of a team', () => {
  for (const kind of ['mosquitto', 'aedes']) {
    check(`reads back from ${kind} all that it keeps, every time`, async () => {
      const client = await clientOf(await startBroker(kind));
      for (let count = 1; count <= 60; count++) {
        expect(await client.keep(`kept/${count}`, 'x')).toBe(true);
        expect((await client.read(['kept/+'])).size).toBe(count);
      }
    });

    check(`is one of three that join ${kind} at once as one robot, also in the place of a dead one`, async () => {
      const broker = await startBroker(kind);
      const dead = JSON.stringify({ v: 1, from: 'a', boot: 'x', at: 1, status: 'running' });
      await (await onlooker(broker)).publishAsync('marsupial/0/presence/a', dead, { qos: 1, retain: true });
      for (const team of '0123456789') {
        const rivals = [['a'], ['a', 'b', 'c'], ['a']].map((here) => member(here, { broker, team }));
        const admitted = await joinAtOnce(await Promise.all(rivals));
        await leaveAll(...admitted);
        expect(admitted).toHaveLength(1);
      }
    });
  }

  check('stops when it is back from a partition in which another took its place, and the other goes on', async () => {
    const broker = await startBroker('mosquitto');
    const radio = await cable(broker);
    const first = await running(['a'], { broker: radio });
    radio.cut();
    const second = await running(['a'], { broker });
    radio.mend();
    expect(await first.run.done).toMatchObject({ status: 'stopped', reason: 'another process has taken over as a' });
    await leaveAll(first.membership);
    expect(await second.run.stop('by the test')).toMatchObject({ reason: expect.stringMatching(/by the test/) });
    await leaveAll(second.membership);
  });

  check('that raises a stop names who has not answered, and knows when the broker has dropped it', async () => {
    const acl = 'topic read marsupial/#\ntopic marsupial/+/presence/+\ntopic marsupial/+/inbox/+\n';
    const broker = await startBroker('mosquitto', undefined, acl);
    const { heard } = await onlooker(broker);
    const [a, b] = [await running(['a'], { broker }), await member(['b'], { broker })];
    await b.join();
    await until(() => heard.some(({ topic }) => topic.endsWith('presence/b')));
    expect(await a.membership.leave(await a.run.emergencyStop('bumped'))).toBe(false);
    expect(a.membership.warnings).toEqual([
      'no answer to the emergency stop from b, which may still be moving',
      'the emergency stop has not been seen to arrive, and the other robots may still be moving',
    ]);
    await leaveAll(b);
  });

  // Jest lets only a test that runs alone import the radio.
  test('on a radio learns each new clearance, is not run twice, and answers a stop', async () => {
    const [broker, ...radios] = await Promise.all([startBroker('aedes'), Pty.open(), Pty.open(), Pty.open()]);
    for (const radio of radios) {
      radio.onData((bytes) => radios.map((other) => other !== radio && other.write(bytes)));
      cleanUps.push(() => radio.close());
    }
    const [operator, topics] = [await clientOf(broker), topicsOf('team')];
    await clearTeam(operator, topics);
    const mother = await member(['a'], { broker, relays: [radios[0].path] });
    const child = await member(['b'], { radio: radios[1].path });
    await Promise.all([mother.join(), child.join()]);
    const { clearance } = mother;
    expect([clearance, child.clearance]).toEqual([expect.stringMatching(/^.{12}$/), clearance]);
    await clearTeam(operator, topics);
    await until(() => child.clearance !== clearance);
    for (const ways of [{ radio: radios[2].path }, { broker }])
      await expect((await member(['b'], ways)).join()).rejects.toThrow('Another process runs as b');
    expect(await stopTeam(operator, topics, 'smoke')).toEqual({ isHeld: true, answered: ['a', 'b'], silent: [] });
    expect(await leaveAll(child, mother)).toEqual([true, true]);
  });
});

describe('a state file', () => {
  const copies = ({ path }) => [`${path}.0`, `${path}.1`];

  test('is written within the room that it has reserved, so a full disk does not matter', () => {
    const file = new StateFile('room', z.string());
    const places = () => copies(file).map((copy) => ['ino', 'size', 'blocks'].map((key) => statSync(copy)[key]));
    file.reserve();
    const before = places();
    expect(file.read()).toBeUndefined();
    for (const value of ['é'.repeat(5000), 'long enough', 'é', '']) {
      file.write(value);
      expect([file.read(), places()]).toEqual([value, before]);
    }
  });

  test('gives the value before one whose write was torn, and is refused if no copy is whole', () => {
    const file = new StateFile('torn', z.string());
    const tear = (copy) => writeFileSync(copy, readFileSync(copy, 'utf8').replace('stop', 'stup'));
    for (const value of ['first stop', 'second stop']) file.write(value);
    tear(copies(file)[1]);
    expect(file.read()).toBe('first stop');
    tear(copies(file)[0]);
    expect(() => file.read()).toThrow(/are damaged/);
  });
});

describeWithPrograms('mosquitto', 'mosquitto_pub')('a stop that is sent after a flood of 10,000 messages', () => {
  test('arrives before most of them', async () => {
    const broker = await startBroker('mosquitto');
    const [client, topics] = [await clientOf(broker), topicsOf('flooded')];
    const membership = new Membership(plan, { team: 'flooded', here: ['a'], broker: client, warn: () => undefined });
    await membership.join();
    await until(() => client.express.isCaughtUp);
    let [heard, heardBefore] = [0, undefined];
    client.subscribe(topics.inbox('a'), () => heard++);
    membership.stop$.subscribe(() => (heardBefore = heard));

    // This process stands still meanwhile, as on a busy machine.
    const publish = (topic, body, times) =>
      execFileSync('mosquitto_pub', ['-L', `${broker.url}/${topic}`, '-l'], {
        input: `${JSON.stringify({ v: 1, ...body })}\n`.repeat(times),
      });
    publish(topics.inbox('a'), { from: 'operator', to: 'a', event: 'go' }, 10_000);
    publish(topics.stop, { from: 'operator', reason: 'now' }, 1);
    await until(() => heardBefore !== undefined && heard > 1000);
    expect(heardBefore).toBeLessThan(500);
    await leaveAll(membership);
  });
});
