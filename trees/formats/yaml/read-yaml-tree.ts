import { checkVersion, fieldsOf, mappingOf } from '../../../core/files/fields.ts';
import { parseYaml } from '../../../core/files/yaml.ts';
import { matchName } from '../../../core/values/names.ts';
import { portOf } from '../../../core/values/ports.ts';
import { STANDARD_KINDS } from '../../../devices/index.ts';
import type { Sensed } from '../../binding.ts';
import type { Source, TreeFile } from '../source.ts';
import { createReader } from './read-node.ts';
import { declareSubtree, readBody } from './subtrees.ts';

/** Reads a tree in the mission language: one node, or a file with `version`, `do`, and perhaps `params` and `subtrees`. */
export function readYamlTree(text: string, { file, problems, nodes, lenient, tree }: Source): TreeFile {
  const datum = parseYaml(text, file);
  const isFile = datum.entries().some(([key]) => matchName(key, ['version']));
  const fields = isFile
    ? fieldsOf(datum, ['version', 'name', 'summary', 'params', 'subtrees', 'do'], problems)
    : { do: datum };
  if (isFile) checkVersion(datum, fields.version, problems);

  const params = new Map(mappingOf(fields.params, problems).map(([name, { value }]) => [name, value]));
  const subtrees = new Map(
    mappingOf(fields.subtrees, problems).map(([name, body]) => [name, declareSubtree(name, body, problems)]),
  );
  // It has no robot to be checked against, so a sensor's name stands for its kind.
  const sensed: Sensed = (name, field) =>
    portOf(STANDARD_KINDS.find((kind) => kind.name === name)?.sampleOf({}), field);
  const context = { ...createReader({ vocabulary: { nodes, subtrees }, params, problems, lenient }), sensed };
  const chosen = subtrees.get(tree ?? '');
  if (chosen) return { trees: new Map([[chosen.name, readBody(chosen, new Map(), context)]]), main: chosen.name };
  return { trees: new Map([['main', context.read(fields.do ?? datum.at('do'), context)]]), main: tree ?? 'main' };
}
