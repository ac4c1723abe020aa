import { InputError, type Place } from '../../core/files/problem.ts';

/** No coordinate, range or weight is larger, and sums of squares of these stay finite. */
const LARGEST_NUMBER = 1e30;
const LONGEST_QUOTE = 40;

/** One line of a log or a graph: a tag, and then words. It is split only when a word is wanted. */
export class TextRecord {
  /** In capitals. */
  readonly tag: string;
  readonly line: number;
  readonly #file: string;
  readonly #text: string;

  constructor(file: string, line: number, text: string, tag: string) {
    this.#file = file;
    this.line = line;
    this.#text = text;
    this.tag = tag.toUpperCase();
  }

  /** The tag is word 0. */
  words(): string[] {
    return this.#text.trim().split(/\s+/);
  }

  /** Where a word begins, or the line ends if it has no such word. */
  placeOf(word = 0): Place {
    const column = [...this.#text.matchAll(/\S+/g)][word]?.index ?? this.#text.trimEnd().length;
    return { file: this.#file, line: this.line, column: column + 1 };
  }

  refuse(word: number, message: string): InputError {
    return InputError.at(this.placeOf(word), message);
  }

  /** A word as a finite number. `meaning` names it in an error. */
  number(words: readonly string[], word: number, meaning: string): number {
    const text = words[word];
    if (text === undefined)
      throw this.refuse(word, `This ${this.tag} line ends before its ${meaning}. Complete or remove it.`);
    const value = Number(text);
    if (Math.abs(value) <= LARGEST_NUMBER) return value;
    const fix = /^-?\d+,\d+$/.test(text) ? 'Write a decimal point, not a comma.' : 'Correct or remove the line.';
    const fault = Number.isFinite(value) ? 'is too large' : 'is not a number';
    throw this.refuse(word, `The ${meaning}, "${text.slice(0, LONGEST_QUOTE)}", ${fault}. ${fix}`);
  }

  wholeNumber(words: readonly string[], word: number, meaning: string): number {
    const value = this.number(words, word, meaning);
    if (Number.isSafeInteger(value) && value >= 0) return value;
    throw this.refuse(
      word,
      `The ${meaning} must be a whole number from 0 to 2^53, not ${words[word]}. Correct the line.`,
    );
  }

  pose(words: readonly string[], word: number): { x: number; y: number; heading: number } {
    const [x, y] = [this.number(words, word, 'x'), this.number(words, word + 1, 'y')];
    return { x, y, heading: this.number(words, word + 2, 'heading') };
  }
}

/** The lines of a text, without blank ones and without comments, which run from a # to the line's end. */
export function recordsOf(file: string, text: string): TextRecord[] {
  const records: TextRecord[] = [];
  for (let start = 0, line = 1; start < text.length; line++) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    const [content = ''] = text.slice(start, end).split('#', 1);
    const [tag] = /\S+/.exec(content) ?? [];
    if (tag) records.push(new TextRecord(file, line, content, tag));
    start = end;
  }
  return records;
}
