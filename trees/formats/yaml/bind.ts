import type { Datum } from '../../../core/files/datum.ts';
import { fieldsOf, textOf } from '../../../core/files/fields.ts';
import { suggest } from '../../../core/values/names.ts';
import { isRecord } from '../../../core/values/plain-data.ts';
import { show } from '../../../core/values/ports.ts';
import { kindOf } from '../../../core/values/quantities.ts';
import { innermostOf, isText } from '../../../core/values/schema-definition.ts';
import { type Dimension, formatMeasure, KINDS, sameDimension } from '../../../core/values/units.ts';
import type { Binding } from '../../binding.ts';
import {
  type Compiled,
  compile,
  compileTemplate,
  constant,
  type Known,
  madeOf,
  type SamplePart,
  UNREADABLE,
  UNSETTLED,
} from '../../expression/compile.ts';
import { parseExpression, type Syntax } from '../../expression/parse.ts';
import { ExpressionError, NAME } from '../../expression/tokens.ts';
import type { Names } from './context.ts';

const WHOLE_NAME = new RegExp(`^${NAME}$`, 'u');

/** A value in which text may hold `$name` and `$(expression)`. */
export const bindValue = (datum: Datum, names: Names): Binding =>
  toBinding(datum, compileValue(datum, names), names, bindValue);

/** A value whose text is an expression as it stands. */
export function bindExpression(datum: Datum, names: Names): Binding {
  const { value } = datum;
  if (typeof value !== 'string') return bindValue(datum, names);
  const compiled = reporting(datum, names, () => {
    const syntax = parseExpression(value);
    const whole = compile(syntax, names);
    for (const warning of thresholdWarnings(syntax, names)) names.problems.warn(datum.place, warning);
    for (const misuse of misusedFields(syntax, names)) names.problems.error(datum.place, misuse);
    const plain = namesOfPlainValues(syntax);
    return { ...whole, reads: whole.reads.map((read) => ({ ...read, isPlain: !read.field && plain.has(read.name) })) };
  });
  return toBinding(datum, compiled, names, bindExpression);
}

/** An expression, or `{ enter, leave }`. */
export function bindCondition(datum: Datum, names: Names): Record<string, Binding> {
  if (!isRecord(datum.value)) return { test: bindExpression(datum, names) };
  const { enter, leave } = fieldsOf(datum, ['enter', 'leave'], names.problems);
  if (enter && leave) return { test: bindExpression(enter, names), leave: bindExpression(leave, names) };
  names.problems.error(datum.place, 'A condition with thresholds needs both "enter" and "leave". Add the other.');
  return { test: toBinding(datum, UNREADABLE, names, bindValue) };
}

/** The name of a key that a node writes. */
export function writtenKey(datum: Datum, { params, problems }: Names): string {
  const key = textOf(datum, 'the name of a key', problems)?.replace(/^\$/, '') ?? 'key';
  if (!WHOLE_NAME.test(key)) problems.error(datum.place, `"${key}" cannot be a key. Use letters, digits, "_" and "-".`);
  if (params.has(key)) problems.error(datum.place, `"${key}" is a param, which cannot be written. Use another name.`);
  return key;
}

/** A copy in which each `$name` and `$(expression)` is worked out, for what must be known before the run starts. */
export function fillParams(datum: Datum, names: Names): Datum {
  return datum.mapLeaves((leaf) => {
    const { fixed, unit, reads, evaluate } = compileValue(leaf, names);
    for (const { name } of names.takesAnyParam ? [] : reads)
      names.problems.error(leaf.place, `Unknown param "${name}". ${suggest(name, names.params.keys())}`);
    if (!fixed) return UNSETTLED;
    const value = evaluate(() => undefined);
    // As text it keeps its unit, which can then be checked.
    return typeof value === 'number' && typeof unit === 'object' ? formatMeasure({ value, dimension: unit }) : value;
  });
}

function compileValue(datum: Datum, names: Names): Compiled {
  const { value } = datum;
  if (typeof value === 'string' && value.includes('$'))
    return reporting(datum, names, () => compileTemplate(value, names));
  if (Array.isArray(value)) {
    const items = datum.items().map((item) => compileValue(item, names));
    return madeOf(items, (lookUp) => items.map((item) => item.evaluate(lookUp)));
  }
  if (!isRecord(value)) return { ...constant(value, 'literal'), unit: undefined };
  const entries = datum.entries().map(([key, part]) => [key, compileValue(part, names)] as const);
  return madeOf(
    entries.map(([, part]) => part),
    (lookUp) => Object.fromEntries(entries.map(([key, part]) => [key, part.evaluate(lookUp)])),
  );
}

function reporting({ place, value }: Datum, { problems }: Names, build: () => Compiled): Compiled {
  try {
    return build();
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    problems.error({ ...place, column: place.column + error.at }, `Cannot work out ${show(value)}. ${error.message}`);
    return UNREADABLE;
  }
}

