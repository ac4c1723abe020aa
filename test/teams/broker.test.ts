import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { describeWithPrograms } from '../support/programs.ts';
import { marsupialJson } from '../support/project.ts';
import {
  brokerOf,
  cable,
  certificate,
  missionFile,
  onlooker,
  PATIENCE,
  start,
  startBroker,
  until,
} from '../support/team.ts';

const TALK = `
name: "night/shift #1"
robots:
  "a+b":
    do:
      - { send: step, to: "ré/$$", data: $n, confirmed: true, for-each: [1, 2, 3], as: n }
      - { request: double, to: "ré/$$", data: 21, within: 3 min, into: answer }
      - log: answer $answer
      - { meet: done, among: ["ré/$$"] }
  "ré/$":
    do:
      - { do: [{ receive: step, into: n }, log: step $n], repeat: 3 }
      - { receive: double, into: n }
      - { reply: double, data: $(2 * n) }
      - { meet: done, among: ["a+b"] }`;
const PAIR = `
team: { staleAfter: 1 min }
robots:
  a: { do: { send: hello, to: b, confirmed: true } }
  b: { do: { receive: hello } }`;
const IDLE = 'robots: { a: { do: [log: begun, receive: go] }, b: { do: [log: begun, receive: go] } }';

const runner =
  (file, url) =>
  (robot, ...more) =>
    start(['run', file, '--as', robot, '--broker', url, ...more]);
const codes = (...processes) => Promise.all(processes.map(({ ended }) => ended));
const check = (name, body) => test.concurrent(name, body, PATIENCE);

