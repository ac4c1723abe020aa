import type { Command } from 'commander';
import { matchName, nearestName } from '../core/values/names.ts';
import type { Entry } from '../language/reference/catalogue.ts';
import type { describeKind, Field } from '../language/reference/fields.ts';
import { listGroups } from '../language/reference/groups.ts';
import { keysOf } from '../trees/formats/yaml/decorators.ts';
import { schedule } from '../trees/nodes/schedule.ts';
import { another } from './mission-flags.ts';
import { paint, print, printable, printJson, reserveOutput, UsageError } from './terminal.ts';

type Item = Pick<Entry, 'name' | 'summary'> & Partial<Entry & ReturnType<typeof describeKind>>;

export function addList(program: Command): void {
  program
    .command('list')
    .description('show the skills, machines, nodes, drivers, kinds of device and shipped files that there are')
    .argument('[name]', 'one group, such as skills, or one name to show in full')
    .option('--use <file>', 'add what a mission, a rig, or a file that one could use, defines; repeatable', another)
    .option('--json', 'print it as JSON')
    .addHelpText(
      'after',
      '\nExamples:\n  marsupial list\n  marsupial list go-to\n  marsupial list skills --use mission.yaml',
    )
    .action(list);
}

async function list(name: string | undefined, { use = [], json }: { use?: string[]; json?: boolean }): Promise<void> {
  reserveOutput();
  const all: Record<string, Item[]> = await listGroups(use);
  const group = name === undefined ? undefined : matchName(name, Object.keys(all));
  if (name === undefined || group !== undefined) {
    const groups = group === undefined ? all : { [group]: all[group] ?? [] };
    return json ? printJson(groups) : printGroups(groups);
  }
  const items = Object.values(all).flat();
  const names = items.map((item) => item.name);
  const meant = matchName(name, new Set(names)) ?? (keysOf(schedule).includes(name) ? schedule.name : undefined);
  const found = items.filter((candidate) => candidate.name === meant);
  if (found.length === 0) {
    const near = nearestName(name, [...Object.keys(all), ...names]);
    const fix = near ? `Did you mean "${near}"?` : `These are the lists: ${Object.keys(all).join(', ')}.`;
    throw new UsageError(`There is nothing called "${name}". ${fix} For one of your own, add --use <file>.`);
  }
  if (json) return printJson(found[0]);
  // A kind of device may share its name with a driver or a skill.
  for (const item of found.filter((item, index) => index === 0 || item.spec)) printItem(item);
}

function printGroups(groups: Record<string, Item[]>): void {
  for (const [group, items] of Object.entries(groups).filter(([, items]) => items.length > 0)) {
    print(paint('bold', group));
    printColumns(items.map(({ name, summary }) => [name, summary.replace(/\. .*/s, '.')]));
    print();
  }
  print(paint('dim', '"marsupial list <name>" shows one in full.'));
}

function printItem(item: Item): void {
  const { name, kind, summary, uses = {}, inputs = [], outputs = [], spec = [], sample = [], command = [] } = item;
  print(`${paint('bold', printable(name))}${kind ? ` (${kind})` : ''}: ${printable(summary)}`);
  for (const [verb, names] of Object.entries(uses)) print(printable(`It ${verb}: ${names.join(', ')}`));
  const [role] = [...(uses.drives ?? []), ...(uses.reads ?? [])];
  if (role)
    print(printable(`Where a robot has several of a kind, an input of that name picks one: "${role}: <device>".`));
  const usual = ({ required, default: value }: Field): string => {
    if (value === undefined) return required ? 'required' : 'optional';
    return `= ${typeof value === 'string' ? value : JSON.stringify(value)}`;
  };
  for (const [heading, fields] of Object.entries({ inputs, outputs, spec, sample, command })) {
    if (fields.length > 0) print(paint('bold', `\n${heading}`));
    const isWritten = fields === inputs || fields === spec;
    const cells = (field: Field) => [field.name, field.type.replaceAll('`', ''), ...(isWritten ? [usual(field)] : [])];
    printColumns(fields.map((field) => [...cells(field), field.description]));
  }
}

function printColumns(rows: readonly string[][]): void {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  for (const row of rows)
    print(`  ${row.map((cell, column) => printable(cell).padEnd(width(column))).join('  ')}`.trimEnd());
}
