import type { Data } from '../../../core/kernel/task.ts';
import { isRecord, mapValues, orNothing } from '../../../core/values/plain-data.ts';
import { parsePort } from '../../../core/values/ports.ts';
import { kindOf } from '../../../core/values/quantities.ts';
import { taskOf } from '../../../language/inventory.ts';
import { type Binding, type EvaluationContext, fixedValue } from '../../../trees/binding.ts';
import type { Blackboard, Entry } from '../../../trees/blackboard.ts';
import type { Blueprint } from '../../../trees/blueprint.ts';
import { type Answered, comparisonIn } from '../data/comparisons.ts';
import { commonTo, largeSamples } from '../data/samples.ts';
import { derivedFrom, isUnknown, keyOf, leastOf, UNKNOWN, unknownsIn } from '../data/unknown.ts';
import type { Environment } from './environment.ts';
import { addFact, factsOf } from './live-tree.ts';
import { SOME_TIME } from './manual-clock.ts';
import type { Notes } from './notes.ts';

export interface TreeWatch {
  readonly notes: Notes;
  readonly environment: Environment;
  /** Whether an expression reads that name from the robot's devices and services. */
  isSensor(name: string): boolean;
  /** Whether a saved state is being put back, whose tasks have their inputs already. */
  isResuming(): boolean;
}

/** What one evaluation of a binding cannot know. */
interface Gaps {
  /** The names of sensors, and `time`. They can change at any moment. */
  readonly sensed: readonly string[];
  /** The keys that hold unknown values, and those values. */
  readonly stored: readonly string[];
  readonly unknowns: readonly string[];
}

/** An assignment in a script of BehaviorTree.CPP's. */
const ASSIGNED = /([\w@]+)\s*[:+*/-]?=(?!=)/g;

/** The same binding, but where it reads a sensor or an unknown value, the search decides what comes of that. */
export function watchBinding(node: Blueprint, port: string, binding: Binding, watch: TreeWatch): Binding {
  if (binding.fixed) return binding;
  const { notes } = watch;
  const { name: type, inputs } = node.definition;
  const isTask = Boolean(taskOf(node));
  const assigned =
    binding.writes && type !== 'set' ? [...binding.text.matchAll(ASSIGNED)].map(([, key = '']) => key) : [];

  const evaluate = (around: EvaluationContext): unknown => {
    const gaps = gapsOf(binding, around.blackboard, watch);
    const { sensed, stored, unknowns } = gaps;
    if (sensed.length + stored.length === 0) return binding.evaluate(around);
    if (isTask || node.scope || (['send', 'reply'].includes(type) && port === 'data'))
      return carried(binding, around, gaps);
    if (type === 'set') return valuesToSet(binding, around, gaps);
    for (const key of assigned) around.blackboard.set(key, derivedFrom(unknowns));
    if (assigned.length > 0) return true;

    notes.widening.decideBy(unknowns);
    const schema = inputs[port];
    if (type === 'switch')
      return decide(binding, around, gaps, [...(fixedValue(node.inputs.cases) as []), 'any other'], notes);
    if (schema && kindOf(schema) === 'duration') return SOME_TIME;
    if (!schema || parsePort(schema, true).ok) return decide(binding, around, gaps, [true, false], notes);
    notes.cut(`"${binding.text}" in a ${type} node reads data that it cannot bound`);
    return UNKNOWN;
  };

  const widened = (around: EvaluationContext): unknown => {
    if (isTask && watch.isResuming()) return UNKNOWN;
    const value = evaluate(around);
    for (const key of assigned) {
      const entry = around.blackboard.find(key);
      if (entry) entry.value = notes.widening.write(key, entry.value);
    }
    return type === 'set' && isRecord(value) ? mapValues(value, (item, key) => notes.widening.write(key, item)) : value;
  };
  return { ...binding, evaluate: widened };
}

function gapsOf({ reads }: Binding, blackboard: Blackboard, { isSensor }: TreeWatch): Gaps {
  const [sensed, stored, unknowns]: [string[], string[], string[]] = [[], [], []];
  for (const { name, field } of reads) {
    const value = blackboard.get(name);
    if (value === undefined && (name === 'time' || isSensor(name))) sensed.push(name);
    const found = unknownsIn(field === undefined || isUnknown(value) ? value : (value as Data | undefined)?.[field]);
    if (found.length > 0) stored.push(name);
    unknowns.push(...found);
  }
  return { sensed, stored, unknowns };
}

