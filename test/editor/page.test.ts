import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { visit } from '../support/browser.ts';
import { eventually, serving } from '../support/inspector.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { checkout, folderWith } from '../support/project.ts';

const tutorial = (name) => readFileSync(join(checkout, 'docs/guide/tutorial', name), 'utf8');
const folder = folderWith({
  ...Object.fromEntries(['rover.yaml', 'campus.yaml', 'skills.ts'].map((name) => [name, tutorial(name)])),
  'round.yaml': tutorial('first.yaml').replace('campus', 'site').replaceAll('\n', '\r\n'),
  'site.yaml': tutorial('campus.yaml'),
  'team.yaml': 'version: 1\nuse: [courier.yaml]\nworld: yard\nmodel: rover\ndo: courier\n',
  'courier.yaml': 'id: courier\nstates: {} # <b>none</b>\n',
});
const stored = (name) => readFileSync(join(folder, name), 'utf8');

async function edit(name) {
  const { url } = await serving(['edit', name, '--port', '0'], { cwd: folder });
  const { page, panel, press, reads, phase } = await visit(url, { viewport: { width: 1440, height: 900 } });
  const card = (text) =>
    panel('Picture')
      .locator('g[role=button]')
      .filter({ has: page.locator('.name', { hasText: text }) });
  const answer = async (label, text) => {
    await page.getByRole('dialog').getByLabel(label).fill(text);
    await page.keyboard.press('Enter');
  };
  return {
    ...{ page, panel, press, reads, phase, card, answer },
    text: page.getByRole('textbox', { name: /^The text of/ }),
    async choose(tool, item) {
      await press(tool);
      await answer('Search', item);
    },
    async name(tool, text) {
      await press(tool);
      await answer('Name', text);
    },
    async fill(label, value) {
      await page.getByLabel(label, { exact: true }).fill(value);
      await page.keyboard.press('Enter');
    },
    async save() {
      await page.keyboard.press('Control+s');
      await phase(/^Saved/);
    },
    async drag(from, to, depth) {
      const [a, b] = [await from.boundingBox(), await to.boundingBox()];
      await page.mouse.move(a.x + 20, a.y + 12);
      await page.mouse.down();
      await page.mouse.move(b.x + 20, b.y + b.height * depth, { steps: 3 });
      await page.mouse.up();
    },
  };
}

