import { folderWith, marsupial, marsupialJson } from '../support/project.ts';

const mission = (steps) => `
version: 1
use: skills.ts
model: cart.yaml
world:
  script: [{ at: 1 s, set: { robot: robot, input: probe, to: 15 % } }]
do: ${steps}
`;
const folder = folderWith({
  'cart.yaml': `
version: 1
name: cart
size: { length: 50 cm, width: 40 cm, height: 60 cm }
devices:
  probe: { kind: input, initial: 50 % }
  pump: { kind: output, safe: 0 %, max: 1 }
`,
  'skills.ts': `
import { defineSkill } from 'marsupial-robotics';
export const water = defineSkill({ name: 'water', summary: '', drives: ['pump'], run: ({ pump }) => pump.command(1) });
`,
  'percent.yaml': mission(
    '[log: was $probe.value, wait-until: probe.value < 20 %, log: is $probe.value, set-output: 40 %]',
  ),
  'length.yaml': mission('{ set-output: 4 cm }'),
  'water.yaml': mission('water'),
});

test('inputs and outputs take percentages, and no other unit', async () => {
  const { code, stdout, stderr } = await marsupial(['run', 'percent.yaml'], folder);
  expect(stdout + stderr).toMatch(/was 0\.5\n.*is 0\.15\n/s);
  expect(code).toBe(0);
  expect(await marsupialJson(['check', 'length.yaml'], folder)).toMatchObject({ code: 2, problems: [{ line: 7 }] });
});

test('a skill that names its device can command it, as its type says', async () => {
  expect(await marsupialJson(['run', 'water.yaml'], folder)).toMatchObject({ code: 0, status: 'success' });
});

test("a sensor's fault fails the node that reads it, and the reason names both", async () => {
  const { reason } = await marsupialJson(['run', 'percent.yaml', '--fault', 'kill robot.probe at 0.5s'], folder);
  expect(reason).toBe('robot: sequence/wait-until: probe has failed: it was killed by --fault');
});
