import { encode } from 'jpeg-js';
import { Feed } from '../../inspector/server/feed.ts';
import { serve } from '../../inspector/server/serve.ts';
import { showRun } from '../../inspector/server/show-run.ts';
import { frameFromJpeg } from '../../protocols/jpeg.ts';
import { describePlan } from '../../runtime/describe-plan.ts';
import { Run } from '../../runtime/run.ts';
import { visit } from '../support/browser.ts';
import { afterThisTest, eventually } from '../support/inspector.ts';
import { missionOf } from '../support/missions.ts';
import { describeWithPrograms } from '../support/programs.ts';

const HALL = `id: hall
initial: shut
states:
  shut: { on: { knock: ajar } }
  ajar: { always: wide }
  wide: { always: open }
  open: { on: { leave: gone } }
  gone: { type: final }`;

const ROUND = `version: 1
use: hall.yaml
do:
  - set: { stop: lab }
  - { receive: never, name: first, retry: 2 }
  - { log: $stop, name: tell }
${Array.from({ length: 30 }, (_, index) => `  - { succeed: {}, name: step${index} }`).join('\n')}
  - machine: hall`;

async function open(feed) {
  const { url, close } = await serve(feed, { port: 0 });
  afterThisTest(close);
  return visit(url);
}

describeWithPrograms('chromium-headless-shell')('the page tells the truth', () => {
  test('of forces, breakpoints, the current state and the past', async () => {
    const plan = (await missionOf(ROUND, { 'hall.yaml': HALL })).plan();
    const [feed, run] = [new Feed({ source: 'run', description: describePlan(plan) }), new Run(plan, { speed: 1 })];
    const forces = [];
    run.events.subscribe(({ command }) => command?.type === 'force' && forces.push(command.result));
    afterThisTest(() => run.stop());
    void showRun(feed, run);
    const { page, panel, press, pick, sees, reads, phase, seek, isLegible } = await open(feed);
    const [details, top, now] = [
      page.getByRole('complementary'),
      page.locator('.top'),
      page.locator('[data-now=true]'),
    ];

    await pick('robot', 'tell');
    await reads(details, /\$stop = lab/);
    await press('Force failure');
    await sees('robot', 'will-fail', ['tell']);
    await isLegible();
    await press('Cancel forced failure');
    await sees('robot', 'will-fail', []);
    await pick('robot', 'first');
    await page.getByRole('button', { name: 'Force failure' }).dblclick();
    await press('Force success');
    // Details is open, and the chart follows the robot to its last leaf.
    await eventually(async () =>
      expect(await page.locator('.scroller').evaluate(({ scrollTop }) => scrollTop)).toBeGreaterThan(500),
    );
    expect(forces).toEqual(['failure', null, 'failure', 'success']);

    await pick('robot', 'hall');
    await pick('robot', 'ajar');
    await press('Breakpoint');
    await sees('robot', 'break', ['ajar']);
    run.send('robot', 'knock');
    await reads(page.getByRole('alert'), /has entered ajar\. It ends at once/);
    for (const state of ['ajar', 'wide', 'open']) {
      if (state !== 'ajar') await press('Step');
      await sees('robot', 'running', [state]);
      await reads(now, state);
    }
    await phase('Paused');
    await seek(0.1);
    await reads(top, /Rewound to\s+0:00.1/);
    await isLegible();
    await press('Go live');
    await reads(page.locator('.clock'), /Paused/);

    await press('Resume');
    run.send('robot', 'leave');
    await phase('Succeeded');
    await reads(now, 'gone');
    expect((await now.boundingBox()).width).toBeGreaterThan(20);
    await isLegible();
    await seek(0.1);
    await reads(top, /Rewound/);
    await press('Go to end');
    await reads(now, 'gone');

    await panel('robot').getByRole('button', { name: 'Enlarge' }).click();
    await page.keyboard.press('Escape');
    expect(await panel('robot').getAttribute('data-large')).toBe('false');
  }, 120_000);

  test('of silent sensors, names that crowd, plots, Go live and a silent network', async () => {
    const start = { x: 0, y: 0, heading: 0 };
    const size = { length: 0.3, width: 0.3 };
    const devices = { door: { kind: 'door', onChange: true, sample: {} } };
    const robots = ['pi', 'rho', 'tau'].map((name) => ({ name, start, devices, model: { size, devices: {} } }));
    const places = { home: start, charger: { x: 0.02, y: 0 }, far: { x: 9, y: 4 } };
    const feed = new Feed({ source: 'run', description: { name: 'rig', robots, machines: [], trees: [], places } });
    const sample = (t, sensor, value) => feed.add({ t, type: 'sample', robot: 'pi', sensor, value });
    const { data: jpeg } = encode({ width: 16, height: 8, data: Buffer.alloc(4 * 16 * 8, 200) }, 90);
    sample(0, 'door', { angle: 1 });
    for (let tenths = 1; tenths <= 80; tenths++) {
      sample(tenths / 10, 'odometry', { ...start, x: tenths / 1000 });
      sample(tenths / 10, 'eye', frameFromJpeg(jpeg, tenths / 10));
    }
    const { page, panel, reads, seek, isLegible } = await open(feed);
    const figure = (name) => page.getByRole('figure', { name });
    await reads(figure('pi odometry.x'), /0.08 m$/);
    sample(20, 'compass', { bearing: 2 });
    await reads(figure('pi odometry.x'), /0.08 m\s*12 s ago/);
    await reads(figure('pi door.angle'), /1\s*$/);
    await reads(panel('pi eye'), /last frame 12 s ago/);

    const names = await page
      .locator('.names text')
      .evaluateAll((all) => all.map((text) => ({ text: text.textContent, ...text.getBoundingClientRect().toJSON() })));
    const overlap = (a, b) => a !== b && a.left < b.right && b.left < a.right && Math.abs(a.top - b.top) < 11;
    expect(names.map(({ text }) => text)).toEqual(expect.arrayContaining(['pi (last seen)', 'tau (start)', 'far']));
    expect(names.filter((a) => names.some((b) => overlap(a, b)))).toEqual([]);
    await isLegible();

    await page.getByLabel('Add a plot').selectOption({ label: 'pi compass.bearing (sensor)' });
    await page.reload();
    await reads(page.getByRole('figure').first(), /compass.bearing/);

    const stream = setInterval(() => sample(feed.now + 0.005, 'compass', { bearing: 2 }), 5);
    afterThisTest(() => clearInterval(stream));
    for (let round = 0; round < 5; round++) {
      await seek(1 + round);
      await page.getByRole('button', { name: 'Go live' }).waitFor();
      // The worst time for a click: an update has come, and is not yet drawn.
      await page.evaluate(async () => {
        const { parse } = JSON;
        await new Promise((resolve) => {
          JSON.parse = (text) => {
            resolve();
            return parse(text);
          };
        });
        JSON.parse = parse;
        document.querySelector('.live').click();
      });
      await reads(page.locator('.clock'), /Live$/);
    }
    clearInterval(stream);

    await page.routeWebSocket(/events/, (socket) => {
      const server = socket.connectToServer();
      server.onMessage((update) => {
        socket.send(update);
        server.onMessage(() => undefined);
      });
    });
    await page.reload();
    await reads(page.locator('.clock'), /Offline/);
    await reads(page.getByRole('alert'), /Stop cannot reach them/);
  }, 120_000);
});
