// What the inspector costs a mission, and how fast its page is. Needs Chromium on PATH, and an otherwise idle machine.
// Usage: node bench/inspector.js [cost] [latency] [frames] [live] [recording]
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { cpus, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { Feed } from '../dist/modules/inspector/server/feed.js';
import { serve } from '../dist/modules/inspector/server/serve.js';
import { showRun } from '../dist/modules/inspector/server/show-run.js';
import { loadMission } from '../dist/modules/language/load-mission.js';
import { describePlan } from '../dist/modules/runtime/describe-plan.js';
import { Run } from '../dist/modules/runtime/run.js';

const COMMAND = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'marsupial-bench-'));
const browser = await chromium.launch({
  executablePath: execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
});
const newPage = () => browser.newPage({ viewport: { width: 1440, height: 900 } });
const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];

function report(figure, target, isMet) {
  console.log(`${isMet ? 'met   ' : 'MISSED'} ${figure} (target: ${target})`);
  if (!isMet) process.exitCode = 1;
}

/** Seconds of CPU from now on, of the page's own thread and of the whole browser. Other programs sway these less. */
async function stopwatch(page) {
  const [own, whole] = [await page.context().newCDPSession(page), await browser.newBrowserCDPSession()];
  await own.send('Performance.enable', { timeDomain: 'threadTicks' });
  const read = async () => [
    (await own.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'TaskDuration').value,
    (await whole.send('SystemInfo.getProcessInfo')).processInfo,
  ];
  const [pageBefore, before] = await read();
  return async () => {
    const [pageNow, now] = await read();
    const spent = now.map(({ id, cpuTime }) => cpuTime - (before.find((one) => one.id === id)?.cpuTime ?? 0));
    return { page: pageNow - pageBefore, browser: spent.reduce((a, b) => a + b) };
  };
}

/** Runs a plan in this process, in real time, as `run --inspect` does. */
async function inspected(plan, page, whileRunning, prepare = async () => {}) {
  const feed = new Feed({ source: 'run', description: describePlan(plan) });
  const inspector = await serve(feed, { port: 0 });
  await page.goto(inspector.url);
  await page.locator('.diagram').first().waitFor();
  await prepare();
  const run = new Run(plan, { speed: 1, truthRate: 20 });
  const shown = showRun(feed, run);
  const measured = await whileRunning(run);
  await Promise.all([run.stop(), shown]);
  await page.close();
  await inspector.close();
  return measured;
}

const draggedDock = async () => (await loadMission('dock')).plan({ set: { drag: true } });

/** The mission's process, with a page open on it, against the same stretch of the same mission alone. */
async function cost() {
  const SECONDS = 20;
  const share = async () => {
    const before = process.cpuUsage();
    await sleep(SECONDS * 1000);
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1e4 / SECONDS;
  };
  await new Run(await draggedDock()).done;
  const run = new Run(await draggedDock(), { speed: 1 });
  const alone = await share();
  await run.stop();
  const watched = await inspected(await draggedDock(), await newPage(), share);
  const figure = `Inspecting costs ${(watched - alone).toFixed(1)}% of a core: ${watched.toFixed(1)}% against ${alone.toFixed(1)}% alone`;
  report(figure, 'at most 10%', watched - alone <= 10);
}

/** From the event on the log to the end of the frame that lights its state, through a whole dragged docking. */
async function latency() {
  const page = await newPage();
  const watchStates = () =>
    page.evaluate(() => {
      window.lit = [];
      new MutationObserver((changes) => {
        for (const { target } of changes) {
          if (!target.dataset.state || !target.dataset.look) continue;
          const key = `${target.closest('section').ariaLabel} ${target.dataset.state}`;
          requestAnimationFrame(() => setTimeout(() => window.lit.push({ key, at: Date.now() })));
        }
      }).observe(document.body, { subtree: true, attributeFilter: ['data-look'] });
    });
  let share;
  const delays = await inspected(
    await draggedDock(),
    page,
    async (run) => {
      const entered = [];
      run.events.subscribe(({ type, robot, state }) => {
        if (type === 'state') entered.push({ robot, key: `${robot} ${state}`, at: Date.now() });
      });
      const spent = await stopwatch(page);
      const { seconds } = await run.done;
      share = (100 * (await spent()).page) / seconds;
      await sleep(1000);
      const lit = await page.evaluate(() => window.lit);
      // A state that is left before the next frame is never lit, so it counts until a later one is.
      return entered.map(({ robot, at }, index) => {
        const keys = entered.slice(index).flatMap((later) => (later.robot === robot ? later.key : []));
        return (lit.find((shown) => keys.includes(shown.key) && shown.at >= at)?.at ?? Number.POSITIVE_INFINITY) - at;
      });
    },
    async () => {
      await page.locator('.diagram').nth(1).waitFor();
      await watchStates();
    },
  );
  const [median, worst] = [0.5, 1].map((share) => quantile(delays, share));
  report(
    `A transition is on screen in ${median} ms, and the slowest of ${delays.length} in ${worst} ms, with the page's thread at ${share.toFixed(0)}% of a core`,
    'within 100 ms',
    worst <= 100,
  );
}

/** Two trees of 1,000 nodes, whose branches all run at once and each move on ten times a second. */
async function frames() {
  const waits = (count) => Array(count).fill({ wait: '0.1 s' });
  await framesOf(27, { repeat: 1e6, sequence: Array(5).fill({ sequence: waits(6) }) });
  await framesOf(111, { repeat: 1e6, sequence: waits(7) });
}

