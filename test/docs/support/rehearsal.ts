import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, execute, folderWith, nodeFlags } from '../../support/project.ts';

/** Has `rehearse.js` take these steps, each in its `folder`. Gives each one's `code`, what it `printed`, and whether it `ran`. */
export async function rehearse(steps) {
  const folder = folderWith({ 'steps.json': JSON.stringify(steps) });
  const words = [join(checkout, 'test/docs/support/rehearse.js'), 'steps.json', join(folder, 'outcomes.json')];
  expect(await execute(process.execPath, [...nodeFlags, ...words], folder)).toMatchObject({ code: 0, stderr: '' });
  const outcomes = JSON.parse(readFileSync(join(folder, 'outcomes.json'), 'utf8'));
  return steps.map((step, index) => ({ step, ...outcomes[index] }));
}
