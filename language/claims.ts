import type { Datum } from '../core/files/datum.ts';
import { fieldsOf, listOf, mappingOf, textOf } from '../core/files/fields.ts';
import type { Problems } from '../core/files/problem.ts';
import type { Task } from '../core/kernel/task.ts';
import { matchName, suggest } from '../core/values/names.ts';
import { show } from '../core/values/ports.ts';
import { parseExpression, type Syntax } from '../trees/expression/parse.ts';
import { ExpressionError } from '../trees/expression/tokens.ts';
import { idOfState, inventoryOf } from './inventory.ts';

/** A test of where the robots are. `isIn` tells whether a robot is in a state, or runs a task or a named node. */
export type Situation = (isIn: (robot: string, name: string) => boolean) => boolean;

export interface Assumption {
  readonly name: string;
  /** What does not happen: an event, `<skill>.succeeds`, `<skill>.fails` or `after.<delay>`. */
  readonly never: readonly { readonly robot: string; readonly name: string }[];
  readonly unless: Situation | undefined;
}

/** What the team can always still reach, as long as no robot has given up or broken off. */
export interface Goal {
  readonly name: string;
  /** Without it, the goal is that every robot succeeds. */
  readonly reach: Situation | undefined;
  /** What does not happen, for this goal alone. */
  readonly assuming: readonly Assumption[];
  /** What may happen, but must not be needed. */
  readonly evenIf: readonly Assumption[];
}

/** What a mission tells `verify`. */
export interface Claims {
  readonly invariants: readonly { readonly name: string; readonly holds: Situation }[];
  readonly assumptions: readonly Assumption[];
  readonly goals: readonly Goal[];
  readonly home: Situation | undefined;
}

type Fields = Partial<Record<keyof Claims, Datum>>;
type Robots = readonly { readonly name: string; readonly tree: Task | undefined }[];
type Vocabulary = ReadonlyMap<string, readonly string[]>;

/** Reads the keys `invariants`, `assumptions`, `goals` and `home`, and checks each name in them against the robots. */
export function readClaims(
  fields: Fields,
  robots: Robots,
  tasks: ReadonlyMap<string, Task>,
  problems: Problems,
): Claims | undefined {
  // After another mistake a robot's names may be missing, and each claim would be blamed for it.
  if (!(fields.invariants || fields.assumptions || fields.goals || fields.home) || problems.hasErrors) return undefined;
  const names = robots.map(({ name, tree }) => ({ name, ...namesOf(tree, tasks) }));
  const places: Vocabulary = new Map(names.map(({ name, places }) => [name, places]));
  const happenings: Vocabulary = new Map(names.map(({ name, happenings }) => [name, happenings]));

  const parsed = <Result>(datum: Datum | undefined, build: (syntax: Syntax) => Result): Result | undefined => {
    const text = textOf(datum, 'names such as "mother.aligning"', problems);
    if (!datum || text === undefined) return undefined;
    try {
      return build(parseExpression(text));
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      const place = { ...datum.place, column: datum.place.column + error.at };
      problems.error(place, `Cannot work out ${show(text)}. ${error.message}`);
      return undefined;
    }
  };
  const situation = (datum: Datum | undefined) => parsed(datum, (syntax) => situationOf(syntax, places));

  const invariants = mappingOf(fields.invariants, problems).flatMap(([name, datum]) => {
    const holds = situation(datum);
    return holds ? [{ name, holds }] : [];
  });
  const assumption = ([name, datum]: readonly [string, Datum]): Assumption => {
    const { never, unless } = fieldsOf(datum, ['never', 'unless'], problems);
    if (listOf(never).length === 0)
      problems.error(datum.keyPlace, 'An assumption says what does not happen. Add "never: <robot>.<event>".');
    const what = 'event, timer or ending of a skill';
    const barred = listOf(never).flatMap((item) => parsed(item, (syntax) => named(syntax, happenings, what)) ?? []);
    return { name, never: barred, unless: situation(unless) };
  };
  const assumptionsIn = (datum: Datum | undefined) => mappingOf(datum, problems).map(assumption);
  const assumptions = assumptionsIn(fields.assumptions);
  const goals = mappingOf(fields.goals, problems).map(([name, datum]) => {
    const { reach, assuming, evenIf } = fieldsOf(datum, ['reach', 'assuming', 'evenIf'], problems);
    return { name, reach: situation(reach), assuming: assumptionsIn(assuming), evenIf: assumptionsIn(evenIf) };
  });
  return { invariants, assumptions, goals, home: situation(fields.home) };
}

function namesOf(tree: Task | undefined, tasks: ReadonlyMap<string, Task>) {
  const { nodes, machines, skills, states } = inventoryOf(tree, tasks);
  const received = nodes.flatMap(({ definition, inputs }) =>
    definition.name === 'receive' ? (inputs.event?.examples ?? []) : [],
  );
  const places = [
    ...states.map(idOfState),
    ...[...machines, ...skills].map(({ name }) => name),
    ...nodes.flatMap(({ name }) => name ?? []),
  ];
  const happenings = [
    ...states.flatMap(({ value }) => Object.keys(value.on ?? {})),
    ...states.flatMap(({ value }) => Object.keys(value.after ?? {}).map((delay) => `after.${delay}`)),
    ...nodes.flatMap(({ name }) => (name ? `after.${name}` : [])),
    ...skills.flatMap(({ name, emits }) => [`${name}.succeeds`, `${name}.fails`, ...emits]),
    ...received.map(String),
  ];
  return { places: [...new Set(places)].filter(Boolean), happenings: [...new Set(happenings)] };
}

function situationOf(syntax: Syntax, places: Vocabulary): Situation {
  if (syntax.kind !== 'apply') {
    const { robot, name } = named(syntax, places, 'state, skill, machine or named node');
    return (isIn) => isIn(robot, name);
  }
  if (!['and', 'or', 'not'].includes(syntax.name))
    throw new ExpressionError(`"${syntax.name}" has no meaning here. Use "and", "or" and "not".`, syntax.at);
  const [a, b] = syntax.args.map((arg) => situationOf(arg, places)) as [Situation, Situation];
  if (syntax.name === 'not') return (isIn) => !a(isIn);
  return syntax.name === 'and' ? (isIn) => a(isIn) && b(isIn) : (isIn) => a(isIn) || b(isIn);
}

/** Reads `robot.some.name`. */
function named(syntax: Syntax, vocabulary: Vocabulary, what: string): { robot: string; name: string } {
  const [first = '', ...rest] = stepsOf(syntax);
  const robot = matchName(first, vocabulary.keys());
  if (robot === undefined)
    throw new ExpressionError(`There is no robot "${first}". ${suggest(first, vocabulary.keys())}`, startOf(syntax));
  const [written, known] = [rest.join('.'), vocabulary.get(robot) ?? []];
  const name = matchName(written, known);
  if (name !== undefined) return { robot, name };
  throw new ExpressionError(`${robot} has no ${what} "${written}". ${suggest(written, known)}`, startOf(syntax));
}

const startOf = (syntax: Syntax): number => (syntax.kind === 'field' ? startOf(syntax.of) : syntax.at);

function stepsOf(syntax: Syntax): string[] {
  if (syntax.kind === 'name') return [syntax.name];
  if (syntax.kind === 'field' && syntax.field.kind === 'literal')
    return [...stepsOf(syntax.of), String(syntax.field.value)];
  throw new ExpressionError('Write a robot, a dot and a name, as in "mother.aligning".', syntax.at);
}
