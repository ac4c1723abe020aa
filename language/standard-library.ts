import { existsSync, readFileSync } from 'node:fs';
import { fold } from '../core/values/names.ts';
import type { Part } from './library.ts';
import { wordsIn } from './mentions.ts';

/** For each part's name, its module and its export. The build writes it. */
export const PARTS_INDEX: URL = new URL('../parts.json', import.meta.url);
type Index = Readonly<Record<string, readonly [module: string, exported: string]>>;

/** The skills, machines, services and filters that every mission can name. They are loaded as a user's are: by export. */
export async function standardParts(): Promise<Part[]> {
  const modules = [await import('../skills/index.ts'), await import('../machines/index.ts')];
  return modules.flatMap((module) => Object.values(module));
}

/** Only the parts that are among `words`, and those that their states invoke. A run then starts sooner, in less memory. */
export async function standardPartsAmong(words: ReadonlySet<string>): Promise<Part[]> {
  if (!existsSync(PARTS_INDEX)) return standardParts();
  const index: Index = JSON.parse(readFileSync(PARTS_INDEX, 'utf8'));
  const entries = new Map(Object.entries(index).map(([name, entry]) => [fold(name), entry]));
  const wanted = new Set(words);
  const parts: Part[] = [];
  // The set grows as it is walked.
  for (const word of wanted) {
    const [module, exported] = entries.get(word) ?? [];
    if (!module || !exported) continue;
    const part: Part = (await import(new URL(module, PARTS_INDEX).href))[exported];
    parts.push(part);
    if ('config' in part) wordsIn(part.config, wanted);
  }
  return parts;
}
