import { extname } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { diagramsOfFile } from '../inspector/diagram/diagrams.ts';
import { toMermaid } from '../inspector/diagram/to-mermaid.ts';
import { assignment, type MissionFlags } from './mission-flags.ts';
import { writeFile } from './outputs.ts';
import { print, reserveOutput, UsageError } from './terminal.ts';

type Format = 'svg' | 'mermaid';

interface Flags extends Pick<MissionFlags, 'set' | 'tree'> {
  readonly out?: string;
  readonly format?: Format;
}

const FORMATS: Readonly<Record<string, Format>> = { '.svg': 'svg', '.mmd': 'mermaid', '.mermaid': 'mermaid' };

export function addDraw(program: Command): void {
  program
    .command('draw')
    .description('draw trees and state machines, as SVG or Mermaid')
    .argument('<file>', "a mission, tree or machine file, or a shipped mission's name")
    .option('--out <file>', 'write to a .svg or .mmd file, instead of standard output')
    .option('--format <svg|mermaid>', 'by default, what the ending of --out says, or svg', parseFormat)
    .option('--set <name=value>', 'override a param; repeatable', assignment)
    .option('--tree <ID>', 'which tree of a tree file to draw')
    .addHelpText(
      'after',
      '\nExamples:\n  marsupial draw dock --out dock.svg\n  marsupial draw tree.xml --format mermaid',
    )
    .action(draw);
}

function parseFormat(text: string): Format {
  const format = FORMATS[`.${text.trim().toLowerCase()}`];
  if (!format) throw new InvalidArgumentError('Write svg or mermaid.');
  return format;
}

async function draw(file: string, { out, format: asked, set, tree }: Flags): Promise<void> {
  const format = asked ?? (out === undefined ? 'svg' : FORMATS[extname(out).toLowerCase()]);
  if (!format) throw new UsageError(`The format of ${out} is not clear. End it in .svg or .mmd, or give --format.`);
  reserveOutput();
  const parts = await diagramsOfFile(file, { set, tree });
  const text =
    format === 'mermaid'
      ? toMermaid(parts)
      : await (await import('../inspector/diagram/to-svg.ts')).toSvg(parts).catch(refuseTooLarge);
  if (out === undefined) return print(text.trimEnd());
  writeFile(out, text);
}

function refuseTooLarge(error: unknown): never {
  throw error instanceof RangeError ? new UsageError(`${error.message} Use --format mermaid.`) : error;
}
