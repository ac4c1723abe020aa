import { visit } from '../support/browser.ts';
import { serving } from '../support/inspector.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { folderWith } from '../support/project.ts';

// No task moves on until the test says so, however slow the machine is.
const folder = folderWith({
  'chores.yaml': `
version: 1
do:
  scheduler:
    actions: { hold: { receive: next }, break: { fail: it is jammed } }
    tasks:
      - { name: <b>last, action: hold }
      - { name: first, action: hold, priority: 2 }
      - { name: second, action: break, priority: 1 }`,
});

describeWithPrograms('chromium-headless-shell')("a scheduler's queue", () => {
  test('shows what is under way, what waits, and why a task was dropped', async () => {
    const { url } = await serving(['run', 'chores.yaml', '--inspect', '0'], { cwd: folder });
    const { page, press, reads } = await visit(url);
    const queue = page.getByRole('table', { name: 'Tasks' });
    await reads(queue, /2 waiting\s+first\s+working\s+hold, priority 2\s+second\s+waiting.*\s+<b>last\s+waiting/i);
    await press('Send event');
    await page.getByRole('combobox', { name: 'Event' }).fill('next');
    await press('Send');
    await reads(queue, /0 waiting\s+<b>last\s+working\s+hold\s+second\s+failed\s+it is jammed\s+first\s+done/i);
  }, 120_000);
});
