import fc from 'fast-check';
import { NEVER, Subject, takeUntil } from 'rxjs';
import { DEFAULT_TEAM } from '../../core/contracts/talk.ts';
import { FINISHED } from '../../links/talk/channel.ts';
import { Messenger } from '../../links/talk/messenger.ts';
import { workbench } from '../support/workbench.ts';

const BAD_RADIO = { delay: 0.02, jitter: 0.1, loss: 0.3, duplication: 0.2 };
const upTo = (count) => Array.from({ length: count }, (_, index) => index);

/** `start` gives a robot a new life, and ends its last. `radio.isUp` cuts everybody off. */
function team(quality = {}, robots = ['a', 'b']) {
  const { clock, log, link, eventsOf } = workbench({ robots, link: quality });
  const radio = { isUp: true };
  const deaths = new Map();
  let lives = 0;
  function start(robot, { saved, watches, messages = {} } = {}) {
    deaths.get(robot)?.next();
    const death$ = new Subject();
    deaths.set(robot, death$);
    const own = {
      send: (message) => radio.isUp && deaths.get(robot) === death$ && link.send(message),
      inbox: () => link.inbox(robot).pipe(takeUntil(death$)),
    };
    const settings = { ...DEFAULT_TEAM, messages };
    const life = `life-${++lives}`;
    const talk = new Messenger({ robot, team: new Set(robots), link: own, clock, log, settings, life, watches });
    if (saved) talk.restore(JSON.parse(JSON.stringify(saved)));
    const heard = [];
    talk.inbox().subscribe((message) => heard.push({ ...message, t: clock.now() }));
    return Object.assign(talk, { heard, data: () => heard.map(({ data }) => data) });
  }
  const outcome = (step$ = NEVER) => {
    const result = {};
    const subscription = step$.subscribe({
      next: (value) => Object.assign(result, { value }),
      error: (error) => Object.assign(result, { error: error.message }),
      complete: () => Object.assign(result, { at: clock.now() }),
    });
    return Object.assign(result, { halt: () => subscription.unsubscribe() });
  };
  const sent = () => eventsOf('message').filter(({ phase }) => phase === 'sent');
  const warnings = () => eventsOf('note').map(({ text }) => text);
  return { clock, link, radio, start, outcome, sent, warnings, pass: (seconds) => clock.run(clock.now() + seconds) };
}

