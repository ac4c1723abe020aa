import { helpWithKey } from '../../../core/files/fields.ts';
import { fold, matchName, nearestName } from '../../../core/values/names.ts';

/** What other tools and languages call a node or a decorator, with the way to say it here. */
const OTHER_WORDS = new Map(
  Object.entries({
    selector: 'Did you mean "fallback"?',
    sleep: 'Did you mean "wait"?',
    print: 'Did you mean "log"?',
    steps: 'Did you mean "do"?',
    when: 'Did you mean "if"?',
    inverter: 'Write "invert: true" beside the node.',
    loop: 'Write "repeat: forever" beside the node.',
    forever: 'Write "repeat: forever" beside the node.',
    while: 'Write "guard" beside the node, with "repeat: forever" if it should loop.',
    until: 'Put the node in a "race" with a "wait-until".',
  }),
);

/** Help with a key that stands beside a node. */
export function helpWithModifier(written: string, known: readonly string[]): string {
  return OTHER_WORDS.get(fold(written)) ?? helpWithKey(written, known);
}

/** Help with a name that stands for a node. */
export function helpWithNode(written: string, known: readonly string[]): string {
  const [, first = '', rest] = /^([^\s:]+)\s+(.+)/.exec(written) ?? [];
  const head = matchName(first, known);
  if (head) return `Put a colon after its name: "${head}: ${rest}".`;
  if (nearestName(written, known) || written.includes(':')) return helpWithKey(written, known);
  return OTHER_WORDS.get(fold(written)) ?? 'Load its file under "use", or see "marsupial list".';
}
