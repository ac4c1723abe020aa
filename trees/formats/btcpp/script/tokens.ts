import { ExpressionError } from '../../../expression/tokens.ts';
import type { Value } from './values.ts';

export interface Token {
  readonly kind: 'literal' | 'name' | 'symbol' | 'end';
  readonly text: string;
  readonly at: number;
  readonly value?: Value;
}

const NUMBER = String.raw`0[xX][\da-fA-F]+|\d+(?:\.\d+)?(?:[eE][+-]?\d+)?`;
const NAME = String.raw`[\p{L}_@][\p{L}\p{N}_]*`;
const SYMBOL = String.raw`[-+*/:<>=!]=|&&|\|\||\.\.|[-+*/<>=!~&|^?:;()]`;
const TOKEN = new RegExp(String.raw`(${NUMBER})([\p{L}_]?)|(${NAME})|('[^']*'|"[^"]*")|(${SYMBOL})|\S`, 'gu');

const HELP = new Map([
  ["'", 'The quote is never closed.'],
  ['"', 'The quote is never closed.'],
  ['.', 'A point needs a digit on each side, as in 0.5, and a script cannot reach into fields.'],
  [',', 'A comma cannot stand here. Write decimals with a point, and ";" between statements.'],
  ['{', 'A script names a key without braces.'],
]);

export function tokenize(source: string): Token[] {
  const tokens = [...source.matchAll(TOKEN)].map((match): Token => {
    const [text, number, unit, name, quoted, symbol] = match;
    const at = match.index;
    if (unit) throw new ExpressionError('A number cannot run into a letter, and has no unit here.', at);
    if (number) return { kind: 'literal', text, at, value: numberOf(number, at) };
    if (name === 'true' || name === 'false') return { kind: 'literal', text, at, value: Number(name === 'true') };
    if (quoted) return { kind: 'literal', text, at, value: quoted.slice(1, -1) };
    if (name || symbol) return { kind: name ? 'name' : 'symbol', text, at };
    throw new ExpressionError(HELP.get(text) ?? `"${text}" means nothing in a script. Remove it.`, at);
  });
  return [...tokens, { kind: 'end', text: '', at: source.length }];
}

function numberOf(text: string, at: number): Value {
  if (!/^(0x|\d+$)/i.test(text)) return Number(text);
  if (Number(text) > 2 ** 63) throw new ExpressionError('The number does not fit in 64 bits. Write it as a real.', at);
  return BigInt(text);
}
