import { refuseBlank } from '../core/files/blanks.ts';
import type { Datum } from '../core/files/datum.ts';
import { fieldsOf, listOf, mappingOf, textOf } from '../core/files/fields.ts';
import type { Task } from '../core/kernel/task.ts';
import { parsePort, show } from '../core/values/ports.ts';
import { duration } from '../core/values/quantities.ts';
import { idOfState } from '../machines/state-graph.ts';
import { UNSETTLED } from '../trees/expression/compile.ts';
import { parseExpression, type Syntax } from '../trees/expression/parse.ts';
import { ExpressionError } from '../trees/expression/tokens.ts';
import { fillParams } from '../trees/formats/yaml/bind.ts';
import type { Context } from '../trees/formats/yaml/context.ts';
import { inventoryOf } from './inventory.ts';
import { named, type Reading, type Situation, situationOf } from './situation.ts';
import { type Variable, variablesOf } from './variables.ts';

export type { Situation };

export interface Invariant {
  readonly name: string;
  readonly holds: Situation;
}

/** Whenever one thing holds, another does too, then or later. */
export interface LeadsTo {
  readonly name: string;
  readonly whenever: Situation;
  readonly eventually: Situation;
  /** At most so many seconds later. */
  readonly within: number | undefined;
}

/** One thing never comes until another has held, then or earlier. */
export interface Precedence {
  readonly name: string;
  readonly never: Situation;
  readonly before: Situation;
  /** At most so many seconds earlier. */
  readonly within: number | undefined;
}

export type Rule = LeadsTo | Precedence;
/** What `verify` proves, and a run is held to. */
export type Property = Invariant | Rule;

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

/** What a mission says of its team. */
export interface Claims {
  readonly invariants: readonly Invariant[];
  readonly rules: readonly Rule[];
  readonly assumptions: readonly Assumption[];
  readonly goals: readonly Goal[];
  readonly home: Situation | undefined;
}

export const CLAIM_KEYS = ['invariants', 'rules', 'assumptions', 'goals', 'home'] as const;
const RULE_KEYS = ['whenever', 'eventually', 'never', 'before', 'within'] as const;

const conditionsOf = (property: Property): Situation[] => {
  if ('holds' in property) return [property.holds];
  return 'eventually' in property ? [property.whenever, property.eventually] : [property.never, property.before];
};

export const readingsOf = (property: Property): Reading[] => conditionsOf(property).flatMap(({ reads }) => reads);

/** Every condition of the claims. */
export function situationsOf({ invariants, rules, assumptions, goals, home }: Claims): Situation[] {
  const all = [...assumptions, ...goals.flatMap(({ assuming, evenIf }) => [...assuming, ...evenIf])];
  const optional = [home, ...all.map(({ unless }) => unless), ...goals.map(({ reach }) => reach)];
  return [...[...invariants, ...rules].flatMap(conditionsOf), ...optional.filter((one) => one !== undefined)];
}

/** The variables of one robot that the claims read. */
export const variablesRead = (claims: Claims | undefined, robot: string): Variable[] =>
  (claims ? situationsOf(claims) : [])
    .flatMap(({ reads }) => reads)
    .flatMap((reading) => (reading.robot === robot && reading.variable) || []);

type Fields = Partial<Record<keyof Claims, Datum>>;
type Robots = readonly { readonly name: string; readonly tree: Task | undefined }[];

/** Reads a mission's claims, and checks each name in them against the robots. */
export function readClaims(
  fields: Fields,
  robots: Robots,
  tasks: ReadonlyMap<string, Task>,
  context: Context,
  hasStubs: boolean,
): Claims | undefined {
  const { problems, params } = context;
  // After another mistake a robot's names may be missing, and each claim would be blamed for it.
  if (!CLAIM_KEYS.some((key) => fields[key]) || problems.hasErrors) return undefined;
  const names = robots.map(({ name, tree }) => ({ name, ...namesOf(tree, tasks) }));
  const vocabulary = { robots: new Map(names.map((robot) => [robot.name, robot])), params };
  const happenings = new Map(names.map(({ name, happenings }) => [name, happenings]));

  const parsed = <Result>(
    datum: Datum | undefined,
    build: (syntax: Syntax, text: string) => Result,
  ): Result | undefined => {
    const text = textOf(datum, 'names such as "mother.aligning"', problems);
    if (!datum || text === undefined) return undefined;
    try {
      return build(parseExpression(text), text);
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      const place = { ...datum.place, column: datum.place.column + error.at };
      const message = `Cannot work out ${show(text)}. ${error.message}`;
      // A stub has none of the states and keys of what it stands in for.
      if (hasStubs) problems.warn(place, `This is not monitored in a run with stubs. ${message}`);
      else problems.error(place, message);
      return undefined;
    }
  };
  const situation = (datum: Datum | undefined, whileUnset = false) =>
    parsed(datum, (syntax, text) => situationOf(text, syntax, vocabulary, whileUnset));

  const invariants = mappingOf(fields.invariants, problems).flatMap(([name, datum]) => {
    const holds = situation(datum, true);
    return holds ? [{ name, holds }] : [];
  });
  const rules = mappingOf(fields.rules, problems).flatMap(([name, datum]): Rule[] => {
    const given = fieldsOf(datum, RULE_KEYS, problems);
    const within = given.within && secondsIn(given.within, context);
    const [whenever, eventually] = [situation(given.whenever), situation(given.eventually)];
    const [never, before] = [situation(given.never), situation(given.before)];
    const form = RULE_KEYS.filter((key) => key !== 'within' && given[key]).join(' ');
    if (form === 'whenever eventually') return whenever && eventually ? [{ name, whenever, eventually, within }] : [];
    if (form === 'never before') return never && before ? [{ name, never, before, within }] : [];
    const fix =
      form === 'never' ? 'What must never hold at all belongs under "invariants", with "not".' : 'Give it one pair.';
    problems.error(datum.keyPlace, `A rule has "whenever" and "eventually", or else "never" and "before". ${fix}`);
    return [];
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
  return { invariants, rules, assumptions, goals, home: situation(fields.home) };
}

function secondsIn(datum: Datum, context: Context): number | undefined {
  refuseBlank('within', datum, context.problems);
  const { value } = fillParams(datum, context);
  if (datum.isEmpty || value === UNSETTLED) return undefined;
  const parsed = parsePort(duration, value);
  if (!parsed.ok) context.problems.error(datum.place, `Bad "within". ${parsed.why}`);
  return parsed.ok ? Number(parsed.value) : undefined;
}

function namesOf(tree: Task | undefined, tasks: ReadonlyMap<string, Task>) {
  const inventory = inventoryOf(tree, tasks);
  const { nodes, machines, skills, states } = inventory;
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
  return {
    places: [...new Set(places)].filter(Boolean),
    happenings: [...new Set(happenings)],
    variables: variablesOf(tree, inventory),
  };
}
