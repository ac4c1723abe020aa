import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { jest } from '@jest/globals';
import { WebSocket } from 'ws';
import { JOB_TYPES } from '../../core/contracts/jobs.ts';
import { Desk } from '../../inspector/server/desk.ts';
import { Feed } from '../../inspector/server/feed.ts';
import { serve } from '../../inspector/server/serve.ts';
import { visit } from '../support/browser.ts';
import { CREATE2_STOP } from '../support/emulators/create2.ts';
import { afterThisTest, eventually, serving, viewerOf } from '../support/inspector.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { folderWith } from '../support/project.ts';
import { whileDriving } from '../support/rigs.ts';

const PHONE = { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true };
const MARKUP = '<img src=x onerror=alert(1)>';

// Nothing in it moves on until the test says so, however slow the machine is.
const folder = folderWith({
  'errand.yaml': `version: 1
model: rover
do:
  - { ask: { question: "${MARKUP} Which way?", answers: [left, right], within: 1 h }, into: way }
  - { ask: { question: And then?, answers: [left, right], within: 1 h }, into: next }
  - { ask: { question: Who is there?, answers: typed, within: 1 h }, into: who }
  - log: $who says $way and $next
  - move: { turn: 0.1 rad/s }`,
  'post.yaml': `version: 1
places: { lab: { x: 1, y: 0 }, ward: { x: 2, y: 0 } }
robots:
  desk: { do: { team-queue: { types: { carry: { data: { count: integer, label: text } } } } } }
  porter:
    do:
      scheduler:
        actions: { carry: [log: $task.data.label to $task.goal, wait: 1 h] }
        jobs: { from: desk }`,
});

/** A network between the page and the server, which can fall silent with both ends still open. */
async function relayTo(url) {
  const pairs = [];
  let isWhole = true;
  const relay = createServer((near) => {
    if (!isWhole) return near.destroy();
    const far = connect(new URL(url).port, '127.0.0.1');
    near.pipe(far).pipe(near);
    for (const end of [near, far]) end.on('error', () => near.destroy());
    pairs.push([near, far]);
  });
  const breaking = (harm) => () => {
    isWhole = false;
    pairs.splice(0).flat().forEach(harm);
  };
  const cut = breaking((end) => end.destroy());
  afterThisTest(() => [relay.close(), cut()]);
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  const silence = breaking((end) => {
    end.unpipe().pause();
    afterThisTest(() => end.destroy());
  });
  const mend = () => (isWhole = true);
  return { url: `http://127.0.0.1:${relay.address().port}/operator`, cut, silence, mend };
}

