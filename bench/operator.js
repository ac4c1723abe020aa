// How long after a finger lifts, or the network falls silent, the base is told to stop. The target is 300 ms.
// Usage: node bench/operator.js [runs]
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright-core';
import { filter, firstValueFrom } from 'rxjs';
import { loadMission, startMission } from '../dist/modules/index.js';
import { Feed } from '../dist/modules/inspector/server/feed.js';
import { serve } from '../dist/modules/inspector/server/serve.js';
import { showRun } from '../dist/modules/inspector/server/show-run.js';
import { describePlan } from '../dist/modules/runtime/describe-plan.js';
import { machine, median } from './support/measure.js';

const runs = Number(process.argv[2] ?? 20);
const mission = await loadMission({ version: 1, model: 'rover', do: 'wait' });
const feed = new Feed({ source: 'run', description: describePlan(mission.plan()) });
const server = await serve(feed, { port: 0 });
const run = startMission(mission, { speed: 1 });
void showRun(feed, run);
const next = (type) => firstValueFrom(run.events.pipe(filter((event) => event.type === type)));

// A network on which what the page sends can be held up, with both ends still open.
let uplink;
const relay = createServer({ noDelay: true }, (near) => {
  const far = connect({ port: new URL(server.url).port, host: '127.0.0.1', noDelay: true });
  near.pipe(far).pipe(near);
  near.once('data', (bytes) => {
    if (bytes.includes('GET /operate ')) uplink = near;
  });
  for (const end of [near, far]) end.on('error', () => near.destroy());
});
await once(relay.listen(0, '127.0.0.1'), 'listening');

const browser = await chromium.launch({
  executablePath: execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
});
const page = await browser.newPage({ viewport: { width: 360, height: 640 } });
await page.goto(`http://127.0.0.1:${relay.address().port}/operator`);

async function millisecondsToStop(end) {
  const pad = page.getByRole('button', { name: 'Hold to drive' });
  await pad.hover({ position: { x: (await pad.boundingBox()).width / 2, y: 20 } });
  await page.mouse.down();
  await sleep(300);
  await next('command');
  await sleep(Math.random() * 50);
  const began = performance.now();
  const [stoppedAt] = await Promise.all([next('stop').then(() => performance.now()), end()]);
  await page.mouse.up();
  uplink.resume();
  await sleep(300);
  return stoppedAt - began;
}

console.log(machine);
for (const [name, end] of Object.entries({ 'a lifted finger': () => page.mouse.up(), silence: () => uplink.pause() })) {
  const times = [];
  for (let count = 0; count < runs; count++) times.push(await millisecondsToStop(end));
  console.log(
    `After ${name}: ${median(times).toFixed(0)} ms (median), ${Math.max(...times).toFixed(0)} ms (slowest of ${runs})`,
  );
}
await Promise.all([browser.close(), run.stop()]);
await server.close();
relay.close();
