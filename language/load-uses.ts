import { basename, dirname, extname } from 'node:path';
import { isDeviceKind } from '../core/contracts/define-device.ts';
import { isDriver } from '../core/contracts/define-driver.ts';
import { Datum } from '../core/files/datum.ts';
import { checkVersion, fieldsOf, listOf, mappingOf, textOf } from '../core/files/fields.ts';
import { InputError, type Place, type Problems, startOf } from '../core/files/problem.ts';
import { matchName } from '../core/values/names.ts';
import { isRecord } from '../core/values/plain-data.ts';
import { adoptMachine } from '../machines/define-machine.ts';
import { isXStateMachine } from '../machines/sources.ts';
import { liveLeaf } from '../trees/formats/behaviortree/live-leaf.ts';
import { isLive } from '../trees/formats/behaviortree/live-objects.ts';
import type { Nav2Release } from '../trees/formats/btcpp/nav2-release.ts';
import { readTrees } from '../trees/formats/read-tree.ts';
import { declareSubtree } from '../trees/formats/yaml/subtrees.ts';
import { importModule } from './import-module.ts';
import { exportsIn } from './kinds.ts';
import { Library, type Part } from './library.ts';
import { type Host, loadCommand, loadPython } from './load-program.ts';
import { addMachineActors } from './machine-actors.ts';
import { type Implementations, readMachineFile } from './machine-file.ts';
import { MOST_FILES, realPathOf, refuseCircle } from './open-source.ts';
import { pathFrom } from './shipped.ts';
import { readSourceFile, type SourceFile } from './source-file.ts';
import { STANDARD_PARTS } from './standard-library.ts';

/** The keys by which a mission or a library file brings in parts. */
interface Uses {
  readonly use?: Datum | undefined;
  readonly include?: Datum | undefined;
  readonly subtrees?: Datum | undefined;
}

export const nameOfFile = (file: string): string => basename(file, extname(file));

interface LibraryOptions {
  /** The file that has the `uses`. */
  readonly file: string;
  /** Whether that only stands for a mission that uses it, and so is no circle. */
  readonly isStandIn?: boolean;
  readonly lenient: boolean;
  readonly nav2?: Nav2Release | undefined;
  readonly recorded?: Host['recorded'];
}

/** The standard library, and what is in the files after a command's `--use`. */
export const loadFiles = (files: readonly string[], problems: Problems): Promise<Library> =>
  loadLibrary({ use: new Datum(files, startOf('--use')) }, { file: '--use', isStandIn: true, lenient: true }, problems);

