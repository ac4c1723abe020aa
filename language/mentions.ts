import { fold } from '../core/values/names.ts';

const WORD = /[\p{L}\p{N}_-]+/gu;

/** Every word in some plain data, as a key or within a text, folded as names are. It tells what is worth loading. */
export function wordsIn(value: unknown, words = new Set<string>(), seen = new Set<unknown>()): Set<string> {
  if (typeof value === 'string') for (const [word] of value.matchAll(WORD)) words.add(fold(word));
  if (typeof value !== 'object' || value === null || seen.has(value)) return words;
  seen.add(value);
  if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype) return words;
  for (const part of Object.entries(value).flat()) wordsIn(part, words, seen);
  return words;
}
