import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from 'jpeg-js';
import { Feed } from '../../inspector/server/feed.ts';
import { serve } from '../../inspector/server/serve.ts';
import { loadMission } from '../../language/load-mission.ts';
import { frameFromJpeg } from '../../protocols/jpeg.ts';
import { describePlan } from '../../runtime/describe-plan.ts';
import { visit } from '../support/browser.ts';
import { afterThisTest, eventually, serving } from '../support/inspector.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { folderWith, marsupialJson } from '../support/project.ts';

const folder = folderWith();

describeWithPrograms('chromium-headless-shell')('the page of a recording', () => {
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
    expect(await page.getByRole('button', { name: 'Stop', exact: true }).count()).toBe(0);

    const t = Math.ceil(entered('matching.creeping')) + 8;
    await seek(t);
    await sees('scout', 'running', ['matching', 'creeping']);
    await sees('mother', 'running', ['aligning', 'listening']);
    await reads(panel('Messages'), /sighted\s+×\d+\s+\d+ lost/);
    await eventually(async () =>
      expect(Number(await page.locator('.picture').getAttribute('data-time'))).toBeCloseTo(t, 0),
    );

    // The marker is red at its top left and bottom right, and green at the other two corners.
    const corners = await page.evaluate(() => {
      const { x, y, width, height } = document.querySelector('.mark:last-child > path').getBBox();
      const copy = new OffscreenCanvas(640, 480).getContext('2d');
      copy.drawImage(document.querySelector('.picture > canvas'), 0, 0, 640, 480);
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
    await sees('scout', 'running', ['linking', 'searching']);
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

describeWithPrograms('chromium-headless-shell')('the page of a real robot', () => {
  test('needs no simulator: it decodes JPEG frames, draws the marks that are sound, and follows the odometry', async () => {
    const robots = [{ name: 'pi', start: { x: 1, y: 0, heading: 0 } }];
    const feed = new Feed({ source: 'run', description: { name: 'rig', robots, machines: [], trees: [], places: {} } });
    const size = { width: 16, height: 8 };
    const { data: jpeg } = encode({ ...size, data: Buffer.alloc(4 * 16 * 8, Buffer.of(0, 0, 255, 255)) }, 90);
    const marks = [{ shape: 'box', u: 4, v: 4, width: 2, height: 2, label: 'ball' }, { shape: 'line' }, null];
    feed.add({ t: 1, type: 'sample', robot: 'pi', sensor: 'eye', value: frameFromJpeg(jpeg, 0.9) });
    feed.add({ t: 1, type: 'report', robot: 'pi', path: '', name: 'ball', value: { marks } });
    feed.add({ t: 1, type: 'report', robot: 'pi', path: '', name: 'stale', value: { marks, time: 0.5 } });
    feed.add({ t: 1, type: 'sample', robot: 'pi', sensor: 'odometry', value: { x: 2, y: 1, heading: 0 } });
    const { url, close } = await serve(feed, { port: 0 });
    afterThisTest(close);

    const { page } = await visit(url);
    await eventually(async () => expect(await page.locator('.mark').allTextContents()).toEqual(['ball']));
    const [red, , blue] = await page.evaluate(() => {
      const copy = new OffscreenCanvas(16, 8).getContext('2d');
      copy.drawImage(document.querySelector('.picture > canvas'), 0, 0);
      return [...copy.getImageData(8, 4, 1, 1).data];
    });
    expect(blue - red).toBeGreaterThan(240);
    expect(await page.locator('[data-body=pi]').getAttribute('transform')).toBe('translate(3 1) rotate(0)');
  });

  test('draws a scan from where the robot was when it came, without the beams that met nothing', async () => {
    const robots = [{ name: 'pi', start: { x: 1, y: 0, heading: 0 } }];
    const feed = new Feed({ source: 'run', description: { name: 'rig', robots, machines: [], trees: [], places: {} } });
    const sample = (t, sensor, value) => feed.add({ t, type: 'sample', robot: 'pi', sensor, value });
    const ranges = [1, Number.POSITIVE_INFINITY, 2, 0.01, 50];
    sample(1, 'odometry', { x: 2, y: 1, heading: Math.PI / 2 });
    sample(1.1, 'front', { ranges, firstAngle: -Math.PI / 2, angleStep: Math.PI / 4, minRange: 0.1, maxRange: 12 });
    sample(1.2, 'odometry', { x: 2, y: 1, heading: 3 });
    const { url, close } = await serve(feed, { port: 0 });
    afterThisTest(close);

    const { page } = await visit(url);
    expect(await page.locator('.scan').getAttribute('d')).toBe('M4.000 1.000h0M3.000 3.000h0');
    sample(9, 'odometry', { x: 2, y: 1, heading: 3 });
    await eventually(async () => expect(await page.locator('.scan').count()).toBe(0));
  });
});

describeWithPrograms('chromium-headless-shell')('the page of a large tree', () => {
  test('shows its one failure with all in view, and a click on that goes to the node and its reason', async () => {
    const mission = await loadMission({ version: 1, do: { parallel: Array(300).fill({ wait: '1 s' }) } });
    const feed = new Feed({ source: 'run', description: describePlan(mission.plan()) });
    const node = { type: 'node', robot: 'robot', tree: '', id: 200, path: 'parallel/wait#199', name: 'wait' };
    feed.add({ t: 1, ...node, isLeaf: true, status: 'failure', reason: 'no soap' });
    const { url, close } = await serve(feed, { port: 0 });
    afterThisTest(close);

    const { page, press, reads, sees } = await visit(url);
    await press('Fit');
    await page.locator('.overview[data-look=failure]').click();
    await reads(page.getByRole('complementary', { name: 'Details' }), /no soap/);
    await sees('robot', 'failure', ['wait']);
  });
});
