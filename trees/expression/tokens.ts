import { type Measure, parseMeasure, parseUnit } from '../../core/values/units.ts';

export type Token = { readonly at: number; readonly text: string } & (
  | { readonly kind: 'number'; readonly measure: Measure }
  | { readonly kind: 'text' | 'name' | 'symbol' | 'end' }
);

/** A mistake that shows before anything runs, `at` characters into the expression. */
export class ExpressionError extends Error {
  readonly at: number;

  constructor(message: string, at = 0, options?: ErrorOptions) {
    super(message, options);
    this.at = at;
  }
}

/** A hyphen between two words joins them, as in `front-bumper`. */
export const NAME = String.raw`[\p{L}_][\p{L}\p{N}_]*(?:-\p{L}[\p{L}\p{N}_]*)*`;
const LONGEST_EXPRESSION = 10_000;

const SPACE = /\s*/y;
const NUMBER = /(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?/iy;
const UNIT = /\s*[\p{L}°%]+(?:\^\d|²)?(?:[/*][\p{L}°]+(?:\^\d|²)?)*/uy;
/** A number has no fields, so `cart-1.dose` is no subtraction: the number belongs to the name. */
const WORD = new RegExp(String.raw`\$?${NAME}(?:(?:-\d+)+(?=\.[\p{L}_]|\[))?`, 'uy');
const QUOTED = /'[^']*'|"[^"]*"|“[^”]*”|‘[^’]*’/y;
const SYMBOL = /[<>=!]=|&&|\|\||\$\(|[-+*/<>!?:,.()[\]=≤≥≠−]/y;
const SAME_AS = new Map(
  Object.entries({ '&&': 'and', '||': 'or', '!': 'not', '$(': '(', '≤': '<=', '≥': '>=', '≠': '!=', '−': '-' }),
);
const KEYWORDS = ['and', 'or', 'not', 'true', 'false', 'null'];

export function tokenize(source: string): Token[] {
  if (source.length > LONGEST_EXPRESSION)
    throw new ExpressionError(`It is over the limit of ${LONGEST_EXPRESSION} characters. Split it.`);
  const tokens: Token[] = [];
  for (let at = match(SPACE, source, 0).length; at < source.length; ) {
    const [token, length] = tokenAt(source, at);
    tokens.push(token);
    at += length + match(SPACE, source, at + length).length;
  }
  return [...tokens, { kind: 'end', text: '', at: source.length }];
}

function match(pattern: RegExp, source: string, at: number): string {
  pattern.lastIndex = at;
  return pattern.exec(source)?.[0] ?? '';
}

function tokenAt(source: string, at: number): [Token, number] {
  const digits = match(NUMBER, source, at);
  if (digits) return numberAt(source, at, digits);

  const word = match(WORD, source, at);
  if (KEYWORDS.includes(word.toLowerCase())) return [{ kind: 'symbol', text: word.toLowerCase(), at }, word.length];
  if (word) return [{ kind: 'name', text: word.replace('$', ''), at }, word.length];

  const quoted = match(QUOTED, source, at);
  if (quoted) return [{ kind: 'text', text: quoted.slice(1, -1), at }, quoted.length];

  const symbol = match(SYMBOL, source, at);
  if (symbol === '=') throw new ExpressionError('Write "==" to compare. Only the node "set" writes a key.', at);
  if (symbol) return [{ kind: 'symbol', text: SAME_AS.get(symbol) ?? symbol, at }, symbol.length];
  const character = match(/./suy, source, at);
  const isQuote = /['"“‘]/.test(character);
  throw new ExpressionError(isQuote ? 'The quote is never closed.' : `"${character}" means nothing here.`, at);
}

function numberAt(source: string, at: number, digits: string): [Token, number] {
  const rest = at + digits.length;
  const comma = match(/,\d+/y, source, rest);
  if (comma && /^\d+$/.test(digits) && parseUnit(match(UNIT, source, rest + comma.length))) {
    const fix = `Write ${digits}.${comma.slice(1)} for a decimal, or put a space after the comma.`;
    throw new ExpressionError(`The comma in "${digits}${comma}" could mark a decimal or part two values. ${fix}`, at);
  }
  let unit = match(UNIT, source, rest);
  if (KEYWORDS.includes(unit.trim().toLowerCase())) unit = '';
  // In `2 m/laps` the unit ends before the slash.
  while (!parseUnit(unit) && /[/*]/.test(unit)) unit = unit.replace(/[/*][^/*]*$/, '');
  const measure = parseMeasure(digits + unit);
  if (typeof measure === 'string') throw new ExpressionError(measure, at);
  return [{ kind: 'number', text: digits + unit, measure, at }, digits.length + unit.length];
}
