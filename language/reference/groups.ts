import { Datum } from '../../core/datum.ts';
import { Problems, startOf } from '../../core/problem.ts';
import { readTextFile } from '../../core/text-file.ts';
import { openMission } from '../load-mission.ts';
import { loadLibrary } from '../load-uses.ts';
import { shippedDrivers } from '../rig-drivers.ts';
import { type ShippedKind, shipped } from '../shipped.ts';
import { readSourceFile } from '../source-file.ts';
import { BUILT_IN_NODES, describePart, type Entry } from './catalogue.ts';
import { describeFields } from './fields.ts';

type Listed = Pick<Entry, 'name' | 'summary'>;

/** All that is available, by group. `files` add their own parts: each is a mission, or what one could use. */
export async function listGroups(files: readonly string[]): Promise<Record<string, Listed[]>> {
  const problems = new Problems();
  const missions = files.filter((file) => readSourceFile(file).kind === 'mission');
  const use = new Datum(
    files.filter((file) => !missions.includes(file)),
    startOf('--use'),
  );
  const libraries = [await loadLibrary('--use', { use }, problems, true)];
  for (const file of missions) libraries.push((await openMission(file)).library);
  problems.throwIfErrors();

  const parts = new Map(libraries.flatMap(({ parts }) => [...parts]));
  const entries = [...parts.values(), ...BUILT_IN_NODES].map(describePart).sort((a, b) => (a.name < b.name ? -1 : 1));
  const of = (...kinds: Entry['kind'][]): Entry[] => entries.filter(({ kind }) => kinds.includes(kind));
  return {
    skills: of('skill'),
    machines: of('machine'),
    trees: of('tree'),
    services: of('service'),
    filters: of('filter'),
    nodes: of('control', 'leaf'),
    decorators: of('decorator'),
    drivers: await listDrivers(),
    missions: shippedFiles('mission'),
    worlds: shippedFiles('world'),
    models: shippedFiles('model'),
    rigs: shippedFiles('rig'),
  };
}

async function listDrivers(): Promise<(Listed & Pick<Entry, 'inputs'>)[]> {
  return (await shippedDrivers())
    .map(({ name, summary, settings }) => ({ name, summary, inputs: describeFields(settings) }))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** A mission has a summary. The other files start with a comment. */
function shippedFiles(kind: ShippedKind): Listed[] {
  return [...shipped(kind)].map(([name, file]) => ({ name, summary: summaryOf(readTextFile(file)) }));
}

const summaryOf = (text: string): string => (/^summary: (.*)/m.exec(text) ?? /^# (.*)/.exec(text))?.[1] ?? '';
