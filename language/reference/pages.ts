import type { Driver } from '../../core/contracts/define-driver.ts';
import { SPELLINGS } from '../../core/values/units.ts';
import { modelSchemaOf } from '../../core/world/robot-model.ts';
import { KINDS, REFEREES } from '../../missions/index.ts';
import { worldSchema } from '../../sim/world.ts';
import { OPERATIONS } from '../../trees/expression/operations.ts';
import { BUILT_IN_CONTROLS, BUILT_IN_DECORATORS, BUILT_IN_LEAVES } from '../../trees/nodes/built-in.ts';
import type { Library } from '../library.ts';
import {
  COMPOSABLE_KINDS,
  DRIVER_KEYS,
  RIG_KEYS,
  RIG_ROBOT_KEYS,
  rigRobotSettings,
  rigSettings,
} from '../rig/format.ts';
import { COPY_KEYS, MISSION_KEYS, ROBOT_KEYS, settingsSchema } from '../settings.ts';
import { describePart, type Entry } from './catalogue.ts';
import { describeAllFields, describeKind, type Field } from './fields.ts';
import { NODE_KEYS, SYNTAX } from './syntax.ts';

/** The reference, as Markdown, by the name of each page. */
export function referencePages(library: Library, drivers: readonly Driver[]): Record<string, string> {
  const pages = {
    language: languagePage(),
    nodes: nodesPage(),
    skills: skillsPage(library),
    worlds: worldsPage(),
    rigs: rigsPage(drivers),
  };
  const banner = '<!-- Made from the declarations by `npm run generate`. Change those, not this. -->';
  return Object.fromEntries(
    Object.entries(pages).map(([name, blocks]) => [name, `${[banner, ...blocks].filter(Boolean).join('\n\n')}\n`]),
  );
}

function languagePage(): string[] {
  const settings = describeAllFields(settingsSchema.shape).map(({ name, description }) => [code(name), description]);
  const functions = [...OPERATIONS].flatMap(([name, { summary }]) => (summary ? [[code(name), summary]] : []));
  const samples = [...KINDS.values()]
    .map(describeKind)
    .flatMap(({ name, sample }) => (sample.length > 0 ? [[code(name), inWords(sample)]] : []));
  const units = [...new Set(SPELLINGS.map(([kind]) => kind))].map((kind) => [
    kind,
    SPELLINGS.flatMap(([of, , names]) => (of === kind ? [code(names.split(' ')[0] ?? '')] : [])).join(', '),
  ]);
  return [
    '# Reference: the mission language',
    '[Writing missions](../guide/missions.md) explains how these go together.',
    '## Keys of a mission',
    keyTable(MISSION_KEYS, settings),
    '## Keys of a robot',
    'A mission with one robot may have them at its top level.',
    keyTable({ ...ROBOT_KEYS, ...COPY_KEYS }),
    '## Keys of a node',
    'Any other key is the name of a [node](nodes.md), a [skill](skills.md) or a subtree.',
    keyTable(NODE_KEYS),
    '## Functions in expressions',
    table(['Function', 'Gives'], functions),
    '## Fields of sensors',
    'A device of the kind `switches` has a field for each switch.',
    table(['Kind', 'Fields'], samples),
    '## Units',
    'They may be spelt out, in any letter case, and joined with `*`, `/` and `^`, as in `m/s^2`.',
    table(['Kind', 'Units'], units),
  ];
}

function nodesPage(): string[] {
  const sections = (nodes: typeof BUILT_IN_CONTROLS): string[] =>
    nodes.flatMap((node) => entryBlocks(describePart(node), `\`\`\`yaml\n${SYNTAX[node.name]}\n\`\`\``));
  return [
    '# Reference: nodes',
    '## Control nodes',
    ...sections(BUILT_IN_CONTROLS),
    '## Leaves',
    ...sections(BUILT_IN_LEAVES),
    '## Decorators',
    'Each is a key on any node. Several on one node nest in the order of this page, the first innermost, whatever order they are written in. For another order, nest them with `do`.',
    ...sections(BUILT_IN_DECORATORS),
  ];
}

