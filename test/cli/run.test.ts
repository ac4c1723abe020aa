import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { IN_THE_YARD } from '../support/missions.ts';
import { command, commandLine, execute, folderWith, marsupial, marsupialJson } from '../support/project.ts';

const skill = (body) => `import { defineSkill } from 'marsupial-robotics';
export const own = defineSkill({ name: 'own', summary: '', drives: ['base'], async run({ base, clock }) { ${body} } });`;
const folder = folderWith({
  'ok.yaml': `${IN_THE_YARD}do: [drive: 20 cm, log: "there\\e[2J"]\n`,
  'fails.yaml': 'version: 1\ndo: { fail: no luck, name: try }\n',
  'bad.yaml': `${IN_THE_YARD}do: { drvie: 1 m }\n`,
  'endless.yaml': `${IN_THE_YARD}timeout: never\ndo: { move: { turn: 1 } }\n`,
  'names.yaml': 'version: 1\nrobots: { "=a,b": { model: rover, do: { drive: 50 cm } } }\n',
  'noisy.yaml': `${IN_THE_YARD}use: noisy.ts\ndo: own\n`,
  'noisy.ts': `console.log('loading'); setInterval(() => {}, 1000);\n${skill("console.log('running');")}`,
  'stray.yaml': `${IN_THE_YARD}use: stray.ts\ndo: own\n`,
  'stray.ts': skill("base.drive({ turn: 1 }); Promise.reject(new Error('stray')); await clock.sleep(9);"),
  'tree.yaml': '- Fetch\n- { Carry: , name: second }\n',
});

test('it narrates what happens, ends with the outcome, and keeps control characters from the terminal', async () => {
  const { code, stdout, stderr } = await marsupial(['run', 'ok.yaml'], folder);
  expect([code, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(
    /^ok: seed 1\n +0.00 s +robot +drive +\(distance 20 cm\)\n +[\d.]+ s +robot +there\\x1b\[2J\n/,
  );
  expect(stdout).toMatch(/\nsuccess after [\d.]+ s.*\n$/);
});

test('a failed mission exits with 1, and gives its reason', async () => {
  expect(await marsupialJson(['run', 'fails.yaml', '--seed', '9'], folder)).toMatchObject({
    code: 1,
    status: 'failure',
    reason: 'robot: try: no luck',
    seed: 9,
    seconds: 0,
    wallSeconds: expect.any(Number),
    metrics: {},
    transitions: [],
  });
});

test.each([
  [['bad.yaml'], /^bad.yaml:4:7: error: Unknown node "drvie". Did you mean "drive"\?\n$/],
  [['okk.yaml'], /Did you mean "ok.yaml"\?/],
  [[], /Name a mission/],
  [['dock', '--set', 'distance=3s'], /^--set distance: error: "3s" is a duration. Write a length/],
  [['dock', '--set', 'distance'], /Write name=value/],
  [['dock', '--seed', '1.5'], /Write a whole number/],
  [['dock', '--sed', '1'], /Did you mean .*--seed/],
  [['ok.yaml', '--trace', 'no/such/folder.csv'], /Cannot write the trace/],
  [['tree.yaml', '--stub', 'Fetch=SX'], /has the answer "X"/],
  [['tree.yaml', '--stub', 'Ftech=F'], /No leaf has this name or type. Did you mean "Fetch"\?/],
])('run %j is bad input', async (args, message) => {
  const { code, stdout, stderr } = await marsupial(['run', ...args, '--json'], folder);
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("with --json, what a user's code prints goes to standard error, and its timers do not hold up the exit", async () => {
  const { stdout, stderr } = await marsupial(['run', 'noisy.yaml', '--json'], folder);
  expect([JSON.parse(stdout).status, stderr]).toEqual(['success', 'loading\nrunning\n']);
});

test('an unhandled rejection fails the run', async () => {
  const { code, reason, seconds } = await marsupialJson(['run', 'stray.yaml'], folder);
  expect([code, reason, seconds]).toEqual([1, 'an error was not caught: stray', 0]);
});

test('Ctrl-C stops the run, and says so', async () => {
  const child = spawn(process.execPath, [...commandLine, 'run', 'endless.yaml'], { cwd: folder });
  let stdout = '';
  child.stdout.on('data', (chunk) => {
    if (!stdout.includes('move') && `${stdout}${chunk}`.includes('move')) child.kill('SIGINT');
    stdout += chunk;
  });
  const [code] = await once(child, 'close');
  expect([code, stdout]).toEqual([1, expect.stringMatching(/stopped after .*Ctrl-C\n$/)]);
});

test('a trace has the true poses from start to end, and a name stays text in it', async () => {
  const { seconds } = await marsupialJson(['run', 'names.yaml', '--trace', 'trace.csv'], folder);
  const [head, ...lines] = readFileSync(join(folder, 'trace.csv'), 'utf8').trimEnd().split('\n');
  const rows = lines.map((line) => line.replace(`,"'=a,b",`, ',').split(',').map(Number));
  expect(head).toBe('t,body,x,y,z,heading');
  expect(rows[0]).toEqual([0, 0, 0, 0, 0]);
  expect(rows.slice(1).every(([t], index) => t > rows[index][0] && t - rows[index][0] <= 0.05)).toBe(true);
  expect(rows.at(-1).slice(0, 2)).toEqual([seconds, expect.closeTo(0.5, 1)]);
});

test.each([
  [['--stub', 'tree.yaml'], { code: 0, status: 'success' }],
  [['tree.yaml', '--stub', 'second=RF'], { code: 1, reason: 'robot: sequence/second: its stub answered F' }],
  [['tree.yaml', '--stub', 'Fetch=R', '--ticks', '3'], { code: 0, status: 'stopped', seconds: 0.2 }],
])('run %j stubs a bare tree', async (args, result) => {
  expect(await marsupialJson(['run', ...args], folder)).toMatchObject(result);
});

test('every command has help with an example', async () => {
  const { stdout } = await marsupial(['--help']);
  const names = [
    ...stdout.split('Commands:')[1].matchAll(/^ {2}([a-z]+) \[?</gm),
    ...stdout.matchAll(/^ {2}([a-z]+) \[options\]/gm),
  ];
  expect(names.length).toBeGreaterThan(5);
  for (const [, name] of names)
    expect((await marsupial([name, '--help'])).stdout).toMatch(new RegExp(`Examples?:\\n(.+\\n)* +marsupial ${name}`));
});

test('the built command can be run as a program', async () => {
  expect(await execute(command, ['--version'])).toMatchObject({ code: 0 });
});
