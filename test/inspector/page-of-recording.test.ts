import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { visit } from '../support/browser.ts';
import { serving, until } from '../support/inspector.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { folderWith, marsupialJson } from '../support/project.ts';

const folder = folderWith();

describeWithPrograms('chromium')('the page of a recording', () => {
  let transitions = [];
  beforeAll(async () => {
    ({ transitions } = await marsupialJson(['run', 'dock', '--set', 'drag=true', '--record', 'dock.mcap'], folder));
  });
  const open = async (file) => visit((await serving(['inspect', file, '--port', '0'], { cwd: folder })).url);
  const entered = (name) => transitions.find(({ robot, state }) => robot === 'scout' && state === name).t;

  test('goes to any time, with the states, the messages, and the picture with its detection where the marker is', async () => {
    const { page, panel, sees, reads, seek, phase } = await open('dock.mcap');
    await phase('Succeeded');
    await sees('scout', 'success', ['docked']);
    expect(await page.getByRole('button', { name: 'Stop' }).count()).toBe(0);

    const t = Math.ceil(entered('matching.creeping')) + 5;
    await seek(t);
    await sees('scout', 'running', ['matching', 'creeping']);
    await sees('mother', 'running', ['aligning', 'listening']);
    await reads(panel('Messages'), /sighted\s+×\d+\s+\d+ lost/);
    await until(async () => expect(Number(await page.locator('.picture').getAttribute('data-time'))).toBeCloseTo(t, 0));

    // The marker is red at its top left and bottom right, and green at the other two corners.
    const corners = await page.evaluate(() => {
      const { x, y, width, height } = document.querySelector('.mark:last-child > path').getBBox();
      const copy = new OffscreenCanvas(640, 480).getContext('2d');
      copy.drawImage(document.querySelector('.picture > canvas'), 0, 0);
      const hue = (u, v) => {
        const [red, green] = copy.getImageData(x + width / 2 + u, y + height / 2 + v, 1, 1).data;
        return red > 1.5 * green ? 'red' : green > 1.5 * red ? 'green' : 'grey';
      };
      return [hue(-6, -6), hue(6, -6), hue(-6, 6), hue(6, 6)];
    });
    expect(corners).toEqual(['red', 'green', 'green', 'red']);

    await page.getByLabel('Add a plot').selectOption({ label: 'scout marker.width (report)' });
    await reads(page.getByRole('figure', { name: 'scout marker.width' }), /\d{3}/);
    await page.getByRole('button', { name: 'Show each repeat' }).click();
    await page.locator('.landmark[data-kind=failure]').first().click();
    await sees('scout', 'picked', ['approaching']);
    await sees('scout', 'running', ['linking']);
  });

  test('shows a file that was cut off, as far as it goes', async () => {
    const whole = readFileSync(join(folder, 'dock.mcap'));
    writeFileSync(join(folder, 'cut.mcap'), whole.subarray(0, whole.length / 2));
    const { phase, sees, seek } = await open('cut.mcap');
    await phase('Cut off');
    await seek(Math.ceil(entered('approaching')));
    await sees('scout', 'running', ['approaching']);
  });
});
