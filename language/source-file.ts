import { extname } from 'node:path';
import { Datum } from '../core/files/datum.ts';
import { InputError, type Place, startOf } from '../core/files/problem.ts';
import { readTextFile } from '../core/files/text-file.ts';
import { parseYaml } from '../core/files/yaml.ts';
import { fold } from '../core/values/names.ts';
import type { TreeFormat } from '../trees/formats/read-tree.ts';
import { redactedProblem } from './redact-problem.ts';

/** What a file holds. `library`: subtrees for others to include. `node`: one bare node of the mission language. */
type FileKind =
  'mission' | 'library' | 'machine' | 'world' | 'model' | 'rig' | 'node' | 'foreign tree' | 'module' | 'program';

export interface SourceFile {
  readonly file: string;
  readonly kind: FileKind;
  /** For XML, modules and programs, which are not data, it is blank. */
  readonly datum: Datum;
  /** Set for a foreign tree. */
  readonly tree?: { readonly text: string; readonly format: TreeFormat };
}

const MODULE_EXTENSIONS = ['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs'];
const WORLD_KEYS = [
  'places',
  'map',
  'image',
  'link',
  'walls',
  'obstacles',
  'items',
  'patches',
  'tags',
  'light',
  'chargers',
  'referee',
  'script',
];

/** Reads a file, and tells from its content what it is. An error that it cannot be read points at `wantedAt`. */
export function readSourceFile(file: string, wantedAt?: Place): SourceFile {
  const text = readTextFile(file, wantedAt);
  const blank = new Datum(null, startOf(file));
  const extension = extname(file).toLowerCase();
  if (MODULE_EXTENSIONS.includes(extension)) return { file, kind: 'module', datum: blank };
  if (extension === '.py') return { file, kind: 'program', datum: blank };
  if (extension === '.xml' || /^\s*<[^<]/.test(text))
    return { file, kind: 'foreign tree', datum: blank, tree: { text, format: 'btcpp' } };
  const datum = parseRedacted(text, file);
  const kind = kindOf(datum);
  return { file, kind, datum, ...(kind === 'foreign tree' && { tree: { text, format: 'behaviortree' } }) };
}

function parseRedacted(text: string, file: string): Datum {
  try {
    return parseYaml(text, file);
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.problems.map((it) => redactedProblem(it, text))) : error;
  }
}

function kindOf(datum: Datum): FileKind {
  const keys = datum.entries().map(([key]) => fold(key));
  const has = (...some: string[]): boolean => some.some((key) => keys.includes(key));
  if (Array.isArray(datum.value)) return 'node';
  const isRigged = (part: Datum): boolean =>
    part.entries().some(([key]) => ['drivers', 'simulated', 'rig'].includes(fold(key)));
  const robots = datum.entries().flatMap(([key, part]) => (fold(key) === 'robots' ? part.entries() : []));
  const parts = [datum, ...robots.map(([, robot]) => robot)];
  if (parts.some(isRigged) && parts.every((part) => part.at('do').isEmpty)) return 'rig';
  if (has('robots', 'world', 'do', 'params') || keys.length === 0) return 'mission';
  if (has('states', 'initial')) return 'machine';
  if (has('type')) return 'foreign tree';
  if (has('size', 'devices')) return 'model';
  if (
    keys.every((key) => ['version', 'name', 'summary', 'subtrees', 'use', 'include'].includes(key)) &&
    has('subtrees', 'use', 'include')
  )
    return 'library';
  if (has('use', 'include', 'subtrees')) return 'mission';
  if (has(...WORLD_KEYS)) return 'world';
  return has('version') ? 'mission' : 'node';
}
