import type { Place, Problem } from '../../core/files/problem.ts';
import { nearestName } from '../../core/values/names.ts';
import { lineEnd, type Span } from './lines.ts';

/** A problem of `check`, in the text that was checked. */
interface Marked extends Span, Pick<Problem, 'severity' | 'message'> {
  /** What its did-you-mean would put there. */
  readonly meant?: string;
}

export function offsetOf(text: string, { line, column }: Omit<Place, 'file'>): number {
  let start = 0;
  for (let number = 1; number < line && start < text.length; number++) start = lineEnd(text, start) + 1;
  return Math.min(start + column - 1, lineEnd(text, start));
}

const WORD = /[\p{L}\p{M}\p{N}_-]+/gu;

export function marked(text: string, { severity, message, ...place }: Problem): Marked {
  const from = offsetOf(text, place);
  const [, meant] = /Did you mean "([^"]+)"\?/.exec(message) ?? [];
  const typo = meant === undefined ? undefined : typoIn(text, from, message, meant);
  if (typo && meant !== undefined) return { severity, message, ...typo, meant };
  const [token = ''] = /^.[^\s:,\]}>]*/.exec(text.slice(from, lineEnd(text, from))) ?? [];
  return { severity, message, from, to: from + token.length };
}

/** A problem's place may be its node's key, and a wrong name may come from a param, so the name itself is looked for. */
function typoIn(text: string, offset: number, message: string, meant: string): Span | undefined {
  const quotes = [...message.matchAll(/"([^"]+)"/g)].map(([, quote = '']) => quote).filter((quote) => quote !== meant);
  const words = text.slice(offset, lineEnd(text, offset)).match(WORD) ?? [];
  const typo = nearestName(meant, quotes) ?? nearestName(meant, words);
  if (typo === undefined) return undefined;
  const forms = [typo, typo.normalize('NFD')].map((form) =>
    form.replace(/[^\p{L}\p{M}\p{N}\s_'"<>=!&#%~,:;@`-]/gu, '\\$&'),
  );
  const all = [...text.matchAll(new RegExp(`(?<![\\p{L}\\p{N}_-])(${forms.join('|')})(?![\\p{L}\\p{N}_-])`, 'gu'))];
  const isNear = ({ index }: RegExpExecArray): boolean => index >= offset && index <= lineEnd(text, offset);
  // Elsewhere, it could as well be a word of a comment, unless there is only one.
  const found = all.find(isNear) ?? (all.length === 1 ? all[0] : all.find(({ index }) => index >= offset));
  return found && { from: found.index, to: found.index + found[0].length };
}
