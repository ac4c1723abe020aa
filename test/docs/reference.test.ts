import { BUILT_IN_NODES } from '../../language/reference/catalogue.ts';
import { NODE_KEYS, SYNTAX } from '../../language/reference/syntax.ts';
import { QUALIFIERS } from '../../trees/formats/yaml/decorators.ts';
import { COMPANIONS, NAMING_KEYS } from '../../trees/formats/yaml/heads.ts';
import { IN_THE_YARD, problemsOf } from '../support/missions.ts';
import { execute } from '../support/project.ts';

test('the reference pages and the JSON Schemas are those that the declarations give', async () => {
  expect(await execute(process.execPath, ['scripts/generate.js', '--check'])).toEqual({
    code: 0,
    stdout: '',
    stderr: '',
  });
});

test.each(BUILT_IN_NODES.map(({ name }) => name))('the example of %s passes the check', async (name) => {
  expect(
    await problemsOf(`${IN_THE_YARD}shared: { charger: {} }\ndo:\n${SYNTAX[name].replace(/^/gm, '  ')}\n`),
  ).toEqual([]);
});

test('the reference has every key that the reader takes', () => {
  const taken = ['do', 'name', ...NAMING_KEYS, ...Object.keys(QUALIFIERS), ...[...COMPANIONS.values()].flat()];
  expect(new Set(Object.keys(NODE_KEYS))).toEqual(new Set(taken));
});
