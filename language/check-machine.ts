import { distance } from 'fastest-levenshtein';
import { refuseBlank } from '../core/files/blanks.ts';
import { Datum } from '../core/files/datum.ts';
import { fieldsOf, listOf, mappingOf, textOf } from '../core/files/fields.ts';
import type { Problems } from '../core/files/problem.ts';
import { fold, suggest } from '../core/values/names.ts';
import { isRecord } from '../core/values/plain-data.ts';
import {
  actionsOf,
  type Found,
  isFailureState,
  type StateConfig,
  statesOf,
  transitionsOf,
} from '../machines/state-graph.ts';

/** Keys that XState 4 and Stately's editor write, and that mean nothing at run time. */
const IGNORED = [
  '$schema',
  'version',
  'types',
  'schema',
  'schemas',
  'tsTypes',
  'predictableActionArguments',
  'preserveActionOrder',
];
const NOTES = ['description', 'meta'];
const STATE_KEYS = [
  'id',
  'type',
  'initial',
  'states',
  'on',
  'after',
  'always',
  'entry',
  'exit',
  'invoke',
  'onDone',
  'tags',
  'history',
  'target',
  'context',
  'output',
  ...NOTES,
];
const TRANSITION_KEYS = ['target', 'guard', 'cond', 'actions', 'reenter', 'internal', ...NOTES];
const INVOKE_KEYS = ['src', 'id', 'systemId', 'input', 'onDone', 'onError', 'onSnapshot', ...NOTES];
/** Blank, these would silently let a transition through, or make a failure a success. */
const NEVER_BLANK = ['guard', 'cond', 'tags'];
const TYPES = ['atomic', 'compound', 'parallel', 'final', 'history'];

/** Stands in for a name that is not text, so that the mistake is reported once. */
const UNREADABLE_NAME = '(unreadable)';

type Tidy = (datum: Datum) => Datum;

/** Gives keys their proper spelling, and reports unknown ones: XState would pass over them in silence. */
export function tidyMachine(machine: Datum, problems: Problems): Datum {
  const rebuilt = (datum: Datum, entries: [string, Datum][]): Datum =>
    Datum.of(new Map(entries), datum.place, datum.keyPlace);
  const each =
    (tidy: Tidy): Tidy =>
    (datum) =>
      rebuilt(
        datum,
        mappingOf(datum, problems).map(([key, part]) => [key, tidy(part)]),
      );
  const some =
    (tidy: Tidy): Tidy =>
    (datum) =>
      Array.isArray(datum.value) ? Datum.of(datum.items().map(tidy), datum.place, datum.keyPlace) : tidy(datum);
  const keyed =
    (keys: readonly string[]): Tidy =>
    (datum) => {
      const fields = Object.entries(fieldsOf(datum, keys, problems)) as [string, Datum][];
      for (const [key, part] of fields) if (NEVER_BLANK.includes(key)) refuseBlank(key, part, problems);
      const kept = fields.filter(([key, part]) => !part.isEmpty && !IGNORED.includes(key));
      // XState 4 calls a guard `cond`.
      return rebuilt(
        datum,
        kept.map(([key, part]) => [key === 'cond' ? 'guard' : key, tidiers[key]?.(part) ?? part]),
      );
    };
  const named: Tidy = (datum) => {
    const name = textOf(datum, 'a name', problems);
    return name === undefined ? new Datum(UNREADABLE_NAME, datum.place, undefined, datum.keyPlace) : datum;
  };
  /** An action or a guard: a name, or a `type` with `params`. */
  const typed: Tidy = (datum) => {
    if (!isRecord(datum.value)) return named(datum);
    const type = datum.at('type');
    if (type.isEmpty) problems.error(datum.place, 'An action or a guard needs a name. Add "type".');
    return rebuilt(datum, [
      ...datum.entries(),
      ['type', type.isEmpty ? new Datum(UNREADABLE_NAME, datum.place) : named(type)],
    ]);
  };
  const transitions = some((datum) => (typeof datum.value === 'string' ? datum : keyed(TRANSITION_KEYS)(datum)));
  const tidiers: Readonly<Record<string, Tidy>> = {
    states: each(keyed(STATE_KEYS)),
    on: each(transitions),
    after: each(transitions),
    always: transitions,
    onDone: transitions,
    onError: transitions,
    onSnapshot: transitions,
    invoke: some(keyed(INVOKE_KEYS)),
    id: named,
    type: named,
    target: some(named),
    initial: (datum) => (isRecord(datum.value) ? keyed(TRANSITION_KEYS)(datum) : named(datum)),
    guard: typed,
    cond: typed,
    entry: some(typed),
    exit: some(typed),
    actions: some(typed),
  };
  return keyed([...STATE_KEYS, ...IGNORED])(machine);
}