describeWithPrograms(
  'mosquitto',
  'mosquitto_passwd',
  'openssl',
)('a team on a broker', () => {
  check('docks in three processes, though Mosquitto is killed and restarted in mid-approach', async () => {
    const broker = await startBroker('mosquitto');
    const pose = ['distance=1.4m', 'bearing=5deg', 'heading=185deg'].flatMap((setting) => ['--set', setting]);
    const [mother, scout] = ['mother', 'scout'].map((robot) => runner('dock', broker.url)(robot));
    const world = start(['world', 'dock', '--broker', broker.url, '--json', ...pose]);
    await mother.says(/-> aligning/);
    await broker.kill();
    await Promise.all([scout.says(/has lost the broker/), mother.says(/-> aligning.waiting +\(time up\)/)]);
    await broker.start();
    await scout.says(/has the broker back/);
    expect(await world.result()).toMatchObject({ code: 0, status: 'success', metrics: { collisions: 0 } });
    expect(await codes(mother, scout)).toEqual([0, 0]);
    expect(scout.output).toMatch(/-> approaching[\s\S]*has lost the broker[\s\S]*has the broker back[\s\S]*-> docked/);
  });

  for (const kind of ['mosquitto', 'aedes']) {
    check(`talks in every way on ${kind}, started before it and one by one, under escaped names`, async () => {
      const [broker, file] = [await brokerOf(kind), missionFile(TALK)];
      const [run, record] = [runner(file, broker.url), join(dirname(file), 'a.mcap')];
      const a = run('a+b', '--record', record);
      await a.says(/Waiting for the broker/);
      const { heard } = await onlooker(await broker.start());
      await until(() => heard.some(({ topic }) => topic === 'marsupial/night%2Fshift%20%231/inbox/r%C3%A9%2F%24'));
      const b = run('ré/$');
      expect(await codes(a, b)).toEqual([0, 0]);
      expect([b.output.match(/step \d/g), a.output.match(/answer \d+/g)]).toEqual([
        ['step 1', 'step 2', 'step 3'],
        ['answer 42'],
      ]);
      expect(a.output + b.output).not.toContain('do not match');
      expect(await marsupialJson(['replay', record])).toMatchObject({ identical: true });
    });

    check(`works on ${kind} with TLS and a password, which nothing shows`, async () => {
      const secure = { ...certificate(), password: 'p@ss/word-77' };
      const [{ url }, file] = [await startBroker(kind, secure), missionFile(PAIR)];
      const record = join(dirname(file), 'a.mcap');
      const as = (password) => url.replace('//', `//robot${password && `:${encodeURIComponent(password)}`}@`);
      const env = { MARSUPIAL_BROKER_PASSWORD: secure.password };
      const all = [
        runner(file, as(secure.password))('a', '--ca', secure.cert, '--record', record),
        start(['run', file, '--as', 'b', '--broker', as(''), '--ca', secure.cert], env),
        runner(file, as('other-word-77'))('a', '--ca', secure.cert),
        runner(file, as(secure.password))('a'),
      ];
      expect(await codes(...all)).toEqual([0, 0, 2, 2]);
      expect(all[2].output).toContain('refused the user name or the password');
      expect(all[3].output).toContain('failed the TLS handshake');
      expect([...all.map(({ output }) => output), readFileSync(record, 'latin1')].join()).not.toContain('word-77');
    });

    check(`is stopped as one on ${kind}, late joiners too, until that is cleared`, async () => {
      const broker = await startBroker(kind);
      const file = missionFile(IDLE);
      const run = runner(file, broker.url);
      const stop = (...more) => start(['stop', file, '--broker', broker.url, ...more]).ended;
      const [a, misspelt] = [run('a'), start(['stop', 'taem', '--broker', broker.url])];
      await misspelt.says(/No robot of "taem" has answered/);
      expect(await misspelt.ended).toBe(1);
      await a.says(/begun/);
      expect(await stop('--reason', 'smoke')).toBe(0);
      const late = run('b');
      expect(await codes(a, late)).toEqual([1, 1]);
      for (const { output } of [a, late]) expect(output).toMatch(/operator has stopped the team: smoke[\s\S]*--clear/);
      expect(late.output).not.toContain('begun');
      await stop('--clear');
      const again = run('a');
      await again.says(/begun/);
      await again.kill('SIGINT');
      await run('b').says(/begun/);
    });
  }

  check('keeps a plain message for a peer that joins a moment later, though its sender has ended', async () => {
    const broker = await startBroker('mosquitto');
    const text = (staleAfter) => `
team: { staleAfter: ${staleAfter} }
robots: { a: { do: [{ send: hello, to: b }, log: sent] }, b: { do: { receive: hello } } }`;
    const radio = await cable(broker);
    radio.cut();
    const file = missionFile(text('1 min'));
    const [a, b] = [runner(file, broker.url)('a'), runner(file, radio.url)('b')];
    const alone = runner(missionFile(text('0.1 s')), broker.url)('a', '--team', 'other');
    await a.says(/sent/);
    radio.mend();
    expect(await codes(a, b, alone)).toEqual([0, 0, 0]);
    expect(a.output).not.toContain('warning');
    expect(alone.output).toContain('has not heard from b, which may miss "hello"');
  });

  check('takes no word from a run that has finished for one from this run', async () => {
    const broker = await startBroker('mosquitto');
    const run = runner(missionFile(PAIR), broker.url);
    expect(await codes(run('a'), run('b'))).toEqual([0, 0]);
    const { heard } = await onlooker(broker);
    const a = run('a');
    await until(() => heard.filter(({ topic }) => topic.endsWith('inbox/b')).length >= 3);
    expect(await codes(a, run('b'))).toEqual([0, 0]);
  });

  check('hears of a partition and of its end, drops what went stale in it, and loses nothing confirmed', async () => {
    const broker = await startBroker('mosquitto');
    const radio = await cable(broker);
    const file = missionFile(`
team: { staleAfter: 1 s, lostAfter: 2 s }
robots:
  a:
    do:
      - { receive: peer-found, from: b }
      - { meet: start, among: [b] }
      - log: linked
      - { receive: is-cut }
      - { receive: peer-lost, from: b }
      - { send: position, to: b }
      - parallel: [{ send: order, to: b, confirmed: true }, log: lost b]
      - { receive: peer-found, from: b }
  b:
    do:
      - { meet: start, among: [a] }
      - receive: order
      - { receive: position, timeout: 0.1 s, invert: true }`);
    const [a, b] = [runner(file, broker.url)('a'), runner(file, radio.url)('b')];
    const operator = await onlooker(broker);
    await a.says(/linked/);
    radio.cut();
    operator.publish('marsupial/team/inbox/a', '{"v":1,"from":"operator","to":"a","event":"is-cut"}');
    await a.says(/lost b/);
    await sleep(1500);
    radio.mend();
    expect(await codes(a, b)).toEqual([0, 0]);
  });

  check('names a mismatch, and logs and drops what is malformed', async () => {
    const broker = await startBroker('mosquitto');
    const text = (event, type) => `
team: { messages: { go: { data: ${type} } } }
robots:
  a: { do: [{ send: ${event}, to: b }, { receive: go, into: n }, log: got $n] }
  b: { do: [{ receive: ${event} }, { send: go, to: a }] }`;
    const a = runner(missionFile(text('ready', 'integer')), broker.url)('a');
    const b = runner(missionFile(text('set', 'text')), broker.url)('b', '--json');
    await a.says(/missions of a and b do not match: a sends "ready" to b, which never awaits it/);
    await b.says(/do not match: the data of "go" is "text" for b, but "integer" for a/);
    const operator = await onlooker(broker);
    const go = (data, more) => JSON.stringify({ v: 1, from: 'operator', to: 'a', event: 'go', data, ...more });
    for (const payload of ['{oops', go('x'.repeat(200_000)), go(1, { v: 2 }), go(1, { from: 'c' }), go('one'), go(7)])
      operator.publish('marsupial/team/inbox/a', payload);
    expect(await a.ended).toBe(0);
    for (const line of ['is not JSON', 'the limit is 131072', 'not in version 1', 'no robot of', 'not "one"', 'got 7'])
      expect(a.output).toContain(line);
  });

  check('shows in one inspector that comes late, which can message a robot and stop them all', async () => {
    const { url } = await startBroker('mosquitto');
    const file = missionFile(IDLE.replace('receive: go]', 'receive: go, log: going, receive: more]'));
    const [a, b] = ['a', 'b'].map((robot) => runner(file, url)(robot));
    await Promise.all([a.says(/begun/), b.says(/begun/)]);
    const [address] = await start(['inspect', '--broker', url, '--port', '0']).says(/http:\S+/);
    const page = new WebSocket(new URL('events', address.replace('http', 'ws')));
    const [status, events] = [{}, []];
    page
      .on('error', () => undefined)
      .on('message', (text) => {
        const update = JSON.parse(text);
        Object.assign(status, update.status);
        events.push(...update.sparse.events);
        page.send('{"type":"more"}');
      });
    const waiting = () => events.filter(({ name, status }) => name === 'receive' && status === 'running');
    await until(() => new Set(waiting().map(({ robot }) => robot)).size === 2);
    expect(status.description.robots.map(({ name }) => name)).toEqual(['a', 'b']);
    page.send(JSON.stringify({ type: 'command', command: { type: 'send', robot: 'a', event: 'go' } }));
    await until(() => events.some(({ text }) => text === 'going'));
    page.send(JSON.stringify({ type: 'command', command: { type: 'emergency-stop' } }));
    expect(await codes(a, b)).toEqual([1, 1]);
    await until(() => events.filter(({ text }) => text?.startsWith('has ended: stopped')).length === 2);
    await until(() => events.some(({ text }) => text === 'The broker holds the stop. Stopped: a, b.'));
    page.terminate();
  });
});