describe('a confirmed message', () => {
  test('10,000 of them arrive once each and in order under 30 % loss, duplication and reordering', async () => {
    const { start, clock, link } = team(BAD_RADIO);
    const [a, b] = [start('a'), start('b')];
    const onTheLink = [];
    link.inbox('b').subscribe(({ data }) => onTheLink.push(data));
    for (const index of upTo(10_000)) a.sendConfirmed('b', 'n', index);
    await clock.run();
    expect(b.data()).toEqual(upTo(10_000));
    expect(a.unconfirmed).toEqual([]);
    expect(onTheLink.length).toBeGreaterThan(12_000);
    expect(onTheLink.filter((index, at) => index < onTheLink[at - 1]).length).toBeGreaterThan(3000);
  }, 120_000);

  test('waits out a partition, at one try every 2 s, in a queue that has a limit', async () => {
    const { start, pass, sent } = team({ loss: 1 });
    const a = start('a');
    for (const index of upTo(10_000)) a.sendConfirmed('b', 'n', index);
    expect(() => a.sendConfirmed('b', 'n')).toThrow('b has yet to confirm 10000 messages, and no more can wait');
    await pass(10);
    const early = sent().length;
    await pass(100);
    expect(sent().length - early).toBe(50);
  });

  test('reaches a peer that starts later', async () => {
    const { start, pass, outcome } = team({ delay: 0.03 });
    const a = start('a');
    const confirmed = outcome(a.confirmation('b', a.sendConfirmed('b', 'hello')));
    await pass(60);
    expect(confirmed.at).toBeUndefined();
    const b = start('b');
    await pass(3);
    expect(b.heard).toMatchObject([{ from: 'a', event: 'hello', confirmed: true }]);
    expect(confirmed.at).toBeLessThan(62.1);
  });

  test('needs no confirmation from a peer that has finished', async () => {
    const { start, link, pass } = team();
    const a = start('a');
    a.sendConfirmed('b', 'hello');
    link.send({ from: 'b', to: 'a', event: FINISHED });
    await pass(1);
    expect([a.unconfirmed, a.heard]).toEqual([[], []]);
  });

  test('is neither lost nor repeated when either end restarts from what it saved before sending', async () => {
    const restarts = fc.array(fc.tuple(fc.constantFrom('a', 'b'), fc.integer({ min: 1, max: 300 })), { maxLength: 12 });
    const holds = async (plan) => {
      const { start, pass } = team(BAD_RADIO);
      const disk = { a: { count: 0 }, b: { data: [] } };
      const live = {};
      const boot = (robot) => {
        const talk = start(robot, disk[robot]);
        const { count, data = [] } = disk[robot];
        live[robot] = { talk, count, all: () => [...data, ...talk.data()] };
        const own = live[robot];
        talk.beforeSending(() => {
          if (live[robot] === own) disk[robot] = { saved: talk.save(), count: own.count, data: own.all() };
        });
      };
      for (const robot of ['a', 'b']) boot(robot);
      for (const [robot, milliseconds] of plan) {
        for (const _ of upTo(5)) live.a.talk.sendConfirmed('b', 'n', live.a.count++);
        await pass(milliseconds / 1000);
        boot(robot);
      }
      await pass(300);
      expect(live.b.all()).toEqual(upTo(5 * plan.length));
    };
    await fc.assert(fc.asyncProperty(restarts, holds), { seed: 6, numRuns: 40 });
  });

  test('goes on when either end restarts with nothing', async () => {
    const { start, pass } = team(BAD_RADIO);
    const [a, b] = [start('a'), start('b')];
    for (const index of upTo(50)) a.sendConfirmed('b', 'n', index);
    await pass(100);
    const newA = start('a');
    newA.sendConfirmed('b', 'n', 50);
    await pass(100);
    const newB = start('b');
    newA.sendConfirmed('b', 'n', 51);
    await pass(100);
    expect([b.data(), newB.data()]).toEqual([upTo(51), [51]]);
  });

  test('is not restored from damaged data', () => {
    expect(() => team().start('a', { saved: { version: 1, life: 3 } })).toThrow('the saved messages of a are damaged');
  });
});

describe('a request', () => {
  test('gets its own reply, and is handled once, over a bad radio', async () => {
    const { start, pass, outcome } = team(BAD_RADIO);
    const [a, b] = [start('a'), start('b')];
    b.inbox().subscribe((request) => b.reply(request, request.data * 2));
    const replies = upTo(100).map((index) => outcome(a.request('b', 'double', index, 200)));
    await pass(200);
    expect(replies.map(({ value }) => value)).toEqual(upTo(100).map((index) => index * 2));
    expect(b.data()).toEqual(upTo(100));
  });

  test('that timed out in a partition is not carried out afterwards, and holds up nothing', async () => {
    const { start, pass, outcome, radio } = team();
    const [a, b] = [start('a'), start('b')];
    radio.isUp = false;
    const asked = outcome(a.request('b', 'drop', 'the load', 2));
    a.sendConfirmed('b', 'next', 'step');
    await pass(5);
    radio.isUp = true;
    await pass(10);
    expect([asked.error, b.data()]).toEqual(['b did not reply to "drop" within 2 s', ['step']]);
  });

  test('is not answered by the reply to an earlier one, nor to one of an earlier life', async () => {
    const { start, pass, outcome } = team();
    const b = start('b');
    outcome(start('a').request('b', 'where', 1, 5));
    await pass(1);
    const a = start('a');
    outcome(a.request('b', 'where', 2, 0.5));
    await pass(1);
    const last = outcome(a.request('b', 'where', 3, 5));
    await pass(1);
    for (const request of b.heard) b.reply(request, request.data);
    await pass(1);
    expect(last.value).toBe(3);
  });
});