function toBinding(datum: Datum, compiled: Compiled, names: Names, bind: typeof bindValue): Binding {
  const { value, place } = datum;
  const { params } = names;
  const { reads, fixed, unit, evaluate } = compiled;
  return {
    text: typeof value === 'string' ? value : show(value),
    ...(typeof value === 'object' && { written: value }),
    place,
    reads,
    ...(fixed && { fixed }),
    port: compiled.part?.port,
    dimension: typeof unit === 'object' ? unit : undefined,
    examples: fixed ? [evaluate(() => undefined)] : examplesOf(compiled, names),
    ...(reads.some(({ field }) => field) && {
      withSensors: (sensed, problems) => bind(datum, { params, sensed, problems }),
    }),
    evaluate: (around) => evaluate((name) => around.lookUp(name)),
  };
}

function examplesOf({ reads, evaluate }: Compiled, { examples }: Names): unknown[] {
  const [only, other] = new Set(reads.map(({ name }) => name));
  const values = only !== undefined && other === undefined ? examples?.get(only) : undefined;
  return (values ?? []).flatMap((example) => {
    try {
      return [evaluate(() => example)];
    } catch {
      // The tree may well test for this case before it gets here.
      return [];
    }
  });
}

const ORDERINGS = ['<', '<=', '>', '>='];
const OF_NUMBERS = [...ORDERINGS, '+', '-', '*', '/', 'negate'];
const OF_TRUTHS = ['and', 'or', 'not'];
/** The operators that can do nothing with a whole sample, a list or a mapping. */
const OF_PLAIN_VALUES = [...OF_NUMBERS, ...OF_TRUTHS];

type Applied = Syntax & { kind: 'apply' };

const applicationsIn = (syntax: Syntax): Applied[] =>
  syntax.kind === 'apply' ? [syntax, ...syntax.args.flatMap(applicationsIn)] : [];

/** The names that a condition takes for a number or a truth value, as it does `battery` in `battery < 20 %`. */
function namesOfPlainValues(condition: Syntax): Set<string> {
  const operands = applicationsIn(condition).flatMap(({ name, args }) => {
    const isOfLiteral = ['==', '!='].includes(name) && args.some((arg) => arg.kind === 'literal' && arg.value !== null);
    return OF_PLAIN_VALUES.includes(name) || isOfLiteral ? args : [];
  });
  return new Set([condition, ...operands].flatMap((operand) => (operand.kind === 'name' ? [operand.name] : [])));
}

/** A warning for each comparison such as `battery.level < 20`, in a condition that compiles. */
function thresholdWarnings(condition: Syntax, known: Known): string[] {
  const orderings = applicationsIn(condition).filter(({ name }) => ORDERINGS.includes(name));
  return orderings.flatMap(({ args }) => {
    // Only names, fields and literals: a part that is worked out may rely on the test before it.
    const sides = args.filter(({ kind }) => kind === 'name' || kind === 'literal').map((arg) => compile(arg, known));
    const bare = sides.find(({ fixed, unit }) => fixed && unit === 'bare');
    const part = bare && args.map((arg) => samplePartOf(arg, known)).find(Boolean);
    const kind = part && kindOf(part.port);
    return (kind && bareNumberWarning(Number(bare?.evaluate(() => undefined)), KINDS[kind].dimension)) || [];
  });
}

function samplePartOf(syntax: Syntax, known: Known): SamplePart | undefined {
  try {
    return syntax.kind === 'field' ? compile(syntax, known).part : undefined;
  } catch {
    // The whole has compiled, so a test before this part guards it.
    return undefined;
  }
}

/** A mistake for each field of a sensor that its operator cannot take, as in `not scale.load` or `door.state == 'opn'`. */
function misusedFields(condition: Syntax, known: Known): string[] {
  return applicationsIn(condition).flatMap(({ name, args }) =>
    args.flatMap((arg, index) => {
      const part = samplePartOf(arg, known);
      if (!part) return [];
      const [port, text, other] = [part.port, `"${part.path}"`, args[1 - index]];
      const { type, entries } = innermostOf(port);
      if (OF_PLAIN_VALUES.includes(name) && ['object', 'record', 'array', 'tuple'].includes(type))
        return `${text} holds several values. Name one of them.`;
      if (OF_TRUTHS.includes(name) && (kindOf(port) || isText(port)))
        return `${text} is neither true nor false. Compare it with something.`;
      if (OF_NUMBERS.includes(name) && (type === 'boolean' || entries))
        return `${text} is not a number. ${entries ? 'Compare it with "=="' : 'Test it by itself, or with "not"'}.`;
      const choice = entries && ['==', '!='].includes(name) && other?.kind === 'literal' ? other.value : null;
      const choices = Object.values(entries ?? {}).map(String);
      if (typeof choice !== 'string' || choices.includes(choice)) return [];
      return `${text} is never "${choice}". ${suggest(choice, choices)}`;
    }),
  );
}

/** A warning, if a number without a unit was most likely meant as degrees or as a percentage. */
export function bareNumberWarning(value: number, dimension: Dimension): string | undefined {
  if (sameDimension(dimension, KINDS.angle.dimension) && Math.abs(value) > 2 * Math.PI)
    return `A bare ${show(value)} is in radians. Did you mean "${show(value)} deg"?`;
  if (sameDimension(dimension, KINDS.ratio.dimension) && value > 1)
    return `A bare ${show(value)} is ${show(Math.round(value * 100))} %. Did you mean "${show(value)} %"?`;
  return undefined;
}
