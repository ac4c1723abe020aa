import { assign, cancel, emit, raise, sendParent, sendTo, spawnChild, stopChild } from 'xstate';
import type { Data } from '../../../core/kernel/task.ts';
import { isRecord, mapValues } from '../../../core/values/plain-data.ts';
import { mentionsOf } from '../../paths/mentions.ts';
import { type Answered, type Comparison, comparisonIn } from '../data/comparisons.ts';
import { commonTo } from '../data/samples.ts';
import { type Args, isOpenTable, type Plain, type Source, tryOut } from '../data/trial.ts';
import { derivedFrom, isUnknown, keyOf, leastOf, UNKNOWN, unknownsIn } from '../data/unknown.ts';
import { SOME_TIME } from './manual-clock.ts';
import type { Notes } from './notes.ts';

/** A guard, an assigner or any other function in a machine. */
export type Code = (args: never, params?: unknown) => unknown;
type Spawn = (src: unknown, options?: unknown) => unknown;

const CREATORS = { assign, cancel, emit, raise, sendParent, sendTo, spawnChild, stopChild };

const constantsByCode = new WeakMap<Code, readonly unknown[]>();

const sourceOf = (code: Code, text = String(code)): Source => ({
  text,
  constants() {
    if (!constantsByCode.has(code)) constantsByCode.set(code, mentionsOf(code, {}).constants);
    return constantsByCode.get(code) as readonly unknown[];
  },
});

/** Whether two functions do the same, as two that one factory has made may not. */
export const isSameCode = (a: Code, b: Code): boolean =>
  a === b || (String(a) === String(b) && keyOf(sourceOf(a).constants()) === keyOf(sourceOf(b).constants()));

/** The body of a guard such as `({ context }) => context.x > 5`. */
const SHORT_GUARD = /^\(\{\s*(?:(?:context|event),?\s*)+\}\)\s*=>\s*(!?(?:context|event)\..*)$/;

function comparisonOf({ text, constants }: Source): Comparison | undefined {
  const body = SHORT_GUARD.exec(text)?.[1];
  return body === undefined ? comparisonIn(text) : comparisonIn(body, keyOf(constants()));
}

/** Runs the functions of one machine on data that is partly unknown. */
export class CodeWatch {
  readonly #machine: string;
  readonly #notes: Notes;
  readonly #watchActor: (src: unknown) => unknown;
  /** By question, for the guards that have read unknown data. */
  readonly #comparisons = new Map<string, Comparison | undefined>();
  /** The answers that hold for as long as the event and the context are these. */
  #answers = { event: {}, context: {}, given: new Map<string, boolean>() };

  constructor(machine: string, notes: Notes, watchActor: (src: unknown) => unknown) {
    this.#machine = machine;
    this.#notes = notes;
    this.#watchActor = watchActor;
  }