function skillsPage(library: Library): string[] {
  const entries = [...library.parts.values()].map(describePart).sort((a, b) => (a.name < b.name ? -1 : 1));
  const headings = { skill: 'Skills', machine: 'Machines', service: 'Services', filter: 'Filters' };
  return [
    '# Reference: skills, machines, services and filters',
    'Each kind of device that one reads or drives is also an input, which names the device if the robot has several: `set-output: { output: lamp, value: true }`.',
    ...Object.entries(headings).flatMap(([kind, heading]) => [
      `## ${heading}`,
      ...entries.filter((entry) => entry.kind === kind).flatMap((entry) => entryBlocks(entry)),
    ]),
  ];
}

function worldsPage(): string[] {
  const kinds = [...KINDS.values()]
    .map(describeKind)
    .flatMap(({ name, summary, spec, sample, command, verb, fromService }) => {
      const reads = sample.length > 0 ? ` Its samples have ${inWords(sample)}.` : '';
      const takes = command[0]?.name === verb ? command[0]?.type : inWords(command);
      return fromService
        ? []
        : [
            `### ${name}`,
            summary + reads + (verb ? ` Its ${code(verb)} takes ${takes}.` : ''),
            fieldTable('Key', spec),
          ];
    });
  return [
    '# Reference: robot models and worlds',
    '[The simulator](../guide/simulator.md) explains what they do. `[]` stands for each item of a list, and `*` for each name.',
    '## A model',
    schemaTable(modelSchemaOf(KINDS).shape),
    '## Kinds of device',
    '[Devices of your own](../guide/devices.md) shows how to add one.',
    ...kinds,
    '## A world',
    schemaTable(worldSchema.shape),
    '## Kinds of referee',
    ...REFEREES.flatMap(({ name, summary, inputs }) => [`### ${name}`, summary, schemaTable(inputs)]),
  ];
}

function rigsPage(drivers: readonly Driver[]): string[] {
  return [
    '# Reference: rigs and drivers',
    '[Rigs](../guide/rigs.md) explains what they do. `*` stands for each name.',
    '## A rig',
    keyTable(RIG_KEYS),
    schemaTable(rigSettings.shape),
    '## A robot',
    'A rig for one robot has these at its top level.',
    keyTable(RIG_ROBOT_KEYS),
    schemaTable(rigRobotSettings.shape),
    '## Composed devices',
    'Under `devices`, each takes these keys beside those of its kind in a model.',
    ...COMPOSABLE_KINDS.flatMap(({ name, composed }) => [
      `### A composed ${name}`,
      schemaTable(composed?.settings ?? {}),
    ]),
    '## Drivers',
    'These keys may stand beside the settings of any driver.',
    keyTable(DRIVER_KEYS),
    ...drivers.flatMap(({ name, summary, settings }) => [`### ${name}`, summary, schemaTable(settings)]),
  ];
}

function entryBlocks({ name, summary, inputs, outputs, uses }: Entry, example = ''): string[] {
  const needs = Object.entries(uses).map(([verb, names]) => ` It ${verb} ${names.map(code).join(', ')}.`);
  const results = outputs.map(({ name, type, description }) => [code(name), type, description]);
  return [
    `### ${name}`,
    summary + needs.join(''),
    example,
    fieldTable('Input', inputs),
    table(['Output', 'Type', 'Meaning'], results),
  ];
}

const keyTable = (sentences: object, more: readonly string[][] = []): string =>
  table(['Key', 'Meaning'], [...Object.entries(sentences).map(([key, sentence]) => [code(key), sentence]), ...more]);

const schemaTable = (shape: Driver['settings']): string => fieldTable('Key', describeAllFields(shape));

function fieldTable(what: string, fields: readonly Field[]): string {
  const usual = ({ required, default: value }: Field): string => {
    if (value === undefined) return required ? 'required' : '';
    return typeof value === 'object' && Object.keys(value ?? {}).length === 0
      ? ''
      : code(typeof value === 'string' ? value : JSON.stringify(value));
  };
  return table(
    [what, 'Type', 'Default', 'Meaning'],
    fields.map((field) => [code(field.name), field.type, usual(field), field.description]),
  );
}

const inWords = (fields: readonly Field[]): string =>
  fields.map(({ name, type }) => `${code(name)} (${type})`).join(', ');

const code = (text: string): string => `\`${text}\``;

function table(heads: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return rows.length === 0 ? '' : [heads, heads.map(() => '---'), ...rows].map(line).join('\n');
}