async function framesOf(branches, branch) {
  const plan = (await loadMission({ version: 1, do: { parallel: Array(branches).fill(branch) } })).plan();
  const page = await newPage();
  const countFrames = () =>
    page.evaluate(async () => {
      const [began, view] = [performance.now(), document.querySelector('.scroller')];
      let drawn = 0;
      for (; performance.now() - began < 8000; drawn++) {
        view.dispatchEvent(new WheelEvent('wheel', { bubbles: true }));
        view.scrollTo({ top: (performance.now() - began) / 2, behavior: 'instant' });
        await new Promise(requestAnimationFrame);
      }
      return (1000 * drawn) / (performance.now() - began);
    });
  const [scrolling, whole] = await inspected(plan, page, async () => {
    await sleep(1000);
    const measure = async () => {
      const spent = await stopwatch(page);
      const rate = await countFrames();
      return { rate, cost: (1000 * (await spent()).page) / (8 * rate) };
    };
    const first = await measure();
    await page.getByRole('button', { name: 'Fit' }).click();
    return [first, await measure()];
  });
  const { length } = describePlan(plan).robots[0].tree.nodes;
  const inWords = ({ rate, cost }) => `${rate.toFixed(0)} frames a second (${cost.toFixed(0)} ms of CPU each)`;
  report(
    `${length} nodes in ${branches} busy branches: ${inWords(scrolling)} scrolling, ${inWords(whole)} all in view`,
    'at least 30',
    Math.min(scrolling.rate, whole.rate) >= 30,
  );
}

/** Rewinds and clicks Go live, again and again, while a turning robot's samples stream in. */
async function live() {
  const CLICKS = 200;
  const mission = await loadMission({ version: 1, model: 'rover', do: { move: { turn: '0.5 rad/s' } } });
  const page = await newPage();
  const count = await inspected(mission.plan(), page, async () => {
    const [slider, button] = [page.getByRole('slider'), page.getByRole('button', { name: 'Go live' })];
    await page.waitForFunction(() => document.querySelector('[type=range]').valueAsNumber > 1);
    let lives = 0;
    for (let click = 0; click < CLICKS; click++) {
      await slider.fill(click % 2 ? '0.5' : '0.25');
      await button.click({ force: true });
      lives += await page.evaluate(async () => {
        for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
        return Number(document.querySelector('.clock').textContent.endsWith('Live'));
      });
    }
    return lives;
  });
  report(`Go live works ${count} times of ${CLICKS} while updates stream`, 'every time', count === CLICKS);
}

/** From the start of `marsupial inspect` to a page with the last picture and the lit states of an hour of docking. */
async function recording() {
  const [mission, file] = ['hour.yaml', 'hour.mcap'].map((name) => join(folder, name));
  // Each try at docking is broken off, so the two keep on looking, steering and talking.
  writeFileSync(
    mission,
    `version: 1
world: docking
params: { drag: false }
timeout: 1 h
robots:
  mother: { model: carrier, do: { machine: docking-mother, with: { child: scout }, timeout: 20 s, retry: 1000 } }
  scout:
    model: tracked-scout
    start: { x: 2 m, y: 1 m }
    do:
      repeat: 1000
      sequence:
        - { machine: docking-child, with: { mother: mother }, timeout: 20 s, force: success }
        - move: { forward: -0.2 m/s, for: 4 s }
`,
  );
  const recorder = spawn(process.execPath, [COMMAND, 'run', mission, '--record', file, '--json'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const { seconds, reason } = JSON.parse((await recorder.stdout.toArray()).join(''));
  if (seconds < 3600) throw new Error(`The hour ended after ${seconds} s: ${reason}`);

  const [times, costs] = [[], []];
  for (let round = 0; round < 3; round++) {
    const page = await newPage();
    const spent = await stopwatch(page);
    const began = performance.now();
    const server = spawn(process.execPath, [COMMAND, 'inspect', file, '--port', '0']);
    const [line] = await once(server.stderr, 'data');
    await page.goto(/http\S+/.exec(line)[0]);
    const isShown = () =>
      document.querySelector('.picture')?.dataset.time > 3599 &&
      document.querySelectorAll('.diagram').length === 2 &&
      Number.parseFloat([...document.querySelectorAll('.lane > span')].at(-1)?.style.left) > 99;
    await page.waitForFunction(isShown);
    times.push((performance.now() - began) / 1000);
    costs.push((await spent()).browser);
    server.kill();
    await page.close();
  }
  const [median, megabytes] = [quantile(times, 0.5), statSync(file).size / 1e6];
  report(
    `An hour's recording (${megabytes.toFixed(0)} MB) opens in ${median.toFixed(1)} s, with ${quantile(costs, 0.5).toFixed(1)} s of the browser's CPU`,
    'at most 3 s',
    median <= 3,
  );
}

const parts = { cost, latency, frames, live, recording };
const asked = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(parts);
console.log(
  `${cpus().length} cores of ${cpus()[0]?.model}, load ${loadavg()[0].toFixed(1)}, Node ${process.version}, Chromium ${browser.version()}`,
);
try {
  for (const name of asked) await parts[name]();
} finally {
  await browser.close();
  rmSync(folder, { recursive: true, force: true });
}
