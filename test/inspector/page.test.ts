import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { visit } from '../support/browser.ts';
import { afterThisTest, eventually, serving } from '../support/inspector.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { checkout, folderWith } from '../support/project.ts';

const PORTER = `${checkout}/test/fixtures/porter`;
const MARKUP = '<script>alert(1)</script>';
const IMAGE = '<img src=x onerror=alert(2)>';

// Nothing in these moves on until the test says so, however slow the machine is.
const folder = folderWith({
  'door.yaml': `
id: door
initial: shut
states:
  shut: { on: { knock: open } }
  open:
    initial: ajar
    states: { ajar: { on: { push: wide } }, wide: { on: { leave: '#door.gone' } } }
  gone: { type: final }`,
  'errand.yaml': `
version: 1
use: door.yaml
world: yard
robots:
  rover:
    model: rover
    do:
      - set: { parcels: 3 }
      - name: errands
        sequence:
          - { move: { turn: 0.5 rad/s }, name: spin }
          - machine: door
      - { receive: parcel, name: collect }
      - { receive: never, name: rest }`,
  'kerb.yaml': `
version: 1
world:
  terrain:
    hills: { seed: 1 }
    features:
      - { kind: step, at: { x: 1, y: 0 }, length: 1 mm, width: 2 m, height: 17 cm }
      - { kind: rough, at: { x: -1, y: 0 }, length: 1 m, width: 2 m, height: 1 mm }
model: rover
do: { receive: never }`,
  'scale.yaml': `
version: 1
use: ${PORTER}/devices.ts
model: ${PORTER}/porter.yaml
world: { script: [{ at: 1 s, set: { robot: robot, input: scale, to: 2.5 kg } }] }
do: { receive: never }`,
  'late.yaml': 'version: 1\ndo: { receive: never, timeout: 10 min }',
  'markup.yaml': `
version: 1
name: "${IMAGE}"
robots:
  "<b>bold":
    do: [set: { note: "${IMAGE}" }, log: "${MARKUP}", { receive: go, name: "<script>" }, fail: "${IMAGE}"]`,
});

async function inspect(mission, port = '0') {
  const server = await serving(['run', mission, '--inspect', port, '--json'], { cwd: folder });
  return { ...server, ...(await visit(server.url)) };
}

async function send({ page, press }, event) {
  await press('Send event');
  await page.getByRole('combobox', { name: 'Event' }).fill(event);
  await press('Send');
}

