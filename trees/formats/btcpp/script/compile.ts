import type { EvaluationContext } from '../../../binding.ts';
import { ExpressionError } from '../../../expression/tokens.ts';
import { type Token, tokenize } from './tokens.ts';
import {
  areTexts,
  assign,
  type Enums,
  isClose,
  numberIn,
  quantityIn,
  quoted,
  toInteger,
  toReal,
  toText,
  toTruth,
  toValue,
  type Value,
} from './values.ts';

type Operator = (left: Value, right: Value) => Value;

const table = <Item>(items: Record<string, Item>): ReadonlyMap<string, Item> => new Map(Object.entries(items));

// Both sides are always looked at, so a mistake on the right shows whatever is on the left.
const EITHER = table<Operator>({ '||': (left, right) => Number(toTruth(left)) | Number(toTruth(right)) });
const BOTH = table<Operator>({ '&&': (left, right) => Number(toTruth(left)) & Number(toTruth(right)) });

const BIT_UNIONS = table<Operator>({
  '|': (left, right) => Number(toInteger(left) | toInteger(right)),
  '^': (left, right) => Number(toInteger(left) ^ toInteger(right)),
});
const BIT_MASKS = table<Operator>({ '&': (left, right) => Number(toInteger(left) & toInteger(right)) });

const SUMS = table<Operator>({
  '+': (left, right) => (areTexts(left, right) ? `${left}${right}` : toReal(left) + toReal(right)),
  '-': (left, right) => toReal(left) - toReal(right),
  '..': (left, right) => {
    if (typeof left !== 'string' && typeof right !== 'string') throw new Error('".." needs text on at least one side');
    return toText(left) + toText(right);
  },
});

const PRODUCTS = table<Operator>({
  '*': (left, right) => toReal(left) * toReal(right),
  '/': (left, right) => toReal(left) / toReal(right),
});

const PREFIXES = table<(value: Value) => Value>({
  '-': (value) => -toReal(value),
  '~': (value) => Number(~toInteger(Math.trunc(toReal(value)))),
  '!': (value) => Number(toReal(value) === 0),
});

type Comparison = <Same extends number | string>(left: Same, right: Same) => boolean;

const equals: Comparison = (left, right) => (typeof left === 'number' ? isClose(left, Number(right)) : left === right);

const COMPARISONS = table<Comparison>({
  '==': equals,
  '!=': (left, right) => !equals(left, right),
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
});

/** Two texts compare as text. Beside a number, a text counts as the number that it spells. */
function compare(comparison: Comparison, left: Value, right: Value, enums: Enums): boolean {
  if (areTexts(left, right)) return comparison(String(left), String(right));
  const [first, second] = [left, right].map((value) => numberIn(value, enums) ?? quantityIn(value)?.value);
  if (first === undefined || second === undefined)
    throw new Error(`cannot compare ${quoted(left)} with ${quoted(right)}`);
  return comparison(first, second);
}

type Run = (around: EvaluationContext) => Value;

export interface Script {
  readonly run: Run;
  /** The keys that must exist for it to run. */
  readonly reads: ReadonlySet<string>;
  /** The keys that it may create. */
  readonly creates: ReadonlySet<string>;
}

export interface ScriptNames {
  readonly enums: Enums;
  /** Binding a port to a key creates the entry, so `=` can give it its first value. */
  readonly portKeys: ReadonlySet<string>;
}

const ASSIGNMENTS = [':=', '=', '+=', '-=', '*=', '/='];
const DEEPEST_SCRIPT = 100;

