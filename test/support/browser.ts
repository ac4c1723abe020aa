import { chromium } from 'playwright-core';
import { afterThisTest, eventually } from './inspector.ts';
import { findProgram } from './programs.ts';

let browser = null;
afterAll(() => browser?.close());

/** Opens a page in Chromium. The test fails if the page throws, or asks any other server for anything. */
export async function visit(url, device = {}) {
  browser ??= await chromium.launch({ executablePath: findProgram('chromium') });
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, reducedMotion: 'reduce', ...device });
  page.setDefaultTimeout(60_000);
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('dialog', (dialog) => faults.push(`a dialog: ${dialog.message()}`));
  page.on('console', (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()));
  page.on('request', (request) => request.url().startsWith(new URL(url).origin) || faults.push(request.url()));
  afterThisTest(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);

  const panel = (name) => page.getByRole('region', { name, exact: true });
  const lit = (robot, look) => panel(robot).locator(`g[data-look~=${look}] > .name`).allTextContents();
  const slider = page.getByRole('slider');
  return {
    page,
    panel,
    press: (name) => page.getByRole('button', { name, exact: true }).click(),
    pick: (robot, name) => panel(robot).locator('.diagram .name').getByText(name, { exact: true }).first().click(),
    time: async () => Number(await slider.inputValue()),
    seek: (t) => slider.fill(String(t)),
    /** Waits until just these nodes or states of a robot have a look. */
    sees: (robot, look, names) => eventually(async () => expect(await lit(robot, look)).toEqual(names)),
    reads: (locator, pattern) => eventually(async () => expect(await locator.innerText()).toMatch(pattern)),
    phase: (text) => page.getByRole('status').getByText(text).waitFor(),
  };
}