describeWithPrograms('chromium-headless-shell')('the page of a live run', () => {
  test('draws the relief, and outlines what is too narrow or too low to show in it', async () => {
    const { page } = await inspect('kerb.yaml');
    await page.locator('.relief path').first().waitFor();
    expect(await page.locator('.feature').allTextContents()).toEqual(['step, 0.17 m high', 'rough, 0.001 m high']);
  });

  test("plots a sensor of the user's own kind with its unit", async () => {
    const { page, reads } = await inspect('scale.yaml');
    await reads(page.getByRole('figure', { name: 'robot scale.load' }), /2\.[45]\d* kg/);
    await reads(page.getByRole('table', { name: 'Actuators' }), /latch\s+free/);
  });

  test('lights what runs, leads from a leaf into its machine and back, and rewinds every panel', async () => {
    const view = await inspect('errand.yaml');
    const { page, panel, press, pick, sees, reads, time } = view;
    const actuators = page.getByRole('table', { name: 'Actuators' });
    const heading = async () =>
      Number(/rotate\((.*)\)/.exec(await page.locator('[data-body=rover]').getAttribute('transform'))[1]);
    await sees('rover', 'running', ['sequence', 'errands', 'spin']);
    await reads(actuators, /base\s+spin\s+.*turn 0.5/);
    await reads(page.getByRole('table', { name: 'Blackboard' }), /parcels\s+3/);
    await eventually(async () => expect(await time()).toBeGreaterThan(1.2));

    await pick('rover', 'spin');
    await press('Force success');
    await sees('rover', 'running', ['sequence', 'errands', 'door']);
    await reads(actuators, /base\s+free\s+stopped/);
    await pick('rover', 'door');
    await sees('rover', 'running', ['shut']);
    await send(view, 'knock');
    await sees('rover', 'running', ['open', 'ajar']);
    expect(await page.locator('text[data-look~=taken]').allTextContents()).toEqual(['knock']);
    await page.getByRole('tab', { name: 'Messages' }).click();
    await reads(panel('Messages'), /operator[\s\S]*knock/);

    await view.seek(1);
    await sees('rover', 'running', []);
    await press('tree');
    await sees('rover', 'running', ['sequence', 'errands', 'spin']);
    await reads(actuators, /base\s+spin/);
    await reads(panel('Messages'), /No messages yet/);
    await reads(page.getByRole('figure', { name: 'rover base.turn' }), /0.5 rad\/s/);
    const turned = await heading();
    await view.seek(0.5);
    // A quarter of a radian, give or take the wheels' noise.
    await eventually(async () => expect(Math.abs(turned - (await heading()) - 14.3)).toBeLessThan(2));
    await press('Go live');
    await sees('rover', 'running', ['sequence', 'errands', 'door']);
  });

  test('folds a branch, and opens it again for a node that is searched for', async () => {
    const { page, sees } = await inspect('errand.yaml');
    await sees('rover', 'running', ['sequence', 'errands', 'spin']);
    await page.locator('.node', { hasText: 'errands' }).locator('.handle').click();
    await sees('rover', 'running', ['sequence', 'errands']);
    await page.getByRole('searchbox').fill('SPI');
    await sees('rover', 'found', ['spin']);
  });

  test('pauses at a breakpoint on a node or a state, steps, and links a failure to its node', async () => {
    const view = await inspect('errand.yaml');
    const { page, press, pick, sees, reads, phase, time } = view;
    await pick('rover', 'collect');
    await press('Breakpoint');
    await sees('rover', 'break', ['collect']);
    await pick('rover', 'spin');
    await press('Force success');
    await pick('rover', 'door');
    await pick('rover', 'ajar');
    await press('Breakpoint');
    await sees('rover', 'break', ['ajar']);

    await send(view, 'knock');
    await phase('Paused');
    await reads(page.getByRole('alert'), /rover has entered open.ajar/);
    await sees('rover', 'running', ['open', 'ajar']);
    const pausedAt = await time();
    await page.waitForTimeout(300);
    expect(await time()).toBe(pausedAt);
    await press('Step');
    await phase('Running');
    await send(view, 'push');
    await phase('Paused');
    await sees('rover', 'running', ['open', 'wide']);
    await press('Resume');
    await send(view, 'leave');
    await reads(page.getByRole('alert'), /rover has entered sequence\/collect/);
    await sees('rover', 'picked', ['collect']);

    await press('Force failure');
    await phase('Failed');
    const { code, stdout } = await view.ended;
    expect([code, JSON.parse(stdout).reason]).toEqual([1, expect.stringMatching(/^rover: sequence\/collect: /)]);
    // The server has gone, and the page still works.
    await view.seek(0);
    await pick('rover', 'door');
    await press('Show where');
    await sees('rover', 'picked', ['collect']);
    await reads(page.getByRole('complementary'), /failure at[\s\S]*operator/);
  });

  test('a failure that a decorator caused links to the decorator, and not to the leaf that it halted', async () => {
    const { page, press, sees, reads } = await inspect('late.yaml');
    await sees('robot', 'running', ['timeout', 'receive']);
    await page.getByLabel('Speed').selectOption('max');
    await press('Show where');
    await sees('robot', 'picked', ['timeout']);
    await reads(page.getByRole('complementary'), /timed out after 600 s/);
  });

  test('stops the motors and the run, even while it is paused and rewound with a panel enlarged', async () => {
    const { page, panel, press, sees, reads, phase, seek, time, ended } = await inspect('errand.yaml');
    await sees('rover', 'running', ['sequence', 'errands', 'spin']);
    await eventually(async () => expect(await time()).toBeGreaterThan(0.2));
    await press('Pause');
    await phase('Paused');
    await seek(0.1);
    await panel('rover').getByRole('button', { name: 'Enlarge' }).click();
    await press('Stop');
    await phase('Stopped');
    expect(JSON.parse((await ended).stdout)).toMatchObject({ status: 'stopped', reason: 'emergency stop' });
    await page.getByRole('slider').press('End');
    await reads(page.getByRole('table', { name: 'Actuators' }), /base\s+free\s+stopped/);
  });

  test('says when its connection is lost, catches up by itself, and takes up the next run on the same port', async () => {
    const first = await serving(['run', 'errand.yaml', '--inspect', '0'], { cwd: folder });
    const { port } = new URL(first.url);
    const cable = { isWhole: true, sockets: new Set() };
    const relay = createServer((near) => {
      if (!cable.isWhole) return near.destroy();
      const far = connect(port, '127.0.0.1');
      near.pipe(far).pipe(near);
      for (const end of [near, far]) cable.sockets.add(end.on('error', () => near.destroy()));
    });
    const cut = () => cable.sockets.forEach((socket) => void socket.destroy());
    afterThisTest(() => [relay.close(), cut()]);
    await once(relay.listen(0, '127.0.0.1'), 'listening');
    const { page, sees, reads, phase, time } = await visit(`http://127.0.0.1:${relay.address().port}/`);
    await sees('rover', 'running', ['sequence', 'errands', 'spin']);

    cable.isWhole = false;
    cut();
    await reads(page.getByRole('alert'), /Stop cannot reach them/);
    expect(await page.getByRole('button', { name: 'Stop' }).isDisabled()).toBe(true);
    const cutAt = await time();
    cable.isWhole = true;
    await phase('Running');
    await eventually(async () => expect(await time()).toBeGreaterThan(cutAt));
    await reads(page.getByRole('region', { name: 'Events' }), /^(?![\s\S]*spin[\s\S]*spin)[\s\S]*spin/);

    first.child.kill('SIGKILL');
    await first.ended;
    await serving(['run', 'markup.yaml', '--inspect', port], { cwd: folder });
    await sees('<b>bold', 'running', ['sequence', '<script>']);
  });

  test('shows a node named <script>, and markup in any other name or value, as text', async () => {
    const view = await inspect('markup.yaml');
    const { page, pick, sees, reads } = view;
    await sees('<b>bold', 'running', ['sequence', '<script>']);
    await pick('<b>bold', '<script>');
    await reads(page.getByRole('complementary'), '<script>');
    await reads(page.getByRole('table', { name: 'Blackboard' }), IMAGE);
    await reads(page.getByRole('region', { name: 'Events' }), MARKUP);
    await send(view, 'go');
    await reads(page.getByRole('alert'), IMAGE);
    expect(await page.title()).toContain(IMAGE);
    expect(await page.locator('#root script, #root img[src=x]').count()).toBe(0);
  });
});
