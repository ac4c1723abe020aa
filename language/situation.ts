import { matchName, nearestName, suggest } from '../core/values/names.ts';
import { show } from '../core/values/ports.ts';
import { compile } from '../trees/expression/compile.ts';
import type { Syntax } from '../trees/expression/parse.ts';
import { ExpressionError } from '../trees/expression/tokens.ts';
import { toTruth, Unset } from '../trees/expression/values.ts';
import type { Variable } from './variables.ts';

/** Whether a robot is in a state, or runs a task or a named node. */
export type IsIn = (robot: string, name: string) => boolean;
/** The value of a robot's variable, or `undefined` while it has none. */
export type ValueOf = (robot: string, variable: string) => unknown;

/** One `<robot>.<name>` of a condition. */
export interface Reading {
  readonly robot: string;
  readonly name: string;
  /** Absent for a state, a task or a named node. */
  readonly variable?: Variable;
}

/** A test of where the robots are and of what they hold. */
export interface Situation {
  (isIn: IsIn, values?: ValueOf): boolean;
  /** As it was written. */
  readonly text: string;
  readonly reads: readonly Reading[];
}

/** What a condition can name. */
interface Vocabulary {
  readonly robots: ReadonlyMap<string, RobotVocabulary>;
  readonly params: ReadonlyMap<string, unknown>;
}

interface RobotVocabulary {
  /** Its states, skills, machines and named nodes. */
  readonly places: readonly string[];
  readonly variables: ReadonlyMap<string, readonly Variable[]>;
}

/** `undefined` is for a test that depends on a variable with no value. */
type Test = (isIn: IsIn, values: ValueOf) => boolean | undefined;

const NO_VALUES: ValueOf = () => undefined;

/**
 * Compiles a condition. It gives `whileUnset` as long as it depends on a variable with no value, and is false if a value
 * does not suit its operator. Throws an `ExpressionError`.
 */
export function situationOf(text: string, syntax: Syntax, vocabulary: Vocabulary, whileUnset: boolean): Situation {
  const reads: Reading[] = [];
  const test = testOf(syntax, vocabulary, reads);
  if (reads.length === 0) throw notAName(syntax);
  const holds = (isIn: IsIn, values = NO_VALUES): boolean => {
    try {
      return test(isIn, values) ?? whileUnset;
    } catch {
      return false;
    }
  };
  return Object.assign(holds, { text, reads });
}

/** What a condition reads, as it stands, as in `a.inside and hub.holder is "b"`. */
export function readingsInWords({ reads }: Situation, isIn: IsIn, values: ValueOf = NO_VALUES): string {
  const words = reads.map(({ robot, name, variable }) => {
    if (!variable) return `${isIn(robot, name) ? '' : 'not '}${robot}.${name}`;
    const value = values(robot, name);
    return `${robot}.${name} ${value === undefined ? 'has no value' : `is ${show(value)}`}`;
  });
  return [...new Set(words)].join(', ');
}

/** `and`, `or` and `not` are those of Kleene's logic, so `a.idle or a.count > 0` is true before there is a count. */
function testOf(syntax: Syntax, vocabulary: Vocabulary, reads: Reading[]): Test {
  if (syntax.kind !== 'apply' || !['and', 'or', 'not'].includes(syntax.name)) return leafOf(syntax, vocabulary, reads);
  const [a, b] = syntax.args.map((arg) => testOf(arg, vocabulary, reads)) as [Test, Test];
  if (syntax.name === 'not')
    return (isIn, values) => {
      const inner = a(isIn, values);
      return inner === undefined ? undefined : !inner;
    };
  const decisive = syntax.name === 'or';
  return (isIn, values) => {
    const first = a(isIn, values);
    if (first === decisive) return decisive;
    const second = b(isIn, values);
    return second === decisive || first !== undefined ? second : undefined;
  };
}

/** A name, or any expression of the trees' language whose names are those of robots. */
function leafOf(syntax: Syntax, vocabulary: Vocabulary, reads: Reading[]): Test {
  const own = new Map<string, Reading>();
  const resolved = resolve(syntax, vocabulary, own, false);
  reads.push(...own.values());
  const place = resolved.kind === 'name' ? own.get(resolved.name) : undefined;
  if (place && !place.variable) return (isIn) => isIn(place.robot, place.name);

  const { evaluate } = compile(resolved, vocabulary);
  return (_, values) => {
    const lookUp = (key: string): unknown => {
      const { robot, name } = own.get(key) as Reading;
      return values(robot, name);
    };
    try {
      return toTruth(evaluate(lookUp));
    } catch (error) {
      // A context's `null` is how people write that there is no value yet.
      if (error instanceof Unset || [...own.keys()].some((key) => lookUp(key) === null)) return undefined;
      throw error;
    }
  };
}