describeWithPrograms('chromium-headless-shell')("the operator's page, on a phone", () => {
  test("gives the team's queue a job, shows why one is refused, and cancels it", async () => {
    const server = await serving(['run', 'post.yaml', '--inspect', '0', '--json'], { cwd: folder });
    const { page, panel, reads } = await visit(new URL('/operator', server.url).href, PHONE);
    const add = async (count) => {
      await page.getByRole('textbox', { name: 'count' }).fill(count);
      await page.getByRole('button', { name: 'Add job' }).tap();
    };
    await page.getByRole('combobox', { name: 'Goal' }).selectOption('ward');
    await page.getByRole('textbox', { name: 'label' }).fill('007');
    await add('many');
    await reads(panel('Jobs'), /data.count should be of the type integer/);
    await add('2');
    await reads(panel('Jobs'), /running · porter, carry at ward/);
    await page.getByRole('button', { name: 'porter' }).tap();
    await reads(panel('porter'), /007 to ward/);
    await page.getByRole('button', { name: 'Cancel' }).tap();
    await reads(panel('Jobs'), /cancelled · porter/);
  }, 120_000);

  test('answers questions, drives while it is held, and stops at a lift, a cut and a silence', async () => {
    const server = await serving(['run', 'errand.yaml', '--inspect', '0', '--json'], { cwd: folder });
    const [{ events }, network] = [await viewerOf(server.url), await relayTo(server.url)];
    const { page, panel, reads, phase, isLegible } = await visit(network.url, PHONE);
    const button = (name) => page.getByRole('button', { name, exact: true });

    await reads(panel('Question'), /<img src=x onerror=alert\(1\)> Which way\?/);
    const stop = await button('Stop').boundingBox();
    expect([stop.y + stop.height <= 640, stop.x + stop.width <= 360, stop.height >= 44]).toEqual([true, true, true]);
    await button('right').tap({ trial: true });
    await page.evaluate(async () => {
      const right = () => [...document.querySelectorAll('button')].find(({ textContent }) => textContent === 'right');
      right().click();
      const changed = (resolve) =>
        new MutationObserver(resolve).observe(document.body, { childList: true, subtree: true });
      while (!document.body.textContent.includes('And then?')) await new Promise(changed);
      // The second half of a double tap, as soon as there is something new under the finger.
      right().click();
    });
    await button('left').tap();
    await page.getByRole('textbox', { name: 'Answer' }).fill('o'.repeat(1003));
    await reads(panel('Question'), /Shorten this one by 3/);
    expect(await button('Send').isDisabled()).toBe(true);
    await isLegible();
    await page.getByRole('textbox', { name: 'Answer' }).fill('Zoë');
    await button('Send').tap();
    await reads(panel('robot'), /move[\s\S]*Zoë says right and left/);

    const touch = await page.context().newCDPSession(page);
    const lift = () => touch.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
    const inOrder = (from, type) => events.filter((event) => event.type === type && event.t > from);
    /** Reverses by hand until `end`, and checks by the robot's clock that it stops, and then that the mission goes on. */
    const reverseUntil = async (end) => {
      const from = events.at(-1).t;
      await eventually(async () => expect(await button('Hold to drive').isEnabled()).toBe(true));
      const { x, y, width, height } = await button('Hold to drive').boundingBox();
      const touchPoints = [{ x: x + width / 2, y: y + height * 0.9 }];
      await touch.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints });
      await eventually(() => expect(inOrder(from, 'command').at(-1).command.forward).toBe(-0.3));
      await end();
      const last = await eventually(() => {
        const [{ t }] = inOrder(from, 'operator')
          .filter(({ command }) => command.type === 'drive')
          .slice(-1);
        expect(inOrder(t + 1, 'command')[0].command).toMatchObject({ turn: 0.1 });
        return t;
      });
      expect(inOrder(last - 1e-6, 'stop')[0].t - last).toBeLessThan(0.3);
    };

    await reverseUntil(lift);
    await reverseUntil(network.cut);
    await lift();
    await eventually(async () => expect(await button('Stop').isDisabled()).toBe(true));
    network.mend();
    await phase('Running');
    await reverseUntil(network.silence);
    await reads(page.getByRole('alert'), /No connection/);

    const other = await visit(`${server.url}operator`, PHONE);
    await other.page.getByRole('button', { name: 'Stop' }).tap();
    expect(JSON.parse((await server.ended).stdout)).toMatchObject({ status: 'stopped', reason: 'emergency stop' });
  }, 180_000);
});

describe("the operator's view", () => {
  const description = { name: 'post', robots: [{ name: 'ada', devices: { cell: { kind: 'battery' } } }] };
  const deskAfter = (event) => {
    const desk = new Desk(new Feed({ source: 'run', description, control: { isPaused: false } }));
    desk.feed.add({ t: 1, robot: 'ada', ...event });
    return desk;
  };

  test('has the level of a battery of any name', () => {
    expect(deskAfter({ type: 'sample', sensor: 'cell', value: { level: 0.5 } }).view.robots[0].battery).toBe(0.5);
  });

  test('has no queue that a reload has taken away', () => {
    const desk = deskAfter({ type: 'report', path: '', name: JOB_TYPES, value: { types: {}, places: [] } });
    expect(desk.view.queues).toHaveLength(1);
    desk.feed.restart(description);
    expect(desk.view.queues).toEqual([]);
  });
});

