import { messageOf } from '../../core/files/problem.ts';
import { suggest } from '../../core/values/names.ts';
import { copyContainers } from '../../core/values/plain-data.ts';
import { type Ports, portOf } from '../../core/values/ports.ts';
import { kindOf } from '../../core/values/quantities.ts';
import { definitionOf, innermostOf, isText } from '../../core/values/schema-definition.ts';
import { describeDimension, KINDS, parseMeasure } from '../../core/values/units.ts';
import type { Binding, Reading, Sensed } from '../binding.ts';
import { OPERATIONS, sharedUnit, type Unit } from './operations.ts';
import { parseExpression, type Syntax } from './parse.ts';
import { ExpressionError, NAME } from './tokens.ts';
import { fieldOf, toText, toTruth, Unset } from './values.ts';

type LookUp = (name: string) => unknown;

/** What is known of names before the run. */
export interface Known {
  readonly params: ReadonlyMap<string, unknown>;
  readonly sensed?: Sensed | undefined;
}

/** A part of a sensor's sample, such as `soil.tip.x`. */
export interface SamplePart {
  readonly path: string;
  readonly port: Ports[string];
}

export interface Compiled {
  readonly part?: SamplePart | undefined;
  readonly reads: readonly Reading[];
  readonly unit: Unit;
  /** Set when it reads nothing at run time. */
  readonly fixed: Binding['fixed'];
  evaluate(lookUp: LookUp): unknown;
}

const NOTHING: LookUp = () => undefined;

/** Stands in for what could not be read, so that one mistake is reported once. */
export const UNREADABLE: Compiled = { reads: [], unit: undefined, fixed: undefined, evaluate: () => undefined };
/** The same, as a value: of a param, say. */
export const UNSETTLED = Symbol('unsettled');

export function constant(value: unknown, fixed: Binding['fixed'], unit: Unit = unitOfValue(value)): Compiled {
  if (value === UNSETTLED) return UNREADABLE;
  // Every robot and every run shares the compiled tree, so none may get the original.
  return { reads: [], unit, fixed, evaluate: typeof value === 'object' ? () => copyContainers(value) : () => value };
}

function unitOfValue(value: unknown): Unit {
  if (typeof value === 'number') return 'bare';
  const measure = typeof value === 'string' ? parseMeasure(value) : '';
  return typeof measure === 'string' ? undefined : (measure.dimension ?? 'bare');
}

/** What is made of `parts`. If they are all fixed, it is worked out now. */
export function madeOf(parts: readonly Compiled[], evaluate: Compiled['evaluate'], unit?: Unit): Compiled {
  if (!parts.every(({ fixed }) => fixed))
    return { reads: parts.flatMap(({ reads }) => reads), unit, fixed: undefined, evaluate };
  return constant(evaluate(NOTHING), parts.some(({ fixed }) => fixed === 'param') ? 'param' : 'literal', unit);
}

/** Turns syntax into closures, with `params` folded in and units checked. Throws an `ExpressionError`. */
export function compile(syntax: Syntax, known: Known): Compiled {
  const { params } = known;
  try {
    if (syntax.kind === 'literal') return constant(syntax.value, 'literal', syntax.dimension);
    if (syntax.kind === 'name')
      return params.has(syntax.name) ? constant(params.get(syntax.name), 'param') : named(syntax.name);
    if (syntax.kind === 'field') return field(syntax, known);
    return applied(syntax.name, argumentsOf(syntax, known));
  } catch (error) {
    if (error instanceof ExpressionError) throw error;
    throw new ExpressionError(
      messageOf(error)
        .replace(/^./, (first) => first.toUpperCase())
        .replace(/[^.?]$/, '$&.'),
      syntax.at,
      { cause: error },
    );
  }
}

/** Params are worked out now, but what a test of them guards against, as in `n > 0 and 1 / n < 2`, is no mistake. */
function argumentsOf({ name, args }: Syntax & { kind: 'apply' }, known: Known): Compiled[] {
  const compiled: Compiled[] = [];
  for (const [index, arg] of args.entries()) {
    try {
      compiled.push(compile(arg, known));
    } catch (error) {
      const { cause } = error as ExpressionError;
      const isOfValue = [Unset, RangeError, TypeError].some((kind) => cause instanceof kind);
      const isGuarded =
        name.toLowerCase() === 'defined' ? cause instanceof Unset : isOfValue && isPassedOver(name, index, compiled[0]);
      if (!isGuarded) throw error;
      compiled.push(constant(null, 'param'));
    }
  }
  return compiled;
}

function isPassedOver(name: string, index: number, test: Compiled | undefined): boolean {
  if (!test?.fixed || !['and', 'or', '?'].includes(name)) return false;
  return toTruth(test.evaluate(NOTHING)) === (name === 'or' || index === 2);
}

function named(name: string): Compiled {
  const evaluate = (lookUp: LookUp): unknown => {
    const value = lookUp(name);
    if (value === undefined) throw new Unset(`nothing has been written to "${name}" yet`);
    return value;
  };
  return {
    reads: [{ name }],
    unit: name === 'time' ? KINDS.duration.dimension : undefined,
    fixed: undefined,
    evaluate,
  };
}