/** Makes each `<robot>.<name>` one name, and adds it to `found`. An operand can only be a variable. */
function resolve(syntax: Syntax, vocabulary: Vocabulary, found: Map<string, Reading>, isOperand: boolean): Syntax {
  const inner = (part: Syntax): Syntax => resolve(part, vocabulary, found, true);
  if (syntax.kind === 'literal') return syntax;
  if (syntax.kind === 'apply') return { ...syntax, args: syntax.args.map(inner) };
  const [first, ...steps] = stepsOf(syntax) ?? [];
  if (syntax.kind === 'field' && first === undefined)
    return { ...syntax, of: inner(syntax.of), field: inner(syntax.field) };
  if (vocabulary.params.has(first as string) && !(vocabulary.robots.has(first as string) && steps.length > 0))
    return syntax;
  const at = startOf(syntax);
  if (steps.length === 0 && isOperand) {
    const fix = `Put text in quotes, as in '${first}', and a robot before a key, as in "mother.count".`;
    throw new ExpressionError(`"${first}" is no param. ${fix}`, at);
  }

  const [robot, { places, variables }] = robotOf(first as string, vocabulary.robots, at);
  const written = steps.join('.');
  const place = matchName(written, places);
  const { variable, fields } = ((isOperand || place === undefined) && variableOf(robot, steps, variables, at)) || {};
  const name = variable?.name ?? (isOperand ? undefined : place);
  if (name === undefined) {
    const isKeyMeant = isOperand || (!nearestName(written, places) && nearestName(written, variables.keys()));
    const help =
      place === undefined
        ? suggest(written, isKeyMeant ? variables.keys() : places)
        : 'Join states, skills and nodes with "and", "or" and "not".';
    const what = isOperand ? 'key of a context or a blackboard called' : 'state, skill, machine or named node';
    throw new ExpressionError(`${robot} has no ${what} "${written}". ${help}`, at);
  }
  const key = `${robot}.${name}`;
  found.set(key, { robot, name, ...(variable && { variable }) });
  return (fields ?? []).reduce<Syntax>(
    (of, value) => ({ kind: 'field', of, field: { kind: 'literal', value, at }, at }),
    {
      kind: 'name',
      name: key,
      at,
    },
  );
}

/** The variable that the most steps name, and the steps that are left, which are its fields. */
function variableOf(robot: string, steps: readonly string[], variables: RobotVocabulary['variables'], at: number) {
  for (let count = steps.length; count > 0; count--) {
    const name = matchName(steps.slice(0, count).join('.'), variables.keys());
    const [variable, other] = variables.get(name ?? '') ?? [];
    if (variable && other) {
      const choices = `"${robot}.${variable.name}" or "${robot}.${other.name}"`;
      throw new ExpressionError(`Several machines of ${robot} have a "${name}". Write ${choices}.`, at);
    }
    if (variable) return { variable, fields: steps.slice(count) };
  }
  return undefined;
}

/** Reads `<robot>.<name>`, where the name is one of that robot's in `known`. */
export function named(syntax: Syntax, known: ReadonlyMap<string, readonly string[]>, what: string): Reading {
  const [first, ...rest] = stepsOf(syntax) ?? [];
  if (first === undefined) throw notAName(syntax);
  const [robot, names] = robotOf(first, known, startOf(syntax));
  const written = rest.join('.');
  const name = matchName(written, names);
  if (name !== undefined) return { robot, name };
  throw new ExpressionError(`${robot} has no ${what} "${written}". ${suggest(written, names)}`, startOf(syntax));
}

function robotOf<Known>(written: string, robots: ReadonlyMap<string, Known>, at: number): [string, Known] {
  const robot = matchName(written, robots.keys());
  if (robot !== undefined) return [robot, robots.get(robot) as Known];
  throw new ExpressionError(`There is no robot "${written}". ${suggest(written, robots.keys())}`, at);
}

const notAName = ({ at }: Syntax): ExpressionError =>
  new ExpressionError('Write a robot, a dot and a name, as in "mother.aligning".', at);

const startOf = (syntax: Syntax): number => (syntax.kind === 'field' ? startOf(syntax.of) : syntax.at);

/** The names in `a.b['c d']`. Nothing for any other form. */
function stepsOf(syntax: Syntax): string[] | undefined {
  if (syntax.kind === 'name') return [syntax.name];
  if (syntax.kind !== 'field' || syntax.field.kind !== 'literal') return undefined;
  return stepsOf(syntax.of)?.concat(String(syntax.field.value));
}
