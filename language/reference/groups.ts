import { Datum } from '../../core/files/datum.ts';
import { Problems, startOf } from '../../core/files/problem.ts';
import { readTextFile } from '../../core/files/text-file.ts';
import { SHIPPED_DRIVERS } from '../../drivers/index.ts';
import { REFEREES } from '../../missions/index.ts';
import { openMission } from '../load-mission.ts';
import { loadLibrary } from '../load-uses.ts';
import { driversOfModule, usedDrivers } from '../rig/drivers.ts';
import { type ShippedKind, shipped } from '../shipped.ts';
import { readSourceFile, type SourceFile } from '../source-file.ts';
import { BUILT_IN_NODES, describePart, type Entry } from './catalogue.ts';
import { describeFields } from './fields.ts';

type Listed = Pick<Entry, 'name' | 'summary'>;

/** All that is available, by group. `files` add their own parts: each is a mission, a rig, or what one could use. */
export async function listGroups(files: readonly string[]): Promise<Record<string, Listed[]>> {
  const problems = new Problems();
  const sources = files.map((file) => readSourceFile(file));
  const missions = sources.filter(({ kind }) => kind === 'mission').map(({ file }) => file);
  const use = new Datum(
    sources.filter(({ kind }) => kind !== 'mission' && kind !== 'rig').map(({ file }) => file),
    startOf('--use'),
  );
  const drivers = await listDrivers(sources, problems);
  const libraries = [await loadLibrary({ use }, { file: '--use', isStandIn: true, lenient: true }, problems)];
  for (const file of missions) libraries.push((await openMission(file)).library);
  problems.throwIfErrors();

  const parts = new Map(libraries.flatMap(({ parts }) => [...parts]));
  const entries = [...parts.values(), ...REFEREES, ...BUILT_IN_NODES]
    .map(describePart)
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  const of = (...kinds: Entry['kind'][]): Entry[] => entries.filter(({ kind }) => kinds.includes(kind));
  return {
    skills: of('skill'),
    machines: of('machine'),
    trees: of('tree'),
    services: of('service'),
    filters: of('filter'),
    referees: of('referee'),
    nodes: of('control', 'leaf'),
    decorators: of('decorator'),
    drivers,
    missions: shippedFiles('mission'),
    worlds: shippedFiles('world'),
    models: shippedFiles('model'),
    rigs: shippedFiles('rig'),
  };
}

/** A driver in a module, or under a rig's `use`, hides a shipped one of its name. */
async function listDrivers(
  sources: readonly SourceFile[],
  problems: Problems,
): Promise<(Listed & Pick<Entry, 'inputs'>)[]> {
  const drivers = [...SHIPPED_DRIVERS];
  for (const { file, kind, datum } of sources) {
    if (kind === 'module') drivers.push(...(await driversOfModule(file)));
    if (kind === 'rig') drivers.push(...(await usedDrivers(datum.at('use'), problems)));
  }
  return [...new Map(drivers.map((driver) => [driver.name, driver])).values()]
    .map(({ name, summary, settings }) => ({ name, summary, inputs: describeFields(settings) }))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** A mission has a summary. The other files start with a comment. */
function shippedFiles(kind: ShippedKind): Listed[] {
  return [...shipped(kind)].map(([name, file]) => ({ name, summary: summaryOf(readTextFile(file)) }));
}

const summaryOf = (text: string): string => (/^summary: (.*)/m.exec(text) ?? /^# (.*)/.exec(text))?.[1] ?? '';