function field({ of, field }: Syntax & { kind: 'field' }, known: Known): Compiled {
  const [owner, key] = [compile(of, known), compile(field, known)];
  const name = of.kind === 'name' ? of.name : undefined;
  const read = madeOf([owner, key], (lookUp) => fieldOf(owner.evaluate(lookUp), key.evaluate(lookUp), name ?? 'it'));
  const fieldName = key.fixed && String(key.evaluate(NOTHING));
  const typed = (path: string, port: Ports[string] | undefined): Compiled => {
    const kind = port && kindOf(port);
    return { ...read, part: port && { path, port }, unit: kind && KINDS[kind].dimension };
  };
  if (owner.part) return typed(`${owner.part.path}${stepTo(fieldName)}`, portWithin(owner.part, fieldName));
  if (name === undefined || owner.fixed || fieldName === undefined) return read;
  return { ...typed(`${name}.${fieldName}`, known.sensed?.(name, fieldName)), reads: [{ name, field: fieldName }] };
}

const INDEX = /^\d+$/;
const stepTo = (key: string | undefined): string => (key && !INDEX.test(key) ? `.${key}` : `[${key ?? '...'}]`);

/** The schema of a field or an item, whose `key` may not be known yet. Throws if there can be none. */
function portWithin({ path, port }: SamplePart, key: string | undefined): Ports[string] | undefined {
  const { type, quantity, shape, catchall, element, items, valueType } = innermostOf(port);
  if (quantity || isText(port) || type === 'number' || type === 'boolean')
    throw new Error(`"${path}" is one value, and has no fields.`);
  if (key === undefined) return element ?? valueType;
  if ((element || items) && !INDEX.test(key))
    throw new Error(`"${path}" is a list, and has no "${key}". Write ${path}[0] or count(${path}).`);
  if (!shape) return element ?? valueType ?? items?.[Number(key)];
  const inner = portOf(shape, key) ?? catchall;
  if (inner && definitionOf(inner).type !== 'never') return inner;
  throw new Error(`"${path}" has no "${key}". ${suggest(key, Object.keys(shape))}`);
}

/** `and`, `or`, `?` and `defined` evaluate only what they need. */
function applied(name: string, args: readonly Compiled[]): Compiled {
  const [a, b, c] = args as [Compiled, Compiled, Compiled];
  if (name === 'and') return madeOf(args, (lookUp) => toTruth(a.evaluate(lookUp)) && toTruth(b.evaluate(lookUp)));
  if (name === 'or') return madeOf(args, (lookUp) => toTruth(a.evaluate(lookUp)) || toTruth(b.evaluate(lookUp)));
  if (name === '?')
    return madeOf(
      args,
      (lookUp) => (toTruth(a.evaluate(lookUp)) ? b : c).evaluate(lookUp),
      sharedUnit([b.unit, c.unit]),
    );

  const operation = OPERATIONS.get(name.toLowerCase());
  const [least, most] = name.toLowerCase() === 'defined' ? [1, 1] : (operation?.takes ?? []);
  if (least === undefined || most === undefined) {
    const functions = [...OPERATIONS].flatMap(([known, { summary }]) => (summary ? [known] : []));
    throw new Error(`There is no function "${name}". ${suggest(name, [...functions, 'defined'])}`);
  }
  if (args.length < least || args.length > most)
    throw new Error(`${name} takes ${least === most ? '' : 'at least '}${least} argument${least === 1 ? '' : 's'}.`);
  if (!operation) return madeOf(args, (lookUp) => isDefined(a, lookUp));
  const text = args.find(({ part }) => part && isText(part.port))?.part;
  const measured = args.map((arg) => arg.unit).find((unit) => typeof unit === 'object');
  if (operation.unit && text && measured)
    throw new Error(`"${text.path}" is not a number. It is text, and does not go with ${describeDimension(measured)}.`);
  const unit = operation.unit?.(args.map((arg) => arg.unit));
  return madeOf(args, (lookUp) => operation.run(args.map((arg) => arg.evaluate(lookUp))), unit);
}

function isDefined(value: Compiled, lookUp: LookUp): boolean {
  try {
    return value.evaluate(lookUp) !== null;
  } catch (error) {
    if (error instanceof Unset) return false;
    throw error;
  }
}

const MARK = new RegExp(String.raw`\$(?:\$|\(|${NAME}(?:\.${NAME})*)`, 'gu');

/**
 * Compiles text in which `$name`, `$name.field` and `$(expression)` stand for values, and `$$` for a dollar sign.
 * One that is the whole text keeps its type. Among other text it becomes text.
 */
export function compileTemplate(text: string, known: Known): Compiled {
  const parts: Compiled[] = [];
  let done = 0;
  for (const { 0: mark, index } of text.matchAll(MARK)) {
    if (index < done) continue;
    if (index > done) parts.push(constant(text.slice(done, index), 'literal'));
    done = mark === '$(' ? closingOf(text, index) : index + mark.length;
    try {
      parts.push(mark === '$$' ? constant('$', 'literal') : compile(parseExpression(text.slice(index, done)), known));
    } catch (error) {
      throw error instanceof ExpressionError ? new ExpressionError(error.message, error.at + index) : error;
    }
  }
  if (done < text.length || done === 0) parts.push(constant(text.slice(done), 'literal'));
  if (parts.length === 1) return parts[0] as Compiled;
  return madeOf(parts, (lookUp) => parts.map((part) => toText(part.evaluate(lookUp))).join(''));
}

/** The position just after the bracket that closes the `$(` at `start`. */
function closingOf(text: string, start: number): number {
  let depth = 0;
  for (const { 0: found, index } of text.slice(start).matchAll(/'[^']*'|"[^"]*"|[()]/g)) {
    if (found === '(') depth += 1;
    if (found === ')' && --depth === 0) return start + index + 1;
  }
  throw new ExpressionError('"$(" is never closed. Add ")".', start);
}
