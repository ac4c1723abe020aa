// How long a keystroke takes to show in the editor's diagram, in Chromium, for 1,000 nodes against 10.
// Usage: node bench/editor.js [keystrokes]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { serveEditor } from '../dist/modules/editor/server/serve.js';
import { machine, median, sorted } from './support/measure.js';

const keystrokes = Number(process.argv[2] ?? 20);
const folder = mkdtempSync(join(tmpdir(), 'marsupial-bench-'));
const browser = await chromium.launch({
  executablePath: execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim(),
});

/** Ten nodes. */
const leg = (index) => `  # Leg ${index}
  - fallback:
      - { go-to: gate, timeout: 2 min, retry: 2 }
      - do: [log: Leg ${index} failed, wait: 1 s, go-to: home]
        force: success
`;

/** Resolves, after the next keystroke, to the milliseconds until a frame with its letter has been painted. */
function timeNextKey(wanted) {
  window.timed = new Promise((resolve) => {
    const look = (since) => {
      const isShown = document.querySelector('[data-look~=picked] > title')?.textContent.endsWith(wanted);
      if (isShown) setTimeout(() => resolve(performance.now() - since));
      else requestAnimationFrame(() => look(since));
    };
    addEventListener('keydown', ({ timeStamp }) => requestAnimationFrame(() => look(timeStamp)), { once: true });
  });
}

async function measure(nodes) {
  const file = join(folder, `${nodes}.yaml`);
  const legs = Array.from({ length: nodes / 10 }, (_, index) => leg(index));
  writeFileSync(file, `version: 1\nworld: yard\nmodel: rover\ndo:\n  - log: x\n${legs.join('')}`);
  const editor = await serveEditor(file, { port: 0 });
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(editor.url);
  await page.getByText('No problems.').waitFor({ timeout: 120_000 });
  await page.locator('.cm-line', { hasText: 'log: x' }).click();
  await page.keyboard.press('End');
  const times = [];
  for (let count = 1; count <= keystrokes; count++) {
    await page.evaluate(timeNextKey, `x${'1'.repeat(count)}`);
    await page.keyboard.press('1');
    times.push(await page.evaluate(() => window.timed));
    // A typist's pace, so that checks come and go meanwhile.
    await page.waitForTimeout(200);
  }
  await page.close();
  await editor.close();
  return times;
}

console.log(machine);
const [small, large] = [await measure(10), await measure(1000)];
for (const [nodes, times] of [
  [10, small],
  [1000, large],
])
  console.log(`${nodes} nodes: median ${median(times).toFixed(0)} ms, worst ${sorted(times).at(-1).toFixed(0)} ms`);
console.log(`1,000 nodes take ${(median(large) / median(small)).toFixed(1)} times as long as 10. The bar is 200 ms.`);
await browser.close();
rmSync(folder, { recursive: true });
