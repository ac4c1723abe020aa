import { parse, stringify } from 'yaml';
import { type Block, linesOf } from './blocks.ts';
import { type Given, inTheYard } from './givens.ts';

/** One thing for `rehearse.js` to do in a page's folder. */
export type Step =
  /** What follows `marsupial` on a command line. */
  | { readonly words: readonly string[]; readonly code?: number; readonly prints?: string }
  /** A script to run. */
  | { readonly script: string; readonly prints?: string }
  /** A file or an npm script that a command line names. */
  | { readonly exists: string }
  | { readonly npmScript: string };

/** How a block is tried: the files that it becomes, and what is done with them. Each `.ts` file is also compiled. */
export interface Trial {
  readonly files: Readonly<Record<string, string>>;
  readonly steps: readonly Step[];
}

const EXTENSIONS = { python: 'py', js: 'mjs', text: 'yaml' };

const checkOf = (name: string): Step => ({ words: ['check', name], prints: 'No problems' });

/** Nothing, if there is no way to try this block. */
export function trialOf(block: Block, given: Given): Trial | undefined {
  const { language, text, line } = block;
  const name = given.name ?? block.name ?? `line-${line}.${EXTENSIONS[language] ?? language}`;
  if (language === 'yaml' || given.within) return yamlTrial(name, text, given);
  // Alone, a tree gets warnings of what its mission supplies.
  if (['json', 'xml', 'python'].includes(language))
    return { files: { [name]: text }, steps: [{ words: ['check', name] }] };
  if (['ts', 'js'].includes(language)) {
    const standsAlone = given.before === undefined && !/:\/\/|\/dev\/|\brig\b/.test(text);
    if (language === 'js' && !standsAlone) return undefined;
    const steps = standsAlone ? [{ script: name, prints: given.prints }] : [];
    return { files: { [name]: `${given.before ?? ''}\n${text}` }, steps };
  }
  if (language === 'sh') return { files: {}, steps: linesOf(text).flatMap((words) => shellSteps(words, given)) };
  const [, command, prints] = /^\$ ((?:.*\\\n)*.*)\n([\s\S]*)/.exec(text) ?? [];
  if (command === undefined) return undefined;
  return { files: {}, steps: shellSteps(linesOf(command)[0], given).map((step) => ({ ...step, prints })) };
}

function yamlTrial(name: string, text: string, { within, flags = [] }: Given): Trial {
  const data = parse(text);
  if (within || !(data.version || data.states))
    return { files: { [name]: stringify((within ?? inTheYard)(data)) }, steps: [checkOf(name)] };
  const isMission = data.do || Object.values(data.robots ?? {}).some((robot) => robot.do);
  const check = { words: ['check', name, ...(flags[0] === '--rig' ? flags : [])], prints: 'No problems' };
  return { files: { [name]: text }, steps: isMission ? [check, { words: ['run', name, ...flags] }] : [check] };
}

function shellSteps(line: readonly string[], { fails }: Given): Step[] {
  const [program, ...words] = line[0] === 'npx' ? line.slice(1) : line;
  if (program === 'marsupial') return [{ words, code: fails && words.join(' ').includes(fails) ? 1 : 0 }];
  if (program === 'node') return [{ exists: words.find((word) => !word.startsWith('-')) }];
  if (program === 'npm' && ['run', 'start', 'test'].includes(words[0]))
    return [{ npmScript: words[0] === 'run' ? words[1] : words[0] }];
  return [];
}
