import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, extname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { PACKAGE_FOLDER } from '../core/files/package-folder.ts';
import { InputError, type Place } from '../core/files/problem.ts';
import { matchName, nearestName, suggest } from '../core/values/names.ts';
import { orNothing } from '../core/values/plain-data.ts';
import { SYSTEMS } from '../missions/index.ts';

interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly description: string;
  readonly files: readonly string[];
  readonly exports: Readonly<Record<string, string | { readonly default: string }>>;
  readonly dependencies: Readonly<Record<string, string>>;
  readonly devDependencies: Readonly<Record<string, string>>;
}

export const readManifest = (): Manifest => JSON.parse(readFileSync(join(PACKAGE_FOLDER, 'package.json'), 'utf8'));

const SHIPPED_FOLDER = join(PACKAGE_FOLDER, 'missions');
/** These are laid out alike, and are searched as one. */
const SEARCH_PATH = ['', ...SYSTEMS].map((system) => join(SHIPPED_FOLDER, system));
const FOLDERS = { mission: '', world: 'worlds', model: 'models', rig: 'rigs' } as const;
export type ShippedKind = keyof typeof FOLDERS;

const filesIn = (folder: string): string[] => (isFolder(folder) ? readdirSync(folder) : []);
const isFolder = (path: string): boolean => statOf(path)?.isDirectory() ?? false;
export const isFile = (path: string): boolean => statOf(path)?.isFile() ?? false;

const statOf = (path: string) => orNothing(() => statSync(path));

/** The missions, worlds or robot models that come with the package: each name with its file. */
export function shipped(kind: ShippedKind): Map<string, string> {
  const files = SEARCH_PATH.map((root) => join(root, FOLDERS[kind]))
    .flatMap((folder) => filesIn(folder).map((name) => ({ name, path: join(folder, name) })))
    .filter(({ name }) => extname(name) === '.yaml')
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  return new Map(files.map(({ name, path }) => [basename(name, '.yaml'), path]));
}

/** The path of a shipped file within the search path, such as `worlds/docking.yaml`. */
export function shippedPathOf(file: string): string | undefined {
  const root = SEARCH_PATH.findLast((folder) => resolve(file).startsWith(folder + sep));
  return root && relative(root, file).split(sep).join('/');
}

const findShipped = (path: string): string | undefined => SEARCH_PATH.map((root) => join(root, path)).find(isFile);

/** A path into the package's own `missions/` may leave out the system's folder. */
function throughSearchPath(path: string): string | undefined {
  const [, folder = '', rest = ''] = /^(.*[\\/]missions)[\\/](.+)$/.exec(resolve(path)) ?? [];
  return isFolder(folder) && realpathSync(folder) === realpathSync(SHIPPED_FOLDER) ? findShipped(rest) : undefined;
}

/** A path as another file gives it, perhaps with Windows' slashes, in another letter case or with other accents' bytes. */
export function pathFrom(folder: string, written: string): string {
  const exact = isAbsolute(written) ? written : join(folder, written);
  const found = existsSync(exact) ? exact : throughSearchPath(exact);
  if (found) return found;
  const steps = written.split(/[\\/]/);
  const same = (a: string, b: string): boolean => a.normalize().toLowerCase() === b.normalize().toLowerCase();
  return steps.reduce(
    (path, step) => {
      const alike = filesIn(path).filter((name) => same(name, step));
      return join(path, alike.length === 1 ? (alike[0] as string) : step);
    },
    isAbsolute(written) ? '/' : folder,
  );
}

/** The file that a name or a path means: the user's own, looked for from `folder`, or else a shipped one. */
export function findFile(kind: ShippedKind, written: string, folder: string, place: Place): string {
  const own = [written, `${written}.yaml`, join(FOLDERS[kind], `${written}.yaml`)].map((path) =>
    pathFrom(folder, path),
  );
  const ours = shipped(kind);
  const bare = written.replace(new RegExp(`^${FOLDERS[kind]}/(.*)\\.yaml$`), '$1');
  const found =
    own.find((path, guess) => isFile(path) && (guess === 0 || path !== place.file)) ??
    ours.get(matchName(bare, ours.keys()) ?? '') ??
    (kind === 'world' && written.startsWith('maps/') ? findShipped(written) : undefined);
  if (found) return found;

  const [path = written] = own;
  if (isFolder(path)) throw InputError.at(place, `${path} is a folder. Name a ${kind}'s file.`);
  const sibling = nearestName(basename(path), filesIn(dirname(path)));
  const isPath = /[./\\]/.test(written);
  const help = isPath ? (sibling ? `Did you mean "${sibling}"?` : 'Check the path.') : suggest(written, ours.keys());
  throw InputError.at(place, `There is no ${kind} ${isPath ? `file ${path}` : `"${written}"`}. ${help}`);
}
