import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse, stringify } from 'yaml';

const shipped = (path) => fileURLToPath(new URL(`../../missions/ward/${path}`, import.meta.url));

/** Writes the shipped ward as a mission without end, whose jobs come from outside. `step` is added to each delivery. */
export function writeWard(folder, step) {
  const { timeout: _, ...ward } = parse(readFileSync(shipped('ward.yaml'), 'utf8'));
  ward.map = shipped(ward.map);
  delete ward.robots.desk.do['team-queue'].jobs;
  // A collision is then still logged, and ends nothing.
  ward.world.contacts = [{ mover: 'anything', mayTouch: 'anything' }];
  if (step) ward.robots.porter.do.scheduler.actions.deliver.push(parse(step));
  const path = join(folder, 'ward.yaml');
  writeFileSync(path, stringify(ward));
  return path;
}
