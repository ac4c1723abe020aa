import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout } from '../../support/project.ts';

/** The pages that people write. `docs/reference/` is generated, and has a test of its own. */
export const PAGES = [
  'README.md',
  ...readdirSync(join(checkout, 'docs'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md') && !name.startsWith('reference/'))
    .map((name) => `docs/${name}`),
];

export interface Block {
  /** The page and the line. */
  readonly place: string;
  readonly line: number;
  readonly language: string;
  readonly text: string;
  /** The file that the page says it is, in a comment above it or on its first line. */
  readonly name: string | undefined;
}

const FENCED =
  /^(?:<!-- \w+\/(?<marked>\S+) -->\s+?)?(?<indent> *)(?<fence>`{3,}|~{3,})(?<language>.*)\n(?<body>[\s\S]*?)^ *\k<fence>$/gm;

export function blocksOf(page: string): Block[] {
  const whole = readFileSync(join(checkout, page), 'utf8');
  return [...whole.matchAll(FENCED)].map(({ index, groups: { marked, indent, language, body } }) => {
    const line = whole.slice(0, index).split('\n').length;
    const text = body.replace(new RegExp(`^${indent}`, 'gm'), '');
    const name = marked ?? /^(?:\/\/|#) ([\w-]+\.\w+)\n/.exec(text)?.[1];
    return { place: `${page}:${line}`, line, language, text, name };
  });
}

/** The text of the first block of a page that holds these words. */
export function textOf(page: string, words: string): string {
  const block = blocksOf(page).find(({ text }) => text.includes(words));
  if (!block) throw new Error(`No block of ${page} holds "${words}".`);
  return block.text;
}

/** Each line of a script, as the words that a shell would make of it. */
export function linesOf(script: string): string[][] {
  const lines = script.replaceAll('\\\n', ' ').split('\n');
  return lines
    .map((line) => line.match(/#.*|(?:'[^']*'|"[^"]*"|[^\s'"])+/g) ?? [])
    .map((words) => words.filter((word) => !word.startsWith('#')))
    .map((words) => words.map((word) => word.replace(/(['"])(.*?)\1/g, '$2')))
    .filter((words) => words.length > 0);
}