describe('a meeting point', () => {
  test('lets nobody through before the last has come, round after round, over a bad radio', async () => {
    const names = ['a', 'b', 'c'];
    const { start, clock } = team(BAD_RADIO, names);
    const [arrivals, passes] = [upTo(20).map(() => []), upTo(20).map(() => [])];
    for (const [index, name] of names.entries()) {
      const talk = start(name);
      const go = (round) =>
        clock.after(((round + index) % 3) * 0.7, () => {
          arrivals[round].push(clock.now());
          const complete = () => passes[round].push(clock.now()) && round < 19 && go(round + 1);
          talk.meet('gate', names).subscribe({ complete });
        });
      go(0);
    }
    await clock.run();
    expect(passes.map((times) => times.length)).toEqual(upTo(20).map(() => 3));
    for (const round of upTo(20))
      expect(Math.min(...passes[round])).toBeGreaterThanOrEqual(Math.max(...arrivals[round]));
  });

  test.each(['leaves', 'restarts'])('no longer counts a robot that %s, until it comes again', async (how) => {
    const { start, pass, outcome } = team({ delay: 0.03 });
    let a = start('a');
    const b = start('b');
    const first = outcome(a.meet('gate', ['b']));
    await pass(1);
    if (how === 'leaves') first.halt();
    else a = start('a');
    await pass(1);
    a.sendConfirmed('b', 'hello');
    await pass(1);
    const waiting = outcome(b.meet('gate', ['a']));
    await pass(7);
    const second = outcome(a.meet('gate', ['b']));
    await pass(1);
    expect([second.at, waiting.at]).toEqual([10, 10.03]);
  });

  test('lets a robot that restarts with nothing catch up, and meets it in the right round', async () => {
    const { start, pass, outcome } = team({ delay: 0.03 });
    const [a, b] = [start('a'), start('b')];
    outcome(a.meet('gate', ['b']));
    outcome(b.meet('gate', ['a']));
    await pass(1);
    const waiting = outcome(b.meet('gate', ['a']));
    await pass(1);
    const newA = start('a');
    const again = outcome(newA.meet('gate', ['b']));
    await pass(1);
    expect([again.at, waiting.at]).toEqual([2.06, undefined]);
    outcome(newA.meet('gate', ['b']));
    await pass(1);
    expect(waiting.at).toBe(3.03);
  });
});

test('a peer is found when it starts, lost after 3 s of silence, and found again', async () => {
  const { start, pass, radio } = team({ delay: 0.01 });
  const a = start('a', { watches: ['b'] });
  await pass(10);
  start('b');
  await pass(10);
  radio.isUp = false;
  await pass(10);
  radio.isUp = true;
  await pass(10);
  expect(a.heard.map(({ from, event, t }) => `${Math.round(t)} ${from} ${event}`)).toEqual([
    '10 b peer-found',
    '23 b peer-lost',
    '30 b peer-found',
  ]);
});

test('a malformed or oversized payload is logged and dropped, and what follows it arrives', async () => {
  const { start, pass, link, warnings } = team();
  const a = start('a');
  const b = start('b', { messages: { order: { data: { place: 'text', sizes: ['integer'], note: 'text?' } } } });
  a.sendConfirmed('b', 'order', { place: 'gate', sizes: [1, 2.5] });
  a.sendConfirmed('b', 'order', { place: 'shed', sizes: [] });
  a.send({ from: 'a', to: 'b', event: 'map', data: 'x'.repeat(70_000) });
  link.send({ from: 'a', to: 'b', event: 'map', data: 'x'.repeat(70_000) });
  await pass(1);
  expect(b.data()).toEqual([{ place: 'shed', sizes: [] }]);
  expect(warnings().sort()).toEqual([
    'dropped "map" from a: its data takes 70002 bytes, and the limit is 65536',
    'dropped "order" from a: data.sizes.1 should be of the type integer, not 2.5',
    'dropped its "map" to b: its data takes 70002 bytes, and the limit is 65536',
  ]);
  expect(() => b.sendConfirmed('a', 'order', {})).toThrow('data.place should be of the type text, but is missing');
});

test('a robot that sends only plain messages puts nothing else on the link or the clock', async () => {
  const { start, clock, sent } = team();
  start('b');
  start('a').send({ from: 'a', to: 'b', event: 'hello' });
  await clock.run();
  expect([clock.now(), sent().map(({ message }) => message)]).toEqual([0, [{ from: 'a', to: 'b', event: 'hello' }]]);
});