/** The name of each guard. */
export const guardsOf = (machine: Datum): Datum[] =>
  statesOf(machine.value as StateConfig)
    .flatMap(transitionsOf)
    .map(({ path }) => machine.at(...path, 'guard'))
    .filter((guard) => !guard.isEmpty)
    .map((guard) => (isRecord(guard.value) ? guard.at('type') : guard));

type Known = Record<'guards' | 'actions' | 'delays', Record<string, unknown>>;

/** Reports what is wrong with a tidied machine. Returns whether its graph holds together. */
export function checkMachine(machine: Datum, known: Known, problems: Problems, lenient: boolean): boolean {
  const states = statesOf(machine.value as StateConfig);
  const lacking = (kind: keyof Known, name: unknown, { place }: Pick<Datum, 'place'>, isGrave: boolean): void => {
    if (name === UNREADABLE_NAME || Object.hasOwn(known[kind], String(name))) return;
    const help = suggest(String(name), [...Object.keys(known[kind]), ...(kind === 'actions' ? ['send', 'reply'] : [])]);
    const fix = help.startsWith('Did') ? help : `Export it in "${kind}" from a file under "use".`;
    const message = `The ${kind.slice(0, -1)} "${name}" has no implementation${isGrave ? '' : ', so it does nothing'}. ${fix}`;
    problems.add({ ...place, severity: isGrave && !lenient ? 'error' : 'warning', message });
  };
  for (const guard of guardsOf(machine)) lacking('guards', guard.value, guard, true);
  for (const state of states) {
    if (state.value.type === 'final') checkTags(listOf(machine.at(...state.path, 'tags')), problems);
    const parent =
      state.path.length > (machine.at('type').value === 'parallel' ? 4 : 2)
        ? machine.at(...state.path.slice(0, -2))
        : undefined;
    if (parent && isFailureState({ type: String(state.value.type), tags: [state.value.tags ?? []].flat().map(String) }))
      checkNestedFailure(parent, machine.at(...state.path, 'tags'), problems);
    for (const [delay, { keyPlace }] of machine.at(...state.path, 'after').entries())
      if (Number.isNaN(Number(delay))) lacking('delays', delay, { place: keyPlace }, true);
    for (const { value, path } of actionsOf(state)) {
      if (value.type === 'send') checkSend(machine.at(...path), problems);
      else if (value.type === 'reply') checkReply(machine.at(...path), problems);
      else lacking('actions', value.type, machine.at(...path), false);
    }
    for (const invocation of listOf(machine.at(...state.path, 'invoke')))
      if (typeof invocation.at('src').value !== 'string')
        problems.error(invocation.place, 'This "invoke" names nothing. Add "src", with the name of a skill.');
  }
  return checkGraph(machine, states, problems);
}

/** XState leaves a state that has reached any final state by `onDone`, whatever the tag. */
function checkNestedFailure(parent: Datum, tags: Datum, problems: Problems): void {
  if (listOf(parent.at('onDone')).some((transition) => !transition.at('guard').isEmpty)) return;
  const fix = 'Target a top-level final state with this tag instead, as in "#failed".';
  problems.warn(tags.place, `This state ends only the state around it, and the machine may still succeed. ${fix}`);
}

/** A slip here would turn a failure into a success. */
function checkTags(tags: readonly Datum[], problems: Problems): void {
  if (isFailureState({ type: 'final', tags: tags.map(({ value }) => String(value)) })) return;
  for (const { value, place } of tags)
    if (distance(fold(String(value)), 'failure') <= 2)
      problems.error(place, `The tag "${value}" would make this state a success. Did you mean "failure"?`);
}

