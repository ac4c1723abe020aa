import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { stringify } from 'yaml';
import { z } from 'zod';
import { InputError, messageOf, startOf } from '../../core/files/problem.ts';
import { readTextFile } from '../../core/files/text-file.ts';
import { parseYaml } from '../../core/files/yaml.ts';
import { VERSION } from './effects.ts';
import { type MachinePath, machinePath } from './path.ts';

const AFRESH = 'Delete the file to have it written afresh.';

const keptFile = z.strictObject({
  version: z.literal([1, VERSION], `This release reads versions 1 and ${VERSION}`),
  machine: z.string(),
  paths: z.array(machinePath).min(1),
});

export function writePaths(file: string, machine: string, paths: readonly MachinePath[]): void {
  const text = stringify({ version: VERSION, machine, paths }, { aliasDuplicateObjects: false, lineWidth: 0 });
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `# Written by generateTests. ${AFRESH}\n${text}`);
  } catch (error) {
    throw InputError.at(startOf(file), `Cannot write the paths: ${messageOf(error)}. Choose another "keep".`);
  }
}

export function readPaths(file: string, machine: string): { version: number; paths: MachinePath[] } {
  const datum = parseYaml(readTextFile(file), file);
  const { data, error } = keptFile.safeParse(datum.value);
  const [issue] = error?.issues ?? [];
  if (!data) {
    const cause = `${issue?.path.join('.') || 'the top'}: ${issue?.message.replace(/\.$/, '')}`;
    throw InputError.at(datum.at(...(issue?.path ?? [])).place, `These are not kept paths (${cause}). ${AFRESH}`);
  }
  if (data.machine === machine) return data;
  const cause = `These are the paths of "${data.machine}", not of "${machine}".`;
  throw InputError.at(datum.at('machine').place, `${cause} Give each machine a file of its own.`);
}
