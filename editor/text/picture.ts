import type { FileSort } from '../protocol.ts';
import { isMachine, type MachineOutline, outlineMachine } from './machine/outline.ts';
import type { OutlineTree, TreeFormat } from './outline.ts';
import type { Vocabulary } from './vocabulary.ts';
import { xmlFormat } from './xml/tree-format.ts';
import { entryIn, rootOf } from './yaml/source.ts';
import { yamlFormat } from './yaml/tree-format.ts';

/** What there is to draw of a file. */
export interface Picture {
  readonly sort: FileSort;
  readonly format?: TreeFormat;
  readonly trees: readonly OutlineTree[];
  readonly machine?: MachineOutline;
}

const MISSION_KEYS = ['do', 'robots', 'subtrees', 'world', 'params', 'use', 'include'];
const WORLD_KEYS = ['places', 'walls', 'obstacles', 'items', 'extends', 'chargers', 'referee', 'map', 'type'];

export const isXmlFile = (name: string): boolean => /\.xml$/i.test(name);

function sortOf(name: string, text: string): FileSort {
  if (isXmlFile(name)) return 'xml';
  const has = (keys: readonly string[]): boolean => keys.some((key) => entryIn(rootOf(text), key));
  if (has(MISSION_KEYS)) return 'tree';
  if (isMachine(text)) return 'machine';
  return has(['size', 'devices']) ? 'model' : has(WORLD_KEYS) ? 'world' : 'tree';
}

/** Throws if the text is broken. */
export function pictureOf(name: string, text: string, vocabularies: Readonly<Record<FileSort, Vocabulary>>): Picture {
  const sort = sortOf(name, text);
  if (sort === 'machine') return { sort, trees: [], machine: outlineMachine(text) };
  if ((sort !== 'tree' && sort !== 'xml') || text.trim() === '') return { sort, trees: [] };
  const format = (sort === 'xml' ? xmlFormat : yamlFormat)(vocabularies[sort]) as TreeFormat;
  return { sort, format, trees: format.outline(text) };
}