describeWithPrograms('chromium-headless-shell')('the editor', () => {
  test("builds the tutorial's round from nothing, with no YAML typed, and runs it to success", async () => {
    const { panel, press, reads, card, choose, name, fill } = await edit('delivery.yaml');
    const add = async (where, type, ports = {}) => {
      await choose(`Add ${where}`, type);
      for (const [port, value] of Object.entries(ports)) await fill(port, value);
    };
    const wrap = async (type, ports = {}) => {
      await choose('Wrap', type);
      for (const [port, value] of Object.entries(ports)) await fill(port, value);
    };
    await press('Start a mission');
    for (const [key, value] of Object.entries({ name: 'delivery', use: './skills.ts', world: 'campus.yaml' }))
      await fill(key, value);
    for (const [param, value] of Object.entries({ stops: 'library, canteen, workshop, lab', low: '15 %' })) {
      await name('Add a param', param);
      await fill(param, value);
    }
    await name('Add a robot', 'rover');
    await fill('model', 'rover.yaml');
    await fill('start', 'depot');
    await reads(panel('Text'), /rover\.yaml[\s\S]*campus\.yaml|campus\.yaml[\s\S]*rover\.yaml/);

    await press('rover');
    await add('inside', 'reactive-sequence');
    await add('inside', 'if', { condition: 'battery.level < low' });
    await card('then').click();
    await add('inside', 'log', { message: 'The battery is low' });
    await add('after', 'go-to', { to: 'socket' });
    await add('after', 'charge', { until: '95 %' });
    await card('then: sequence').click();
    await name('Make a subtree', 'recharge');

    await card(/^if$/).click();
    await add('after', 'go-to', { to: 'depot' });
    await wrap('sequence');
    await wrap('resumable');
    await card('go-to').click();
    await add('before', 'sequence');
    await wrap('for-each', { items: '$stops', as: 'stop' });
    await card(/^sequence$/)
      .last()
      .click();
    await add('inside', 'go-to', { to: '$stop' });
    await wrap('timeout', { after: '2 min' });
    await wrap('retry', { times: '2' });
    await add('after', 'unload');
    await add('after', 'log', { message: 'Delivered to $stop' });
    await card(/^sequence$/)
      .last()
      .click();
    await name('Make a subtree', 'deliver');

    await press('Run');
    await reads(panel('Results'), /Succeeded after \d+\.\d s, in simulation/);
    const [built, written] = [stored('delivery.yaml'), tutorial('delivery.yaml')].map((text) => parse(text));
    const round = built.robots.rover.do['reactive-sequence'];
    expect({ ...built, robots: 0, subtrees: built.subtrees.recharge }).toEqual({
      ...written,
      robots: 0,
      subtrees: written.subtrees.recharge,
    });
    expect(built.subtrees.deliver).toEqual({ params: ['stop'], do: { sequence: written.subtrees.deliver.do } });
    expect(round[0]).toEqual({ if: 'battery.level < low', then: 'recharge' });
    expect(round[1].sequence).toEqual([
      { 'for-each': '$stops', as: 'stop', do: { deliver: '$stop' } },
      { 'go-to': 'depot' },
    ]);
  });

  test('keeps text and picture in step, mends a slip with a click, and loses nothing to the disk', async () => {
    const { page, panel, press, reads, phase, card, text, save, drag, answer } = await edit('round.yaml');
    const original = stored('round.yaml');
    const looks = (look) => panel('Picture').locator(`g[data-look~=${look}] > .name`).allTextContents();
    await card('log').waitFor();
    await text.getByText('Hello').click();
    await eventually(async () => expect(await looks('picked')).toEqual(['log']));

    await page.keyboard.press('End');
    await page.keyboard.insertText('\n      - [');
    await reads(panel('Picture'), /last good picture[\s\S]*log/);
    await page.keyboard.press('Backspace');
    await page.keyboard.type('go-t');
    await page
      .getByRole('option', { name: /^go-to/ })
      .first()
      .click();
    await page.keyboard.type('cantene');
    await eventually(async () => expect(await looks('failure')).toEqual(['go-to']));
    await panel('Details').getByRole('button', { name: 'Use "canteen"' }).click();
    await reads(panel('Text'), /No problems/);

    await drag(card('log'), card('go-to').first(), 0.1);
    await save();
    const steps = ['log: Hello, library', 'go-to: library', 'go-to: canteen', 'go-to: depot'];
    expect(stored('round.yaml')).toBe(
      original.replace(/ {6}- [\s\S]*/, steps.map((step) => `      - ${step}\r\n`).join('')),
    );
    while (await page.getByRole('button', { name: 'Undo' }).isEnabled()) await press('Undo');
    await save();
    expect(stored('round.yaml')).toBe(original);

    const changed = original.replace('Hello', 'Good day');
    writeFileSync(join(folder, 'round.yaml'), changed);
    await reads(text, /Good day/);
    await panel('Picture').getByRole('application').focus();
    for (const key of ['ArrowDown', 'A']) await page.keyboard.press(key);
    await answer('Search', 'fail');
    await phase('Unsaved');
    expect(await panel('Picture').locator('[aria-live]').textContent()).toMatch(/^fail\. \d of 4 in sequence/);
    await page.keyboard.press('Enter');
    await page.keyboard.insertText('half typed');
    writeFileSync(join(folder, 'round.yaml'), `${changed}# theirs\r\n`);
    await reads(page.getByRole('alert'), /has changed on the disk/);
    await reads(text, /fail: half typed/);
    await press('Save');
    await reads(page.getByRole('alert'), /Settle the conflict/);
    expect(stored('round.yaml')).toContain('# theirs');
    expect(await page.evaluate(() => !dispatchEvent(new Event('beforeunload', { cancelable: true })))).toBe(true);
    await press('Keep this text');

    await press('Run');
    await card('sequence').click();
    await press('Show rover: fail');
    expect(await looks('picked')).toEqual(['fail']);
    const [inspector] = await Promise.all([page.waitForEvent('popup'), press('Open in the inspector')]);
    await inspector.getByRole('status').getByText('Failed').waitFor();

    await press('Places');
    const gridLine = panel('Picture').locator('.grid');
    expect(await gridLine.evaluate((line) => getComputedStyle(line).stroke)).not.toBe('none');
    await panel('Picture')
      .getByRole('application')
      .click({ position: { x: 60, y: 200 } });
    await answer('Name', '<i>dock</i>');
    await panel('Picture').getByText('<i>dock</i>', { exact: true }).waitFor();
    await panel('Picture').locator('[data-place=library] circle').click();
    await page.keyboard.press('ArrowRight');
    await save();
    expect(stored('site.yaml').replace(/ {2}<i>dock<\/i>: \{ x: -\d[\d.]* m, y: \d[\d.]* m \}\n/, '')).toBe(
      tutorial('campus.yaml').replace('x: 5 m, y: 0', 'x: 5.1 m, y: 0'),
    );
  });

  test('draws a machine, and leads from a finding to its state', async () => {
    const { page, panel, press, reads, card, name, choose, fill, drag, answer } = await edit('team.yaml');
    await press('courier.yaml');
    for (const state of ['waiting', 'driving', 'done', 'spare']) await name('Add a state', state);
    await card('done').click();
    await page.getByLabel('type').selectOption('final');
    await card('driving').click();
    await choose('Pick what it invokes', 'go-to');
    await fill('to', 'gate');
    await choose('Add a transition', 'done');
    await page.getByLabel('When').selectOption('onDone');
    await press('OK');
    await panel('Picture').locator('.arrow[data-to=done]').waitFor({ state: 'attached' });
    await drag(card('waiting'), card('driving'), 0.5);
    await page.getByLabel('When').selectOption('after');
    await answer('Delay', '2 s');
    await card('driving').click();
    await fill('name', 'on-the-way');

    await press('Verify');
    await reads(panel('Results'), /can never reach the state "spare"/);
    await press('Show spare');
    await press('Delete');
    await press('Run');
    await reads(panel('Results'), /Succeeded/);
    expect(parse(stored('courier.yaml'))).toEqual({
      id: 'courier',
      initial: 'waiting',
      states: {
        waiting: { after: { '2 s': 'on-the-way' } },
        'on-the-way': { invoke: { src: 'go-to', input: { to: 'gate' }, onDone: 'done' } },
        done: { type: 'final' },
      },
    });
    expect(stored('courier.yaml')).toContain('# <b>none</b>');
  });
});
