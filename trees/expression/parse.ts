import type { Dimension } from '../../core/values/units.ts';
import { ExpressionError, type Token, tokenize } from './tokens.ts';

export type Syntax = { readonly at: number } & (
  | { readonly kind: 'literal'; readonly value: unknown; readonly dimension?: Dimension | undefined }
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'field'; readonly of: Syntax; readonly field: Syntax }
  /** An operator, a function, or `list`. */
  | { readonly kind: 'apply'; readonly name: string; readonly args: readonly Syntax[] }
);

const COMPARING = 4;
const NEGATING = 7;
const BINDING_POWER = new Map<string, number>([
  ['or', 1],
  ['and', 2],
  ...['==', '!=', '<', '<=', '>', '>='].map((symbol) => [symbol, COMPARING] as const),
  ['+', 5],
  ['-', 5],
  ['*', 6],
  ['/', 6],
]);
const CONSTANTS = new Map<string, unknown>(Object.entries({ true: true, false: false, null: null }));
const DEEPEST_EXPRESSION = 100;
/** Values and operations in one expression. The middle of `a < b < c` counts twice. */
const MOST_PARTS = 1000;

/** Parses by precedence climbing. Throws an `ExpressionError`. */
export function parseExpression(source: string): Syntax {
  const tokens = tokenize(source);
  let position = 0;
  let depth = 0;

  const peek = (): Token => tokens[Math.min(position, tokens.length - 1)] as Token;
  const next = (): Token => {
    const token = peek();
    position += 1;
    return token;
  };
  const take = (symbol: string): boolean => peek().kind === 'symbol' && peek().text === symbol && Boolean(next());
  const unexpected = ({ kind, text, at }: Token, wanted: string): ExpressionError =>
    new ExpressionError(`Expected ${wanted}, ${kind === 'end' ? 'but it ends here' : `not "${text}"`}.`, at);
  const expect = (symbol: string): void => {
    if (!take(symbol)) throw unexpected(peek(), `"${symbol}"`);
  };
  const sizes = new Map<Syntax, number>();
  const counted = (syntax: Syntax, parts: readonly Syntax[]): Syntax => {
    const size = parts.reduce((sum, part) => sum + (sizes.get(part) ?? 1), 1);
    if (size > MOST_PARTS) throw new ExpressionError(`It has over ${MOST_PARTS} parts. Split it.`, syntax.at);
    sizes.set(syntax, size);
    return syntax;
  };
  const apply = (name: string, at: number, ...args: Syntax[]): Syntax =>
    counted({ kind: 'apply', name, args, at }, args);
  const fieldOf = (of: Syntax, field: Syntax, at: number): Syntax =>
    suffixed(counted({ kind: 'field', of, field, at }, [of, field]));

  function whole(): Syntax {
    const test = operation(0);
    if (!take('?')) return test;
    depth += 1;
    const ifTrue = whole();
    expect(':');
    const ifFalse = whole();
    depth -= 1;
    return apply('?', test.at, test, ifTrue, ifFalse);
  }

  function operation(weakest: number): Syntax {
    if (++depth > DEEPEST_EXPRESSION)
      throw new ExpressionError(`It nests more than ${DEEPEST_EXPRESSION} deep. Simplify it.`, peek().at);
    let left = suffixed(operand());
    let compared: Syntax | undefined;
    for (let { kind, text, at } = peek(); ; { kind, text, at } = peek()) {
      const power = kind === 'symbol' ? (BINDING_POWER.get(text) ?? 0) : 0;
      if (power <= weakest) break;
      next();
      const right = operation(power);
      // `a < b < c` means `a < b and b < c`.
      const chain = power === COMPARING ? compared : undefined;
      left = chain ? apply('and', at, left, apply(text, at, chain, right)) : apply(text, at, left, right);
      compared = power === COMPARING ? right : undefined;
    }
    depth -= 1;
    return left;
  }

  function operand(): Syntax {
    const token = next();
    const { kind, text, at } = token;
    if (kind === 'number') return { kind: 'literal', ...token.measure, at };
    if (kind === 'text') return { kind: 'literal', value: text, at };
    if (kind === 'name') return take('(') ? apply(text, at, ...listUpTo(')')) : { kind, name: text, at };
    if (CONSTANTS.has(text)) return { kind: 'literal', value: CONSTANTS.get(text), at };
    if (text === 'not') return apply('not', at, operation(COMPARING - 1));
    if (text === '-') return apply('negate', at, operation(NEGATING));
    if (text === '[') return apply('list', at, ...listUpTo(']'));
    if (text !== '(') throw unexpected(token, 'a value');
    const inner = whole();
    expect(')');
    return inner;
  }

  function suffixed(of: Syntax): Syntax {
    const { at } = peek();
    if (take('[')) {
      const field = whole();
      expect(']');
      return fieldOf(of, field, at);
    }
    if (!take('.')) return of;
    const name = next();
    if (name.kind !== 'name') throw unexpected(name, 'the name of a field');
    return fieldOf(of, { kind: 'literal', value: name.text, at }, at);
  }

  function listUpTo(closing: string): Syntax[] {
    const items: Syntax[] = [];
    while (!take(closing)) {
      if (items.length > 0) expect(',');
      items.push(whole());
    }
    return items;
  }

  const syntax = whole();
  if (peek().text === ',')
    throw new ExpressionError('A comma cannot stand here. Write decimals with a point.', peek().at);
  if (peek().kind !== 'end') throw unexpected(peek(), 'an operator');
  return syntax;
}
