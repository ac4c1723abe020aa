import { marsupial, marsupialJson } from '../support/project.ts';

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
  const { stdout } = await marsupial(['list', 'unload', '--use', 'docs/tutorial/skills.ts']);
  expect(stdout).toMatch(
    /^unload \(skill\): Holds the hatch.*\nIt drives: output\n.*"output: <device>"\.\n\ninputs\n +takes +duration += 3 s\n/,
  );
  const { trees } = await marsupialJson(['list', 'trees', '--use', 'docs/tutorial/delivery.yaml']);
  expect(names(trees)).toEqual(['deliver', 'recharge']);
});

test('an unknown name gets a did-you-mean', async () => {
  expect(await marsupial(['list', 'drvie'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Did you mean "drive"?'),
  });
});
