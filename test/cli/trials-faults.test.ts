import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseXml } from '@rgrove/parse-xml';
import { chromium } from 'playwright-core';
import { findProgram } from '../support/programs.ts';
import { command, execute, folderWith, marsupial, marsupialJson } from '../support/project.ts';

const NASTY = `<img src=x onerror=alert(1)> & "it's" ]]>`;
const folder = folderWith({
  // It fails if the one message, at 10.5 s, is lost.
  'call.yaml': `version: 1
use: listener.yaml
robots:
  caller: { do: [wait: 10.5 s, { send: hello, to: hearer }] }
  hearer: { do: { fallback: [machine: listener, fail: nobody called] } }
`,
  'listener.yaml': `id: listener
initial: waiting
states:
  waiting: { on: { hello: greeted }, after: { 30 s: lonely } }
  greeted: { type: final }
  lonely: { type: final, tags: [failure] }
`,
  'endless.yaml': `version: 1
timeout: 1 min
params: { laps: 1000 }
do: [{ wait: 10 min, repeat: $laps }, fail: worn out]
`,
  'nasty.yaml': `version: 1
name: ${JSON.stringify(NASTY)}
params: { way: { between: [0.2 m, 1 m] } }
world: yard
model: rover
do: [drive: $way, { if: way > 0.6 m, then: { fail: ${JSON.stringify(`${NASTY}\u0007`)} } }]
`,
});

/** Runs a printed command as a user would: through a shell. */
async function repeat(printed) {
  const script = `marsupial() { "$0" "$COMMAND" "$@"; }; COMMAND=$1; ${printed} --json`;
  return JSON.parse((await execute('sh', ['-c', script, process.execPath, command], folder)).stdout);
}

test('a failing run is shrunk to the one fault that matters, and both commands repeat the failure', async () => {
  const faults = ['--fault', 'blackout at 0s every 2s for 1s', '--fault', 'restart hearer at 1s..2s'];
  const { code, results, failures } = await marsupialJson(
    ['trials', 'call.yaml', '--runs', '2', ...faults, '--shrink'],
    folder,
  );
  const [{ reason, command: whole, fewest }] = failures;
  expect([code, results[0].faults.length]).toEqual([1, 17]);
  expect(fewest.faults).toEqual(['blackout at 10s for 1s']);
  expect(await repeat(whole)).toMatchObject({ reason, seconds: results[0].seconds });
  expect(await repeat(fewest.command)).toMatchObject({ reason, seconds: 30 });
});

test("a sweep runs the same seeds for each value of a fault's name", async () => {
  const flags = ['--runs', '20', '--fault', 'lose $loss of messages', '--sweep', 'loss=0%..100% step 50%'];
  const { runs, sweep, results } = await marsupialJson(['trials', 'call.yaml', ...flags], folder);
  const [none, half, all] = sweep.values.map(({ successes }) => successes);
  expect([runs, none, all]).toEqual([60, 20, 0]);
  expect(Math.abs(half - 10)).toBeLessThan(7);
  expect(results[40]).toMatchObject({
    seed: 1,
    swept: '100%',
    command: expect.stringContaining("'lose 100% of messages'"),
  });
});