  /** One that reads unknown data goes both ways, but keeps to its answer while the context stays as it is. */
  guard(code: Code, label: string, question: string): Code {
    const source = /[<>=]/.test(label) ? { text: label, constants: () => [] } : sourceOf(code);
    return (args: Args, params) => {
      const notes = this.#notes;
      const { reads, readsFresh, results } = this.#try(code, args, params, source);
      const [only, ...others] = reads.length === 0 || leastOf(reads) ? new Set(results().map(Boolean)) : [];
      if (only !== undefined && others.length === 0) return only;
      notes.widening.decideBy(reads);
      notes.assume(`the guard "${label}" of ${this.#machine} reads data from outside, and may be true or false`);
      const asked = params === undefined ? question : `${question} of ${keyOf(params)}`;
      if (!this.#comparisons.has(asked)) this.#comparisons.set(asked, comparisonOf(source));
      const isOfContext = !readsFresh && !/\bevent\b/.test(source.text);
      const answer = this.either(asked, args, isOfContext ? notes.facts[asked] : undefined);
      if (isOfContext) notes.facts = { ...notes.facts, [asked]: answer };
      return answer;
    };
  }

  /** XState may ask one guard twice about one event. */
  either(question: string, { event, context }: Args, known?: boolean): boolean {
    if (this.#answers.event !== event || this.#answers.context !== context)
      this.#answers = { event, context, given: new Map() };
    const { given } = this.#answers;
    if (given.has(question)) return given.get(question) as boolean;
    const notes = this.#notes;
    const earlier = [...Object.entries(notes.facts), ...given].map(
      ([asked, answer]): Answered => [this.#comparisons.get(asked), answer],
    );
    const answers = known === undefined ? notes.answersTo(this.#comparisons.get(question), earlier) : [known];
    given.set(question, notes.chooseAnew(question, answers));
    return given.get(question) as boolean;
  }

  /** Its result is unknown if it reads anything unknown. */
  value(code: Code): Code {
    return (args: Args, params) => {
      const { reads, results } = this.#try(code, args, params);
      return reads.length === 0 || leastOf(reads) ? commonTo(results(), reads) : derivedFrom(reads);
    };
  }

  /** For one that gives a table. The parts that come out the same for all samples of the unknown data are known. */
  table(code: Code): Code {
    const sampled = this.#sampled(code);
    return (args, params) => {
      const table = sampled(args, params);
      if (!isOpenTable(table)) return table;
      return Object.fromEntries(Object.entries(table as Data).filter(([key]) => !key.includes(UNKNOWN)));
    };
  }

  /** The same, but the table is open if unknown data gives its keys. */
  #sampled(code: Code): Code {
    return (args: Args, params) => {
      const { reads, results } = this.#try(code, args, params);
      const all = results();
      if (reads.length === 0 || leastOf(reads)) return commonTo(all, reads);
      const tables = all.filter(isRecord);
      if (tables.length === 0) return derivedFrom(reads);
      this.#assumeSampled();
      // No sample is likely to pass a test for one secret value, so a truth value that is worked out stays unknown.
      const isTested = (key: string): boolean =>
        new RegExp(`\\b${key.replace(/\W/g, '.')}\\b(?!\\W*(true|false))`).test(String(code));
      const common = { ...(commonTo(tables, reads) as Data), ...(all.some(isUnknown) && { [UNKNOWN]: UNKNOWN }) };
      return mapValues(common, (item, key) => (typeof item === 'boolean' && isTested(key) ? derivedFrom(reads) : item));
    };
  }

  /** In milliseconds. */
  delay(code: Code): Code {
    return (args: Args, params) => {
      const { reads, results } = this.#try(code, args, params);
      this.#notes.widening.decideBy(reads);
      return reads.length === 0 ? results()[0] : SOME_TIME * 1000;
    };
  }

  /** For an action that must know its result. */
  exact(code: Code, what: string): Code {
    return (args: Args, params) => {
      const { reads, results } = this.#try(code, args, params);
      this.#notes.widening.decideBy(reads);
      if (reads.length > 0) this.#notes.cut(`in ${this.#machine}, ${what} is data that it cannot bound`);
      return reads.length === 0 ? results()[0] : undefined;
    };
  }

  assigner(assignment: Code | Data): Code {
    const each = isRecord(assignment)
      ? mapValues(assignment, (item) => (typeof item === 'function' ? this.value(item as Code) : () => item))
      : undefined;
    const whole = typeof assignment === 'function' ? this.#sampled(assignment as Code) : () => assignment;
    return (args: Args, params) => {
      const given = each ? mapValues(each, (code) => code(args as never, params)) : whole(args as never, params);
      const mayWriteAny = isUnknown(given) || isOpenTable(given);
      // No data from outside is an actor.
      const anyOf = (value: unknown): unknown => (Object(value).sessionId ? value : derivedFrom(unknownsIn(given)));
      const changes = mayWriteAny ? mapValues(args.context, anyOf) : Object(given);
      this.#notes.facts = {};
      return mapValues(changes, (value, key) => this.#notes.widening.write(`${this.#machine}.${key}`, value));
    };
  }

  /** For the function of an `enqueueActions`. Where samples of unknown data give different actions, each list is tried. */
  collector(collect: Code, watchAction: (action: unknown) => unknown, watchGuard: (guard: unknown) => unknown): Code {
    return (args: Args & { enqueue(action: unknown): void; check(guard: unknown): boolean }, params) => {
      const record = (given: object, inner: unknown): unknown[][] => {
        const calls: unknown[][] = [];
        const recorders = mapValues(
          CREATORS,
          (_, name) =>
            (...all: unknown[]) =>
              calls.push([name, ...all]),
        );
        const enqueue = Object.assign((action: unknown) => calls.push(['', action]), recorders);
        collect({ ...given, enqueue, check: (guard: unknown) => args.check(watchGuard(guard)) } as never, inner);
        return calls;
      };
      const { reads, results } = this.#try(record as Code, args, params, sourceOf(collect));
      const lists = new Map<string, unknown[]>();
      for (const calls of results() as unknown[][][]) {
        const shape = calls.map(
          ([name, what]) => `${name} ${Object(what).type ?? (isRecord(what) ? Object.keys(what) : what)}`,
        );
        lists.set(shape.join(), [...(lists.get(shape.join()) ?? []), calls]);
      }
      if (reads.length > 0) this.#assumeSampled();
      if (lists.size !== 1) this.#notes.widening.decideBy(reads);
      if (lists.size === 0)
        return this.#notes.cut(`in ${this.#machine}, enqueueActions reads data that it cannot bound`);
      const numbers = [...lists.keys()].map((_, index) => index + 1);
      const number =
        lists.size > 1 ? this.#notes.chooseAnew(`the way through enqueueActions in ${this.#machine}`, numbers) : 1;
      const calls = commonTo([...lists.values()][number - 1] ?? [], reads) as [
        keyof typeof CREATORS | '',
        ...never[],
      ][];
      for (const [name, ...all] of calls)
        args.enqueue(watchAction(name ? (CREATORS[name] as Code)(...(all as [never])) : all[0]));
    };
  }

  #assumeSampled(): void {
    this.#notes.assume(`the actions of ${this.#machine} treat data from outside as they treat a few samples of it`);
  }

  #try(code: Code, args: Args & { spawn?: Spawn }, params: unknown, source = sourceOf(code)) {
    // However often it is tried, it spawns each actor once.
    const spawned: unknown[] = [];
    const run = ({ params: given, ...rest }: Args, plain: Plain): unknown => {
      let count = 0;
      const spawn: Spawn = (src, options) => {
        spawned[count] ??= args.spawn?.(this.#watchActor(src), plain(options));
        return spawned[count++];
      };
      return code({ ...rest, ...(args.spawn && { spawn }) } as never, given);
    };
    // A skill that is not defined here has no outputs that could be named.
    const { event = {}, context = {} } = args;
    const isBlank = isRecord(event.output) && Object.keys(event.output).length === 0;
    return tryOut(run, { ...args, context, event: isBlank ? { ...event, output: UNKNOWN } : event, params }, source);
  }
}
