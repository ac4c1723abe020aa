import { History } from '../../inspector/model/history.ts';
import { Journal } from '../../inspector/model/journal.ts';
import { summariesAt } from '../../inspector/model/team.ts';
import { visit } from '../support/browser.ts';
import { eventually, serving } from '../support/inspector.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { folderWith, marsupialJson } from '../support/project.ts';

// Nothing live moves on until the test says so, however slow the machine is.
const folder = folderWith({
  'office.yaml': `version: 1
shared: { printer: {} }
robots:
  desk: { do: { team-queue: { types: { print: { needsGoal: false } }, jobs: [{ type: print }, { type: print }] } } }
  clerk:
    count: 2
    do: { scheduler: { actions: { print: { hold: printer, do: [wait: 100 s] } }, jobs: { from: desk } } }`,
  'hundred.yaml': `version: 1
robots:
  unit: { count: 99, do: { receive: never } }
  zed: { do: [receive: go, fail: no soap] }`,
  'post.yaml': `version: 1
places: { lab: { x: 1, y: 0 }, ward: { x: 5, y: 2 } }
robots:
  desk: { do: { team-queue: { types: { carry: { data: { to: text, x: number, y: number } } } } } }
  porter:
    do:
      scheduler:
        actions: { carry: [log: to $task.data.to by $task.data.x, wait: 1 h] }
        jobs: { from: desk }
  guide: { do: [{ receive: go, into: spot }, log: heard $spot, receive: never] }`,
});

async function recorded(mission, ...flags) {
  await marsupialJson(['run', mission, ...flags, '--record', `${mission}.mcap`], folder);
  return visit((await serving(['inspect', `${mission}.mcap`, '--port', '0'], { cwd: folder })).url);
}
const live = async (mission) => (await serving(['run', mission, '--inspect', '0', '--json'], { cwd: folder })).url;

/** Runs in the page: the states that are whole, and neither scrolled away nor covered. */
const readable = (cells) =>
  cells.flatMap((cell) => {
    const { left, top, bottom } = cell.getBoundingClientRect();
    const isSeen = [top + 2, bottom - 2].every((y) => cell.contains(document.elementFromPoint(left + 20, y)));
    return isSeen && cell.scrollWidth <= cell.clientWidth ? cell.textContent : [];
  });