test('an endless mission succeeds by lasting, whatever its timeout, and a sweep sets its param', async () => {
  const { stdout } = await marsupial(
    ['trials', 'endless.yaml', '--runs', '1', '--for', '1h', '--sweep', 'laps=5,7'],
    folder,
  );
  expect(stdout).toMatch(/took 3600.0 simulated.*laps=5 +\.{20} +0 of 1.*laps=7 +#{20} +1 of 1.*worn out/s);
  expect(stdout).toContain('marsupial run endless.yaml --set laps=5 --for 1h --seed 1');
});

test('coverage names the states, transitions and nodes that no run reached', async () => {
  const { coverage } = await marsupialJson(['trials', 'call.yaml', '--runs', '3', '--coverage'], folder);
  expect(coverage).toEqual({
    states: { covered: 2, total: 3, missed: ['listener: lonely'] },
    transitions: { covered: 1, total: 2, missed: ['listener: waiting: after 30 s -> lonely'] },
    nodes: { covered: 5, total: 6, missed: ["hearer's tree: fallback/fail"] },
  });
  const flags = ['--runs', '9', '--coverage', '--fault', 'lose 50% of messages'];
  const { stdout } = await marsupial(['trials', 'call.yaml', ...flags], folder);
  expect(stdout).toContain('3 of 3 states were reached.\n2 of 2 transitions were reached.\n6 of 6 nodes were reached.');
});

describe('the reports', () => {
  let summary = { results: [] };
  beforeAll(async () => {
    summary = await marsupialJson(
      ['trials', 'nasty.yaml', '--runs', '12', '--junit', 'r.xml', '--html', 'r.html'],
      folder,
    );
  });

  test('JUnit XML has a case for each run, and each failure with its command', () => {
    const children = (element) => element.children.filter(({ type }) => type === 'element');
    const [suite] = children(parseXml(readFileSync(join(folder, 'r.xml'), 'utf8')).root);
    const failed = summary.results.filter(({ status }) => status === 'failure');
    expect(suite.attributes).toMatchObject({ name: NASTY, tests: '12', failures: String(failed.length) });
    expect(
      children(suite)
        .flatMap(children)
        .map(({ attributes, text }) => [attributes.message, text]),
    ).toEqual(failed.map(({ reason, command }) => [reason.replace('\u0007', '\\x07'), command]));
  });

  test('the page needs nothing else, plots the runs, and keeps names and reasons as text', async () => {
    const browser = await chromium.launch({ executablePath: findProgram('chromium-headless-shell') });
    try {
      const page = await browser.newPage();
      const requests = [];
      page.on('request', (request) => requests.push(request.url()));
      await page.goto(pathToFileURL(join(folder, 'r.html')).href);
      const failed = summary.results.filter(({ status }) => status === 'failure');
      const tips = await page.getByRole('img', { name: 'Success against way' }).locator('title').allTextContents();

      expect([requests.length, await page.locator('img, script').count()]).toEqual([1, 0]);
      expect(await page.locator('h1').textContent()).toBe(NASTY);
      expect(await page.locator('.failure h3').textContent()).toContain(NASTY);
      expect(await page.locator('.failure code').allTextContents()).toEqual(failed.map(({ command }) => command));
      expect([await page.locator('.track.bad').count(), await page.locator('.track').count()]).toEqual([
        failed.length,
        12,
      ]);
      expect([tips[0], tips.at(-1)]).toEqual([
        expect.stringMatching(/ m: (\d+) of \1 /),
        expect.stringMatching(/ m: 0 of/),
      ]);
    } finally {
      await browser.close();
    }
  });
});

test.each([
  [['trials', '--fault', 'restart haerer at 1s'], /^--fault 'restart haerer at 1s': error: .*Did you mean "hearer"/],
  [['run', '--fault', 'blackout', '--checkpoint', 'c'], /cannot be used with/],
  [['run', '--for', '8'], /with its unit/],
  [['trials', '--sweep', 'lops=1,2'], /^--sweep lops: error: The mission has no param/],
  [['trials', '--shrink'], /Add a --fault/],
  [['trials', '--html', 'nowhere/r.html'], /Cannot write the report/],
  [['trials', '--junit', 'call.yaml'], /call.yaml is an input, and would be overwritten/],
])('%j is refused before anything runs', async ([verb, ...flags], message) => {
  const { code, stdout, stderr } = await marsupial([verb, 'call.yaml', ...flags], folder);
  expect([code, stdout, existsSync(join(folder, 'c'))]).toEqual([2, '', false]);
  expect(stderr).toMatch(message);
});
