import { isDriver } from '../../core/contracts/define-driver.ts';
import { Problems } from '../../core/files/problem.ts';
import { readTextFile } from '../../core/files/text-file.ts';
import { SHIPPED_DRIVERS } from '../../drivers/index.ts';
import { KINDS, REFEREES } from '../../missions/index.ts';
import { importModule } from '../import-module.ts';
import { exportsIn, isOwnKind } from '../kinds.ts';
import { openMission } from '../load-mission.ts';
import { loadFiles } from '../load-uses.ts';
import { loadRigModules, type RigModules } from '../rig/drivers.ts';
import { type ShippedKind, shipped } from '../shipped.ts';
import { readSourceFile } from '../source-file.ts';
import { BUILT_IN_NODES, describePart, type Entry } from './catalogue.ts';
import { describeFields, describeKind } from './fields.ts';

type Listed = Pick<Entry, 'name' | 'summary'>;

/** All that is available, by group. `files` add their own parts: each is a mission, a rig, or what one could use. */
export async function listGroups(files: readonly string[]): Promise<Record<string, Listed[]>> {
  const problems = new Problems();
  const sources = files.map((file) => readSourceFile(file));
  const missions = sources.filter(({ kind }) => kind === 'mission').map(({ file }) => file);
  const others = sources.filter(({ kind }) => kind !== 'mission' && kind !== 'rig').map(({ file }) => file);
  const libraries = [await loadFiles(others, problems)];
  const rigs: RigModules[] = [];
  for (const { kind, datum } of sources) if (kind === 'rig') rigs.push(await loadRigModules(datum.at('use'), problems));
  const drivers = [
    ...SHIPPED_DRIVERS,
    ...rigs.flatMap(({ drivers }) => [...drivers.values()].filter((it) => !SHIPPED_DRIVERS.includes(it))),
  ];
  for (const { kind, file } of sources)
    if (kind === 'module') drivers.push(...exportsIn({ ...(await importModule(file)) }, isDriver));
  for (const file of missions) libraries.push((await openMission(file)).library);
  problems.throwIfErrors();

  const parts = new Map(libraries.flatMap(({ parts }) => [...parts]));
  const entries = [...parts.values(), ...REFEREES, ...BUILT_IN_NODES]
    .map(describePart)
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  const kinds = [
    ...libraries.flatMap(({ kinds }) => [...kinds.values()]),
    ...rigs.flatMap(({ kinds }) => kinds.map(({ kind }) => kind)),
  ];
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
    drivers: sorted(drivers).map(({ name, summary, settings }) => ({
      name,
      summary,
      inputs: describeFields(settings),
    })),
    missions: shippedFiles('mission'),
    worlds: shippedFiles('world'),
    models: shippedFiles('model'),
    rigs: shippedFiles('rig'),
    devices: sorted([...KINDS.values(), ...kinds.filter(isOwnKind)]).map(describeKind),
  };
}

/** In order of name. A later one hides an earlier one of its name, as a user's does a shipped one. */
const sorted = <Item extends Listed>(items: readonly Item[]): Item[] =>
  [...new Map(items.map((item) => [item.name, item])).values()].sort((a, b) => (a.name < b.name ? -1 : 1));

/** A mission has a summary. The other files start with a comment. */
function shippedFiles(kind: ShippedKind): Listed[] {
  return [...shipped(kind)].map(([name, file]) => ({ name, summary: summaryOf(readTextFile(file)) }));
}

const summaryOf = (text: string): string => (/^summary: (.*)/m.exec(text) ?? /^# (.*)/.exec(text))?.[1] ?? '';