/** Gathers the standard library and all that a file brings in, through any depth of includes. */
export async function loadLibrary(uses: Uses, options: LibraryOptions, problems: Problems): Promise<Library> {
  const { file, isStandIn, lenient, nav2, recorded } = options;
  const library = new Library(STANDARD_PARTS);
  const host = { file, library, problems, recorded };
  const seen = new Set<string>();
  // Machine files need every module's guards, and foreign trees need every skill and machine, so they come last.
  const waiting: SourceFile[] = [];
  const implementations: Implementations = { guards: {}, actions: {}, delays: {}, actors: {} };

  async function gather({ use, include, subtrees }: Uses, within: readonly string[]): Promise<void> {
    for (const entry of [...listOf(use), ...listOf(include)]) {
      const isLoaded = await problems.attemptAsync(() => follow(entry, within).then(() => true));
      if (!isLoaded) library.isPartial = true;
    }
    for (const [name, body] of mappingOf(subtrees, problems))
      library.add(declareSubtree(name, body, problems), body.keyPlace, problems);
  }

  async function follow(entry: Datum, within: readonly string[]): Promise<void> {
    const { place, value } = entry;
    const folder = dirname(within.at(-1) ?? file);
    if (isRecord(value) && !isDeviceKind(value) && matchName('command', Object.keys(value)))
      return loadCommand(entry, folder, host);
    // A program may give the parts themselves.
    const given = adopt('default', value, place, problems);
    for (const part of given) library.add(part, place, problems);
    const kinds = exportsIn(value, isDeviceKind);
    for (const kind of kinds) library.addKind(kind, place, problems);
    const written = given.length + kinds.length > 0 ? undefined : textOf(entry, 'the path of a file', problems);
    if (written === undefined) return;

    const source = readSourceFile(pathFrom(folder, written), place);
    refuseCircle(within.map(realPathOf), source.file, place);
    const real = realPathOf(source.file);
    if (seen.has(real)) return;
    if (seen.add(real).size > MOST_FILES)
      throw InputError.at(place, `A mission may use at most ${MOST_FILES} files. Merge some.`);
    library.files.push(source.file);
    await take(source, place, [...within, source.file]);
  }

  async function take(source: SourceFile, place: Place, within: readonly string[]): Promise<void> {
    const { kind, datum } = source;
    const top = startOf(source.file);
    if (kind === 'module') return takeModule(source.file, place);
    if (kind === 'program') return loadPython(source.file, place, host);
    if (kind === 'machine' || kind === 'foreign tree') return void waiting.push(source);
    if (kind === 'node') return library.add(declareSubtree(nameOfFile(source.file), datum, problems), top, problems);
    if (kind === 'rig') throw InputError.at(place, `${source.file} is a rig. Name it after --rig.`);
    if (kind === 'world' || kind === 'model')
      throw InputError.at(place, `${source.file} is a ${kind}. Name it under the key "${kind}".`);

    const own = ['version', 'name', 'summary', 'use', 'include', 'subtrees', 'params', 'outputs', 'do'] as const;
    const { version, name, use, include, subtrees, ...tree } = fieldsOf(datum, own, problems);
    checkVersion(datum, version, problems);
    await gather({ use, include, subtrees }, within);
    if (!tree.do) return;
    const body = Datum.of(new Map(Object.entries(tree)), datum.place);
    library.add(
      declareSubtree(textOf(name, 'a name', problems) ?? nameOfFile(source.file), body, problems),
      top,
      problems,
    );
  }

  async function takeModule(path: string, place: Place): Promise<void> {
    const exported = await importModule(path);
    const named = { ...(isRecord(exported.default) && exported.default), ...exported };
    const tables = (['guards', 'actions', 'delays', 'actors'] as const).filter((key) => isRecord(named[key]));
    for (const key of tables) Object.assign(implementations[key], named[key]);
    const parts = Object.entries(exported).flatMap(([key, value]) =>
      adopt(key === 'default' ? nameOfFile(path) : key, value, startOf(path), problems),
    );
    for (const part of parts) library.add(part, startOf(path), problems);
    const kinds = exportsIn({ ...exported }, isDeviceKind);
    for (const kind of kinds) library.addKind(kind, startOf(path), problems);
    // `check` is also given a rig's modules.
    const hasDrivers = isStandIn && exportsIn({ ...exported }, isDriver).length > 0;
    if (parts.length + kinds.length + tables.length === 0 && !hasDrivers)
      problems.warn(
        place,
        `${basename(path)} exports no skill, node, machine, tree or kind of device. Put "export" before each one.`,
      );
  }

  await gather(uses, isStandIn ? [] : [file]);
  for (const source of waiting.filter(({ tree }) => !tree)) {
    const machine = problems.attempt(() => readMachineFile(source, implementations, problems, lenient));
    if (machine) library.add(machine, source.datum.place, problems);
    else library.isPartial = true;
  }
  addMachineActors(library, (definition, place) => adopt('default', definition, place, problems), problems, lenient);
  if (!waiting.some(({ tree }) => tree)) return library;
  const nodes = library.nodes();
  // Two XML files may include the same one.
  const taken = new Set<string>();
  for (const { file: path, tree } of waiting) {
    const read =
      tree && problems.attempt(() => readTrees(tree.text, tree.format, { file: path, problems, nodes, lenient, nav2 }));
    if (tree && !read) library.isPartial = true;
    for (const [name, blueprint] of read?.trees ?? []) {
      const place = blueprint.place ?? startOf(path);
      const origin = `${name} ${realPathOf(place.file)}:${place.line}:${place.column}`;
      if (taken.has(origin)) continue;
      taken.add(origin);
      library.add({ name, summary: `From ${basename(path)}.`, place, blueprint }, place, problems);
    }
  }
  return library;
}

const hasMethod = (value: object, ...names: string[]): boolean =>
  names.some((name) => typeof Reflect.get(value, name) === 'function');

/**
 * The parts that an exported value is or holds. They are told by their shape, since they may come from another copy
 * of this package or of XState.
 */
function adopt(name: string, value: unknown, place: Place, problems: Problems, depth = 0): Part[] {
  if (typeof value !== 'object' || value === null) return [];
  // An item of a list has no name but its own.
  if (isLive(value)) return [liveLeaf((/^(\d+|default)$/.test(name) && 'name' in value && value.name) || name, value)];
  if ('kind' in value && 'name' in value && hasMethod(value, 'start', 'tick', 'attach', 'judge'))
    return [value as Part];
  if (isXStateMachine(value)) return [adoptMachine(value, name)];
  if (isRecord(value) && value.kind === 'subtree' && typeof value.name === 'string')
    return [declareSubtree(value.name, new Datum(value.declaration, place), problems)];
  // A list of parts, or the exports of a CommonJS module.
  if (depth > 1 || !(Array.isArray(value) || isRecord(value))) return [];
  return Object.entries(value).flatMap(([key, item]) => adopt(key, item, place, problems, depth + 1));
}
