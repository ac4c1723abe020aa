import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseXml } from '@rgrove/parse-xml';
import { speedInWords } from '../../core/world/expected-contacts.ts';
import { folderWith, marsupial, marsupialJson } from '../support/project.ts';

const SLOW = 120_000;
const folder = folderWith({
  // It backs into the buffer, and then drives into the wall or stops short of it.
  'shunt.yaml': `version: 1
params: { ahead: { oneOf: [0.3 m, 1 m] }, password: none }
world:
  walls: [{ through: [{ x: 0.7, y: -1 }, { x: 0.7, y: 1 }] }]
  obstacles: [{ name: <buffer>, at: { x: -0.3, y: 0 }, size: { length: 0.1, width: 1, height: 0.2 } }]
contacts: [{ mover: robot, mayTouch: <buffer> }]
model:
  size: { length: 0.3, width: 0.26, height: 0.2 }
  devices: { base: { kind: base, track: 0.22, topSpeed: 1 }, odometry: { kind: odometry } }
do: [{ drive: { distance: -0.15, pace: 0.1 } }, { drive: { distance: $ahead, pace: 0.5 } }]
`,
});
const read = (file) => readFileSync(join(folder, file), 'utf8');

test(
  'the summary of trials, their JSON, JUnit and page all show the contacts, and no password',
  async () => {
    const words = ['trials', 'shunt.yaml', '--runs', '8', '--threads', '1', '--set', 'password=hunter2-hunter2'];
    const [summary, { stdout }] = await Promise.all([
      marsupialJson(words, folder),
      marsupial([...words, '--junit', 'r.xml', '--html', 'r.html'], folder),
    ]);
    const far = summary.results.filter(({ params }) => params.ahead === 1).length;
    expect([far > 1, far < 8, summary.successes, summary.code]).toEqual([true, true, 8 - far, 1]);
    expect(summary.contacts).toMatchObject([
      { mover: 'robot', other: 'a wall', expected: false, runs: far, count: far, speed: expect.closeTo(0.48) },
      { mover: 'robot', other: '<buffer>', expected: true, runs: 8, count: 8, speed: expect.closeTo(0.1) },
    ]);
    expect(stdout).toContain(`${far} runs had a collision, and 8 an expected contact:`);
    expect(stdout).toContain(`robot ran into a wall in ${far} runs, at up to 0.48 m/s`);

    const elements = ({ children }) => children.filter(({ name }) => name);
    const outputs = elements(elements(parseXml(read('r.xml')).root)[0]).map((run) => elements(run).at(-1).text);
    expect(outputs.filter((text) => text.startsWith('expected contact: robot ran into <buffer> at'))).toHaveLength(8);
    expect(outputs.filter((text) => text.includes('\ncollision: robot ran into a wall at'))).toHaveLength(far);

    const page = read('r.html');
    expect(page).toContain(`Runs with a collision</small><b>${far}</b>`);
    expect(page).toContain('<td>robot</td><td>&#60;buffer&#62;</td><td>expected</td><td>8</td>');
    expect(page.match(/class="hit"/g)).toHaveLength(far);
    expect([JSON.stringify(summary), stdout, read('r.xml'), page].join()).not.toContain('hunter2');
  },
  SLOW,
);

test(
  "a run's summary shows them too",
  async () => {
    const { code, stdout } = await marsupial(['run', 'shunt.yaml', '--set', 'ahead=1m'], folder);
    expect(code).toBe(1);
    expect(stdout).toMatch(/\ncollision: robot ran into a wall at 0.48 m\/s.*\nexpected contact: .*<buffer> at 0.10/);
  },
  SLOW,
);

test("a graze's speed does not round to nothing", () => {
  expect([0.482, 0.01, 0.00117, 0.00004].map(speedInWords)).toEqual(['0.48 m/s', '0.01 m/s', '1.2 mm/s', '0.04 mm/s']);
});
