import { chromium } from 'playwright-core';
import { afterThisTest, eventually } from './inspector.ts';
import { findProgram } from './programs.ts';

let browser = null;
afterAll(() => browser?.close());

/** Runs in the page. As in WCAG 2, a disabled control is exempt. */
function faintTexts() {
  const pixel = new OffscreenCanvas(1, 1).getContext('2d', { willReadFrequently: true });
  const luminance = (colours) => {
    for (const colour of ['white', ...colours]) Object.assign(pixel, { fillStyle: colour }).fillRect(0, 0, 1, 1);
    const linear = (value) => (value <= 10 ? value / 3294.6 : ((value / 255 + 0.055) / 1.055) ** 2.4);
    const [red, green, blue] = [...pixel.getImageData(0, 0, 1, 1).data].map(linear);
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  };
  const behind = (element) => {
    if (!element) return [];
    const card = element.querySelector(':scope > rect.card');
    return [
      ...behind(element.parentElement),
      card ? getComputedStyle(card).fill : getComputedStyle(element).backgroundColor,
    ];
  };
  return [...document.querySelectorAll('#root *')].flatMap((element) => {
    const hasText = [...element.childNodes].some((node) => node instanceof Text && node.data.trim());
    if (!hasText || !element.checkVisibility() || element.closest(':disabled, .mark')) return [];
    const { color, fill } = getComputedStyle(element);
    const ground = behind(element);
    const [a, b] = [luminance(ground), luminance([...ground, element instanceof SVGElement ? fill : color])];
    const contrast = Math.max(a / b, b / a);
    return contrast < 4.5 ? `${element.textContent}: ${contrast.toFixed(2)}` : [];
  });
}

/** Opens a page in Chromium. The test fails if the page throws, or asks any other server for anything. */
export async function visit(url, device = {}) {
  // The whole browser would make a window for each page, which nearly doubles its CPU time.
  browser ??= await chromium.launch({ executablePath: findProgram('chromium-headless-shell') });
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
    /** Checks that all text has a contrast of 4.5 to 1, light and dark. */
    async isLegible() {
      for (const colorScheme of ['dark', 'light']) {
        await page.emulateMedia({ colorScheme });
        expect(await page.evaluate(faintTexts)).toEqual([]);
      }
    },
    phase: (text) => page.getByRole('status').getByText(text).waitFor(),
  };
}