function checkSend(action: Datum, problems: Problems): void {
  const { to, event } = fieldsOf(action.at('params'), ['to', 'event', 'data', 'confirmed'], problems, 'param');
  const isNamed = (key: string): boolean => Boolean(action.at('params', key).value);
  if (typeof to?.value !== 'string' || typeof event?.value !== 'string' || !isNamed('to') || !isNamed('event'))
    problems.error(action.place, 'A "send" needs a robot and an event. Add "params: { to: ..., event: ... }".');
}

function checkReply(action: Datum, problems: Problems): void {
  fieldsOf(action.at('params'), ['event', 'data'], problems, 'param');
  if (!action.at('params', 'event').value)
    problems.error(action.place, 'A "reply" needs the name of the request. Add "params: { event: ... }".');
}

function checkGraph(machine: Datum, states: readonly Found<StateConfig>[], problems: Problems): boolean {
  const byPath = new Map(states.map((state) => [JSON.stringify(state.path), state]));
  const at = (path: readonly unknown[]): Found<StateConfig> | undefined => byPath.get(JSON.stringify(path));
  const ids = new Map(states.flatMap((state) => (state.value.id ? [[String(state.value.id), state] as const] : [])));
  const entered = new Set<Found<StateConfig> | undefined>([states[0]]);
  let isSound = true;
  const refuse = ({ place, value }: Partial<Datum> & Pick<Datum, 'place'>, message: string): void => {
    if (value !== UNREADABLE_NAME) problems.error(place, message);
    isSound = false;
  };
  const enter = (from: Found<StateConfig> | undefined, steps: readonly string[], target: Datum): void => {
    const [step, ...rest] = steps;
    entered.add(from);
    if (step === undefined) return;
    const next = from && at([...from.path, 'states', step]);
    if (next) enter(next, rest, target);
    else refuse(target, `There is no state "${step}" here. ${suggest(step, Object.keys(from?.value.states ?? {}))}`);
  };
  const follow = (source: Found<StateConfig>, target: Datum): void => {
    const [first = '', ...rest] = String(target.value)
      .split(/(?<!\\)\./)
      .map((step) => step.replaceAll('\\.', '.'));
    if (first === '') enter(source, rest, target);
    else if (!first.startsWith('#'))
      enter(source.path.length > 0 ? at(source.path.slice(0, -2)) : undefined, [first, ...rest], target);
    else if (ids.has(first.slice(1))) enter(ids.get(first.slice(1)), rest, target);
    else refuse(target, `No state has the id "${first.slice(1)}". ${suggest(first.slice(1), ids.keys())}`);
  };

  for (const state of states) {
    const datum = machine.at(...state.path);
    const { type = 'compound', initial, states: nested = {} } = state.value;
    const targetsOf = (transition: Datum): Datum[] =>
      listOf(isRecord(transition.value) ? transition.at('target') : transition);
    if (!TYPES.includes(type)) refuse(datum.at('type'), `Unknown type "${type}". ${suggest(String(type), TYPES)}`);
    if (type === 'parallel') for (const key of Object.keys(nested)) enter(state, [key], datum);
    else if (initial) for (const target of targetsOf(datum.at('initial'))) enter(state, [String(target.value)], target);
    else if (Object.keys(nested).length > 0)
      refuse({ place: datum.keyPlace }, `It does not say where to start. Add "initial: ${Object.keys(nested)[0]}".`);
    for (const target of listOf(datum.at('target'))) follow(state, target);
    for (const { path } of transitionsOf(state))
      for (const target of targetsOf(machine.at(...path))) follow(state, target);
  }
  const unreached = states.filter(
    (state) => !entered.has(state) && !states.some((inner) => entered.has(inner) && isWithin(inner, state)),
  );
  for (const { path } of isSound ? unreached : [])
    problems.warn(
      machine.at(...path).keyPlace,
      `Nothing leads to the state "${path.at(-1)}". Add a transition, or remove it.`,
    );
  return isSound;
}

const isWithin = (inner: Found<unknown>, outer: Found<unknown>): boolean =>
  outer.path.every((step, index) => inner.path[index] === step);