describe("the operator's socket", () => {
  async function start(options = {}) {
    const control = { isPaused: false, speed: 1 };
    const feed = new Feed({ source: 'run', description: { name: 'test', robots: [] }, control });
    const commands = [];
    feed.command = (command) => commands.push(command);
    const server = await serve(feed, { port: 0, ...options });
    afterThisTest(server.close);
    return { feed, commands, url: server.operatorUrl };
  }

  async function pageOf(url, options = {}) {
    const socket = new WebSocket(url.replace('http', 'ws').replace('/operator', '/operate'), options);
    const refusals = [];
    socket.on('message', (data) => refusals.push(...[JSON.parse(data).reason ?? []].flat()));
    await once(socket, 'open');
    afterThisTest(() => socket.terminate());
    const send = (request) => socket.send(JSON.stringify(request));
    return { socket, refusals, send, drive: (at) => send({ type: 'drive', robot: 'a', forward: 1, turn: 0, at }) };
  }

  test("needs the inspector's token, as its page does, and is closed to other sites", async () => {
    const { url } = await start({ token: 'secret' });
    const bare = url.split('?')[0];
    expect([(await fetch(url)).status, (await fetch(bare)).status]).toEqual([200, 403]);
    await expect(pageOf(bare)).rejects.toThrow('403');
    await expect(pageOf(url, { origin: 'http://127.0.0.1:1' })).rejects.toThrow('403');
    await pageOf(url);
  });

  test('takes the age of a beat off the drive, and refuses a late one, a second driver and a paused run', async () => {
    const { feed, commands, url } = await start();
    const [first, second] = [await pageOf(url), await pageOf(url)];
    const clock = jest.spyOn(performance, 'now').mockReturnValue(100_000);
    afterThisTest(() => clock.mockRestore());
    first.drive(99.7);
    first.drive(99.9);
    await eventually(() => expect(commands).toMatchObject([{ type: 'drive', lasting: expect.closeTo(0.15, 6) }]));
    second.drive(100);
    await eventually(() => expect(second.refusals).toEqual(['Another page is driving a.']));
    feed.update({ control: { isPaused: true, speed: 1 } });
    first.drive(100);
    first.send({ type: 'answer', id: 'old', answer: 'yes' });
    await eventually(() => expect(first.refusals.join()).toMatch(/too slow.*Resume the mission.*no longer open/));
    first.socket.close();
    await eventually(() => expect(commands.slice(1)).toEqual([{ type: 'let-go', robot: 'a' }]));
  });
});

describeWithPrograms('socat')('on an emulated Create 2', () => {
  test('a page reverses it against its mission, and the stop bytes follow when the page falls silent', () =>
    whileDriving({ flags: ['--inspect', '0'] }, async ({ output, robot }) => {
      const socket = new WebSocket(`ws:${/http:(\S+)operator/.exec(output.stderr)[1]}operate`);
      afterThisTest(() => socket.terminate());
      let robots = [];
      socket.on('message', (data) => {
        const { view, at } = JSON.parse(data);
        robots = view?.robots ?? robots;
        if (at) socket.send(JSON.stringify({ type: 'drive', robot: 'anyone', forward: -0.5, turn: 0, at }));
      });
      await eventually(() => expect(robots).toMatchObject([{ hasBase: true }]));
      const reversing = await eventually(() => {
        expect(robot.wheels.goals[0]).toBeLessThan(0);
        return robot.received.length;
      });
      socket.removeAllListeners('message');
      await eventually(() => expect(robot.wheels.goals[0]).toBeGreaterThan(0));
      expect(robot.received.includes(CREATE2_STOP, reversing)).toBe(true);
    }));
});