/** Turns a script into closures, by recursive descent. Throws an `ExpressionError`. */
export function compileScript(source: string, { enums, portKeys }: ScriptNames): Script {
  const tokens = tokenize(source);
  const [reads, creates] = [new Set<string>(), new Set<string>()];
  let [position, depth] = [0, 0];

  const peek = (ahead = 0): Token => tokens[Math.min(position + ahead, tokens.length - 1)] as Token;
  const next = (): Token => tokens[position++] as Token;
  const take = (symbol: string): boolean => peek().text === symbol && Boolean(next());
  const unexpected = (wanted: string): ExpressionError => {
    const { kind, text, at } = peek();
    return new ExpressionError(`Expected ${wanted}, ${kind === 'end' ? 'but it ends here' : `not "${text}"`}.`, at);
  };

  function nested(read: () => Run): Run {
    if (++depth > DEEPEST_SCRIPT)
      throw new ExpressionError(`It nests more than ${DEEPEST_SCRIPT} deep. Simplify it.`, peek().at);
    const run = read();
    depth -= 1;
    return run;
  }

  function assignment(): Run {
    if (peek().kind !== 'name' || !ASSIGNMENTS.includes(peek(1).text)) return choice();
    const [{ text: key, at }, { text: symbol }] = [next(), next()];
    if (enums.has(key))
      throw new ExpressionError(`"${key}" is an enum, which cannot be written. Use another name.`, at);
    (symbol === ':=' ? creates : reads).add(key);
    const operator = SUMS.get(symbol.charAt(0)) ?? PRODUCTS.get(symbol.charAt(0));
    const right = nested(assignment);
    return (around) => {
      if (symbol === '=' && around.blackboard.get(key) === undefined && !portKeys.has(key.replace(/^@/, '')))
        throw new Error(`there is no entry "${key}" to assign to. Create it with := or --set`);
      const value = right(around);
      assign(around.blackboard, key, operator ? operator(lookUp(around, key), value) : value, enums);
      return lookUp(around, key);
    };
  }

  function choice(): Run {
    const test = either();
    if (!take('?')) return test;
    const ifTrue = nested(assignment);
    if (!take(':')) throw unexpected('":"');
    const ifFalse = nested(choice);
    return (around) => {
      const value = test(around);
      return ((numberIn(value, enums) ?? toReal(value)) !== 0 ? ifTrue : ifFalse)(around);
    };
  }

  /** Operands with the operators of one level between them. */
  function series<Item>(operators: ReadonlyMap<string, Item>, operand: () => Run): [Run, [Item, Run][]] {
    const first = operand();
    const rest: [Item, Run][] = [];
    while (operators.has(peek().text)) rest.push([operators.get(next().text) as Item, operand()]);
    return [first, rest];
  }

  const leftToRight = (operators: ReadonlyMap<string, Operator>, operand: () => Run) => (): Run => {
    const [first, rest] = series(operators, operand);
    if (rest.length === 0) return first;
    return (around) => rest.reduce((left, [operator, right]) => operator(left, right(around)), first(around));
  };
  const bits = leftToRight(BIT_UNIONS, leftToRight(BIT_MASKS, leftToRight(SUMS, leftToRight(PRODUCTS, operand))));
  const either = leftToRight(EITHER, leftToRight(BOTH, comparisons));

  /** `a < b < c` tests each neighbouring pair. */
  function comparisons(): Run {
    const [first, rest] = series(COMPARISONS, bits);
    if (rest.length === 0) return first;
    return (around) => {
      let left = first(around);
      for (const [comparison, run] of rest) {
        const right = run(around);
        if (!compare(comparison, left, right, enums)) return 0;
        left = right;
      }
      return 1;
    };
  }

  function operand(): Run {
    const { kind, text, value, at } = peek();
    const prefix = PREFIXES.get(text);
    if (kind !== 'literal' && kind !== 'name' && !prefix && text !== '(') throw unexpected('a value');
    next();
    if (value !== undefined) return () => value;
    if (prefix) {
      const inner = nested(operand);
      return (around) => prefix(inner(around));
    }
    if (kind === 'name') {
      if (peek().text === '(' && peek().at === at + text.length)
        throw new ExpressionError(`A script cannot call "${text}". Do that in a node.`, at);
      const constant = enums.get(text);
      if (constant !== undefined) return () => constant;
      reads.add(text);
      return (around) => lookUp(around, text);
    }
    const inner = nested(assignment);
    if (!take(')')) throw unexpected('")"');
    return inner;
  }

  const statements: Run[] = [];
  do {
    statements.push(assignment());
    if (ASSIGNMENTS.includes(peek().text))
      throw new ExpressionError('Only a key can be assigned to. Write "==" to compare.', peek().at);
    while (take(';'));
  } while (peek().kind !== 'end');
  return { reads, creates, run: (around) => statements.reduce<Value>((_, statement) => statement(around), 0) };
}

const lookUp = (around: EvaluationContext, name: string): Value =>
  toValue(around.lookUp(name), around.blackboard.find(name)?.type, name);