describeWithPrograms('chromium-headless-shell')("a team's overview", () => {
  async function showsAll({ page }, patterns) {
    for (const [width, height] of [
      [1440, 900],
      [1280, 720],
    ]) {
      await page.setViewportSize({ width, height });
      await eventually(async () =>
        expect(await page.locator('.roster td.state').evaluateAll(readable)).toEqual(
          patterns.map((pattern) => expect.stringMatching(pattern)),
        ),
      );
    }
  }

  test("shows every robot's state in contest without scrolling", async () => {
    const view = await recorded('contest', '--for', '1s');
    await view.seek(0.9);
    await showsAll(view, [/travel/, /travel/, /navigate-to/, /navigate-to/]);
  }, 120_000);

  test("shows every robot's state in the fullest ward, also beside a chart, and all that is on its floor", async () => {
    const view = await recorded('ward', '--set', 'porters=8', '--for', '3s');
    const { page, panel, reads } = view;
    const states = [/granting/, ...Array(8).fill(/^(travel to|waits for) (pharmacy|stores)$/)];
    await view.seek(2.9);
    await showsAll(view, states);
    await reads(panel('Team'), /porter-8\s.*\sjob-\d+ deliver\s+OK\s+\d+%/);
    await view.isLegible();
    const titles = (shapes) => page.locator(`.world ${shapes} title`).allTextContents();
    expect(await titles('.area')).toEqual(['door', 'charger', 'pharmacy', 'stores']);
    expect(await titles('.item +')).toEqual(['person-1', 'person-2', 'person-3', 'person-4']);
    expect(await titles('.obstacle')).toContain('furniture');

    await page.getByTitle('Open porter-8').click();
    await view.sees('porter-8', 'running', ['scheduler', 'navigate-to']);
    await showsAll(view, states);
  }, 120_000);

  test('tells the jobs and shared things of a recording, however long ago they changed', async () => {
    const { panel, reads, seek } = await recorded('office.yaml');
    await seek(90);
    await reads(panel('Team'), /clerk-1\s+wait 100 s\s+job-1 print\s+OK\s+clerk-2\s+waits for printer\s+job-2/);
    await reads(panel('Team'), /printer\s+clerk-1\s*then clerk-2[\s\S]*job-1\s+running[\s\S]*job-2\s+running/);
    await seek(190);
    await reads(
      panel('Team'),
      /clerk-1\s+idle\s+OK\s+clerk-2\s+wait 100 s\s+job-2[\s\S]*printer\s+clerk-2[\s\S]*job-1\s+done/,
    );
  }, 120_000);

  test('finds one robot of a hundred, and Show where opens the one that has failed', async () => {
    const { page, panel, press, reads, sees, isLegible } = await visit(await live('hundred.yaml'));
    const rows = page.locator('.roster tbody');
    await page.getByLabel('Find a robot').fill('UNIT-77');
    await reads(rows, /^\s*unit-77\s+receive\s+OK\s*$/);
    await rows.click();
    await sees('unit-77', 'running', ['receive']);
    await page.getByLabel('Find a robot').fill('');

    await press('Send event');
    await page.getByRole('combobox', { name: 'Robot' }).selectOption('zed');
    await page.getByRole('combobox', { name: 'Event' }).fill('go');
    await press('Send');
    await press('Show where');
    await sees('zed', 'picked', ['fail']);
    expect(await panel('unit-77').count()).toBe(0);
    expect((await page.locator('.roster td.state').evaluateAll(readable)).at(-1)).toBe('Failed');
    await isLegible();
    await press('1 in trouble');
    await reads(rows, /^\s*zed\s+Failed\s*$/);
  }, 120_000);

  test("picks a job's goal and data, and a message's data, on the map of either page", async () => {
    const url = await live('post.yaml');
    const desk = await visit(url);
    const phone = await visit(`${url}operator`, { viewport: { width: 360, height: 640 } });
    /** Clicks a share of the way from the lab to the ward. */
    async function pick({ page, press }, what, share) {
      await press(`Pick ${what} on the map`);
      const box = (name) => page.locator(`[data-place=${name}]`).boundingBox();
      await eventually(async () => expect((await box('ward')).x - (await box('lab')).x).toBeGreaterThan(100));
      const [from, to] = [await box('lab'), await box('ward')];
      await page.mouse.click(...['x', 'y'].map((axis) => from[axis] + 5 + share * (to[axis] - from[axis])));
    }

    await desk.press('New job');
    await pick(desk, 'the goal', 0.5);
    await pick(desk, 'to', 0.95);
    await pick(desk, 'x and y', 0);
    await desk.press('Add job');
    await desk.reads(desk.panel('Team'), /Job \w+: running/);
    await desk.reads(
      desk.page.getByRole('table', { name: 'Jobs of desk' }).locator('tbody'),
      /at (3|2\.9)[.\d]*, (1|0\.9)/,
    );
    await desk.isLegible();

    await desk.press('Send event');
    await desk.page.getByRole('combobox', { name: 'Robot' }).selectOption('guide');
    await desk.page.getByRole('combobox', { name: 'Event' }).fill('go');
    await pick(desk, 'a place', 0.5);
    await pick(desk, 'a place', 1);
    await desk.press('Send');
    await desk.page.getByRole('tab', { name: 'Events' }).click();
    await desk.reads(desk.panel('Events'), /to ward by 1\b[\s\S]*heard ward/);

    await pick(phone, 'the goal', 1);
    await pick(phone, 'to', 0);
    await pick(phone, 'x and y', 0.5);
    await phone.press('Add job');
    await phone.reads(phone.panel('Jobs'), /queued · carry at ward/);
  }, 120_000);
});

test('health tells of failed devices, silent sensors and a low battery, each while it lasts', () => {
  const known = { sparse: new History(), dense: new History(), journal: new Journal() };
  const sample = { level: { type: 'number' } };
  const devices = {
    cell: { kind: 'battery', sample },
    lidar: { kind: 'lidar', sample },
    eye: { frames: true, sample },
  };
  const add = (history, t, event) => known[history].add({ t, robot: 'ann', ...event });
  add('sparse', 0, { type: 'node', tree: '', id: 1, path: 'wait', name: 'wait', isLeaf: true, status: 'running' });
  add('dense', 0, { type: 'sample', sensor: 'eye', value: {} });
  for (let t = 0; t <= 20; t++) add('dense', t, { type: 'sample', sensor: 'cell', value: { level: 0.345 - t / 100 } });
  add('sparse', 2, { type: 'fault', device: 'lidar', reason: 'unplugged' });
  add('sparse', 3, { type: 'fault', device: 'eye', reason: 'too hot' });
  add('sparse', 5, { type: 'fault', device: 'lidar', reason: null });
  add('sparse', 8, { type: 'fault', device: 'eye', reason: null });
  const at = (t) => summariesAt([{ name: 'ann', devices }], known, t)[0];
  expect([1, 4, 6, 10, 18, 30].map((t) => at(t).troubles.map(({ text }) => text))).toEqual([
    [],
    ['lidar: unplugged', 'eye: too hot'],
    ['eye: too hot'],
    [],
    ['low battery'],
    ['cell is silent'],
  ]);
  expect([at(10).battery.level.toFixed(3), at(30).battery]).toEqual(['0.245', null]);
});
