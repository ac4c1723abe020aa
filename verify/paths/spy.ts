import { types } from 'node:util';
import { type AnyEventObject, type AnyStateMachine, type AnyTransitionDefinition, and } from 'xstate';
import type { Data } from '../../core/kernel/task.ts';
import { isRecord } from '../../core/values/plain-data.ts';
import { actionsOf, type StateConfig, statesOf } from '../../machines/state-graph.ts';
import type { Field, Read } from './fields.ts';
import { type Mentions, mentionsOf, mentionsOfAction } from './mentions.ts';

/** One answer of a guard. */
export interface Decision {
  readonly transition: AnyTransitionDefinition;
  readonly holds: boolean;
  readonly context: Data;
  /** What it looked at, in order. Since `and` and `or` stop early, this tells which of its conditions decided. */
  readonly looks: readonly (readonly [name: string, value: unknown])[];
}

interface Seen {
  readonly reads: Read[];
  readonly decisions: Decision[];
}

/** The parts of a stimulus that an event has under the same name. Any other field of an event is one of its data. */
const PARTS = ['from', 'data', 'output', 'error', 'snapshot'];
/** Names of JavaScript's own methods that are likelier to be fields. */
const NOUNS = ['at', 'link', 'keys', 'values', 'entries', 'search', 'repeat', 'fixed'];
const isMethod = (key: string): boolean =>
  key === 'toJSON' || (!NOUNS.includes(key) && ['', [], 0].some((value) => key in Object(value)));
const FIELD_IN_CODE = /\bevent((?:\??\.[\w$]+\b(?!\())+)/g;

/** Sees what a machine's code reads of its events, and what its guards decide. */
export class Spy {
  readonly guards = new Map<AnyTransitionDefinition, Mentions>();
  readonly guardWords: ReadonlySet<string>;
  /** Of the actions that the search runs, or whose params it works out. */
  readonly actions: readonly Mentions[];
  /** The fields to offer to code that takes a table whole, as `{ ...event.output }` does. */
  spreadKeys: readonly string[] = [];
  #seen: Seen | undefined;
  #looks: [string, unknown][] | undefined;

  /** Changes the transitions, which must therefore belong to a copy of the machine. */
  constructor(transitions: Iterable<AnyTransitionDefinition>, { config, implementations }: AnyStateMachine) {
    const written = statesOf(config as StateConfig).flatMap(actionsOf);
    this.actions = written.map(({ value }) => mentionsOfAction(value, implementations.actions));
    for (const transition of transitions) {
      if (!transition.guard) continue;
      this.guards.set(transition, mentionsOf(transition.guard, implementations.guards));
      this.#watchGuard(transition);
    }
    this.guardWords = new Set([...this.guards.values()].flatMap(({ words }) => [...words]));
  }

  /** Adds to `seen` what the machine reads and decides during `work`, even if that throws. */
  during<Result>(seen: Seen | undefined, work: () => Result): Result {
    const outer = this.#seen;
    this.#seen = seen;
    try {
      return work();
    } finally {
      this.#seen = outer;
    }
  }

  /** A copy of an event that tells when it is read. */
  onEvent({ type, ...fields }: AnyEventObject): AnyEventObject {
    const watch = (value: unknown, field: Field): unknown => {
      if (!isRecord(value) && !Array.isArray(value) && !types.isNativeError(value)) return value;
      const within = (key: string): Field => (field.length > 0 ? [...field, key] : fieldOfEvent(key));
      const copy = Array.isArray(value) ? [] : isRecord(value) ? {} : new Error(value.message);
      for (const [key, part] of Object.entries(value)) Reflect.set(copy, key, watch(part, within(key)));
      const note = (key: string | symbol): void => {
        const isField = typeof key === 'string' && (field.length > 0 ? !isMethod(key) : !isOfEvent(key));
        if (isField) this.#read(type, within(key), Reflect.get(copy, key));
      };
      const noting =
        <Result>(trap: (target: object, key: string | symbol) => Result) =>
        (target: object, key: string | symbol): Result => {
          note(key);
          return trap(target, key);
        };
      return new Proxy(copy, {
        // What JavaScript reads to make text of a list is no use of its items.
        get: noting((target, key) => (key === Symbol.toPrimitive ? () => String(value) : Reflect.get(target, key))),
        has: noting(Reflect.has),
        getOwnPropertyDescriptor: noting(Reflect.getOwnPropertyDescriptor),
        ownKeys: (target) => {
          if (!this.#looks && isRecord(target) && Object.keys(target).length === 0)
            for (const key of this.spreadKeys) this.#read(type, within(key));
          return Reflect.ownKeys(target);
        },
      });
    };
    return watch({ type, ...fields }, []) as AnyEventObject;
  }

  /** A search runs no action, so what one would read is taken from its text. */
  onAction(action: unknown, { type }: AnyEventObject): void {
    for (const [, path = ''] of String(action).matchAll(FIELD_IN_CODE)) {
      const [first = '', ...rest] = path.replaceAll('?', '').split('.').slice(1);
      if (!isOfEvent(first)) this.#read(type, [...fieldOfEvent(first), ...rest.filter((key) => !isMethod(key))]);
    }
  }

  #read(type: string, field: Field, value?: unknown): void {
    this.#seen?.reads.push({ type, field, isByGuard: this.#looks !== undefined });
    this.#looks?.push([['event', ...field].join('.'), value]);
  }

  #watchGuard(transition: AnyTransitionDefinition): void {
    // XState evaluates a guard of any form for its own `and`, through `check`.
    type Check = (snapshot: unknown, args: { context: Data }, self: unknown) => boolean;
    const whole = and([transition.guard as never]) as unknown as { check: Check };
    const { check } = whole;
    whole.check = (snapshot, args, self) => {
      const looks: [string, unknown][] = [];
      const context = new Proxy(args.context, {
        get(target, key) {
          if (typeof key === 'string') looks.push([key, target[key]]);
          return Reflect.get(target, key);
        },
      });
      this.#looks = looks;
      try {
        const holds = check(snapshot, { ...args, context }, self);
        this.#seen?.decisions.push({ transition, holds, context: args.context, looks });
        return holds;
      } finally {
        this.#looks = undefined;
      }
    };
    Object.assign(transition, { guard: whole });
  }
}

const fieldOfEvent = (key: string): Field => (PARTS.includes(key) ? [key] : ['data', key]);
const isOfEvent = (key: string): boolean => ['type', 'actorId', 'toJSON'].includes(key) || key in Object.prototype;
