import { InputError, startOf } from '../../core/files/problem.ts';
import { LARGEST_FILE_BYTES, tidyText } from '../../core/files/text-file.ts';
import { suggest } from '../../core/values/names.ts';
import { type Blueprint, checkSize } from '../blueprint.ts';
import { isJsonTree, readJsonTree } from './behaviortree/read-json-tree.ts';
import { readBtcpp } from './btcpp/read-btcpp.ts';
import type { Source, TreeFile } from './source.ts';
import { readYamlTree } from './yaml/read-yaml-tree.ts';

export type TreeFormat = 'btcpp' | 'yaml' | 'behaviortree';

const READERS: Record<TreeFormat, (text: string, source: Source) => TreeFile> = {
  btcpp: readBtcpp,
  yaml: readYamlTree,
  behaviortree: readJsonTree,
};

/** The format that a text seems to be in. */
export function guessFormat(text: string): TreeFormat {
  if (isJsonTree(text)) return 'behaviortree';
  if (/^\s*<[^<]/.test(text)) return 'btcpp';
  return 'yaml';
}

/** Reads a file's trees. Mistakes go to `source.problems`; one that ends the reading is thrown as an `InputError`. */
export function readTrees(text: string, format: TreeFormat, source: Source): TreeFile {
  const refuse = (message: string): InputError => InputError.at(startOf(source.file), message);
  if (!Object.hasOwn(READERS, format))
    throw refuse(`Unknown format "${format}". ${suggest(format, Object.keys(READERS))}`);
  if (text.length > LARGEST_FILE_BYTES)
    throw refuse(`It is over the limit of ${LARGEST_FILE_BYTES >> 20} MiB. Split it.`);
  const read = READERS[format](tidyText(text), source);
  for (const blueprint of read.trees.values()) checkSize(blueprint);
  return read;
}

/** The tree to run. Throws an `InputError` if that is not settled. */
export function mainTree({ trees, main }: TreeFile, file: string): Blueprint {
  const blueprint = main === undefined ? undefined : trees.get(main);
  if (blueprint) return blueprint;
  if (trees.size === 0) throw InputError.at(startOf(file), 'The file holds no tree to run. Name a file that does.');
  const cause = main === undefined ? 'The file does not say which tree to run' : `There is no tree "${main}"`;
  throw InputError.at(startOf(file), `${cause}. Name one with --tree. ${suggest(main ?? '', trees.keys())}`);
}