/** If all that it does not know is one large counter: what it gives for samples of that. */
function resultsIfLarge(binding: Binding, around: EvaluationContext, { sensed, stored, unknowns }: Gaps): unknown[] {
  const least = leastOf(unknowns);
  const entry = around.blackboard.find(stored[0] ?? '');
  if (least === undefined || sensed.length > 0 || new Set(stored).size > 1 || !isUnknown(entry?.value)) return [];
  const others = binding.reads.map(({ name }) => around.blackboard.get(name));
  const results = largeSamples(least, binding.text + keyOf(others)).map((sample) => {
    (entry as Entry).value = sample;
    return orNothing(() => binding.evaluate(around));
  });
  (entry as Entry).value = unknowns[0];
  return results;
}

/** Data that is only handed on. A plain key's value keeps its known parts. */
function carried(binding: Binding, around: EvaluationContext, gaps: Gaps): unknown {
  const [{ name = '', field } = {}] = binding.reads;
  const isPlainKey = gaps.sensed.length === 0 && !field && [`$${name}`, `{${name}}`].includes(binding.text);
  if (isPlainKey) return around.blackboard.get(name);
  return isRecord(binding.written) ? byKey(binding, around, gaps) : derivedFrom(gaps.unknowns);
}

function valuesToSet(binding: Binding, around: EvaluationContext, gaps: Gaps): unknown {
  const results = resultsIfLarge(binding, around, gaps);
  return results.length > 0 && results.every(isRecord)
    ? commonTo(results, gaps.unknowns)
    : byKey(binding, around, gaps);
}

/** For a table of values. Those that are written without any of the unknown names are worked out. */
function byKey(binding: Binding, { blackboard }: EvaluationContext, gaps: Gaps): Data {
  const names = [...gaps.sensed, ...gaps.stored];
  const written = isRecord(binding.written) ? binding.written : {};
  const fields = binding.reads.flatMap(({ field }) => (field ? [[field, 1]] : []));
  const [known] = [1, Object.fromEntries(fields), true].flatMap((sample) => {
    const around = { blackboard, lookUp: (name: string) => (names.includes(name) ? sample : blackboard.get(name)) };
    return orNothing(() => [binding.evaluate(around) as Data]) ?? [];
  });
  const readsGap = (text: string): boolean =>
    text.includes('$') && names.some((name) => wordsOf(text).includes(wordsOf(name)));
  const knownPart = (source: unknown, value: unknown): unknown => {
    if (isRecord(source) && isRecord(value)) return mapValues(source, (part, key) => knownPart(part, value[key]));
    return known && source !== undefined && !readsGap(JSON.stringify(source)) ? value : derivedFrom(gaps.unknowns);
  };
  const keys = binding.writes ?? Object.keys(written);
  return Object.fromEntries(keys.map((key) => [key, knownPart(written[key], known?.[key])]));
}

/** With a space on each side of each word, so that `t` is not found in `tries`. */
const wordsOf = (text: string): string => ` ${text.replace(/(\\.|[^\p{L}\d_])+/gu, ' ').trim()} `;

/** A sensor may give another answer at the next step. Stored data gives the same one until it is written again. */
function decide(
  binding: Binding,
  around: EvaluationContext,
  gaps: Gaps,
  answers: readonly unknown[],
  notes: Notes,
): unknown {
  const [large, ...others] = new Set(resultsIfLarge(binding, around, gaps));
  if (large !== undefined && others.length === 0) return large;
  const { blackboard } = around;
  const question = `"${binding.text}"`;
  const how = answers[0] === true ? 'true or false' : 'any of its cases';
  const agreeingWith = (given: readonly (readonly [question: string, answer: unknown])[]): readonly unknown[] => {
    const earlier = given.map(
      ([asked, answer]): Answered => [
        typeof answer === 'boolean' ? comparisonIn(asked.slice(1, -1)) : undefined,
        answer,
      ],
    );
    return answers[0] === true ? notes.answersTo(comparisonIn(binding.text), earlier) : answers;
  };
  if (gaps.sensed.length > 0) {
    notes.assume(`${question} may become ${how} at any time`);
    if (notes.asked.has(question)) return notes.choose(question, answers);
    return notes.choose(question, agreeingWith([...notes.asked].map(([asked, { answer }]) => [asked, answer])));
  }
  notes.assume(`${question} reads data from outside, and may be ${how}`);
  const values = keyOf(binding.reads.map(({ name }) => blackboard.get(name)));
  const entries = gaps.stored.map((key) => blackboard.entry(key));
  const given = Object.entries(factsOf(entries[0] as Entry) ?? {})
    .filter(([fact, answer]) => fact.endsWith(values) && entries.every((entry) => factsOf(entry)?.[fact] === answer))
    .map(([fact, answer]) => [fact.slice(0, -values.length), answer] as const);
  const same = given.find(([asked]) => asked === question);
  if (same) return same[1];
  const answer = notes.chooseAnew(question, agreeingWith(given));
  for (const entry of entries) addFact(entry, question + values, answer);
  return answer;
}
