import { show } from '../../../core/values/ports.ts';
import { type Dimension, KINDS, sameDimension } from '../../../core/values/units.ts';
import { compile } from '../../expression/compile.ts';
import type { Syntax } from '../../expression/parse.ts';

const ORDERINGS = ['<', '<=', '>', '>='];
/** The operators that can do nothing with a whole sample, a list or a mapping. */
const OF_PLAIN_VALUES = [...ORDERINGS, '+', '-', '*', '/', 'negate', 'and', 'or', 'not'];

type Applied = Syntax & { kind: 'apply' };

const applicationsIn = (syntax: Syntax): Applied[] =>
  syntax.kind === 'apply' ? [syntax, ...syntax.args.flatMap(applicationsIn)] : [];

/** The names that a condition takes for a number or a truth value, as it does `battery` in `battery < 20 %`. */
export function namesOfPlainValues(condition: Syntax): Set<string> {
  const operands = applicationsIn(condition).flatMap(({ name, args }) => {
    const isOfLiteral = ['==', '!='].includes(name) && args.some((arg) => arg.kind === 'literal' && arg.value !== null);
    return OF_PLAIN_VALUES.includes(name) || isOfLiteral ? args : [];
  });
  return new Set([condition, ...operands].flatMap((operand) => (operand.kind === 'name' ? [operand.name] : [])));
}

/** A warning for each comparison such as `battery.level < 20`, in a condition that compiles. */
export function doubtfulThresholds(condition: Syntax, params: ReadonlyMap<string, unknown>): string[] {
  const orderings = applicationsIn(condition).filter(({ name }) => ORDERINGS.includes(name));
  return orderings.flatMap(({ args }) => {
    // Only names, fields and literals: a part that is worked out may rely on the test before it.
    const sides = args.filter(({ kind }) => kind === 'name' || kind === 'literal').map((arg) => compile(arg, params));
    const bare = sides.find(({ fixed, unit }) => fixed && unit === 'bare');
    const field = args.find((arg) => arg.kind === 'field' && arg.of.kind === 'name' && !params.has(arg.of.name));
    const unit = bare && field?.kind === 'field' && field.field.kind === 'literal' && compile(field, params).unit;
    return (typeof unit === 'object' && doubtBareNumber(Number(bare?.evaluate(() => undefined)), unit)) || [];
  });
}

/** A warning, if a number without a unit was most likely meant as degrees or as a percentage. */
export function doubtBareNumber(value: number, dimension: Dimension): string | undefined {
  if (sameDimension(dimension, KINDS.angle.dimension) && Math.abs(value) > 2 * Math.PI)
    return `A bare ${show(value)} is in radians. Did you mean "${show(value)} deg"?`;
  if (sameDimension(dimension, KINDS.ratio.dimension) && value > 1)
    return `A bare ${show(value)} is ${show(Math.round(value * 100))} %. Did you mean "${show(value)} %"?`;
  return undefined;
}
