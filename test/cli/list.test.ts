import { folderWith, marsupial, marsupialJson } from '../support/project.ts';

const names = (items) => items.map(({ name }) => name);

test('it lists what a mission can name, and what is shipped', async () => {
  const { skills, machines, decorators, missions, models } = await marsupialJson(['list']);
  expect(names(skills)).toEqual(expect.arrayContaining(['drive', 'go-to', 'search-for-dock']));
  expect(names(machines)).toContain('docking-child');
  expect(names(decorators)).toEqual(expect.arrayContaining(['retry', 'finally']));
  expect(names(missions)).toContain('dock');
  expect([...skills, ...missions, ...models].filter(({ summary }) => !summary)).toEqual([]);
});

test("it shows one entry in full, also from a user's files", async () => {
  const { stdout } = await marsupial(['list', 'unload', '--use', 'docs/guide/tutorial/skills.ts']);
  expect(stdout).toMatch(
    /^unload \(skill\): Holds the hatch.*\nIt drives: output\n.*"output: <device>"\.\n\ninputs\n +takes +duration += 3 s\n/,
  );
  const { trees } = await marsupialJson(['list', 'trees', '--use', 'docs/guide/tutorial/delivery.yaml']);
  expect(names(trees)).toEqual(['deliver', 'recharge']);
});

test("it shows a user's drivers, from a module or from a rig", async () => {
  const folder = folderWith({
    'scale.js': `import { defineSerialDriver } from 'marsupial-robotics';
      export const scale = defineSerialDriver({ name: 'scale', summary: 'Weighs.', baud: 300, devices: () => ({}), talk() {} });`,
    'rig.yaml': 'version: 1\nuse: scale.js\ndrivers: { scale: { port: a } }\n',
  });
  expect((await marsupial(['list', 'scale', '--use', 'scale.js'], folder)).stdout).toMatch(/^scale: Weighs.*= 300/s);
  const { drivers } = await marsupialJson(['list', 'drivers', '--use', 'rig.yaml'], folder);
  expect(names(drivers)).toEqual(expect.arrayContaining(['nmea', 'scale']));
});

test('an unknown name gets a did-you-mean', async () => {
  expect(await marsupial(['list', 'drvie'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Did you mean "drive"?'),
  });
});
