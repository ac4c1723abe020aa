import type { AnyStateNode } from 'xstate';
import type { Data } from '../core/kernel/task.ts';
import { isRecord } from '../core/values/plain-data.ts';

/** The way to a value inside a machine's configuration, such as `['states', 'linking', 'invoke']`. */
export type ConfigPath = readonly (string | number)[];

/** The parts of XState's configuration that Marsupial reads. XState itself reads the rest. */
export interface StateConfig {
  readonly type?: string;
  readonly invoke?: Invocation | readonly Invocation[];
  readonly states?: Readonly<Record<string, StateConfig>>;
  readonly [key: string]: unknown;
}

export interface Invocation {
  readonly src?: unknown;
  readonly input?: unknown;
  readonly [key: string]: unknown;
}

export interface Found<Value> {
  readonly value: Value;
  readonly path: ConfigPath;
}

/** XState takes one or a list nearly everywhere. */
export function itemsOf<Value>(value: Value | readonly Value[] | undefined, path: ConfigPath): Found<Value>[] {
  if (Array.isArray(value)) return value.map((item, index) => ({ value: item, path: [...path, index] }));
  return value === undefined || value === null ? [] : [{ value: value as Value, path }];
}

/** A state and all that nest in it. */
export function statesOf(value: StateConfig, path: ConfigPath = []): Found<StateConfig>[] {
  const nested = Object.entries(value.states ?? {}).flatMap(([key, state]) =>
    statesOf(state, [...path, 'states', key]),
  );
  return [{ value, path }, ...nested];
}

export const invocationsOf = ({ value, path }: Found<StateConfig>): Found<Invocation>[] =>
  itemsOf(value.invoke, [...path, 'invoke']);

/** A state's own transitions. A bare target comes back as `{ target }`. */
export function transitionsOf(state: Found<StateConfig>): Found<Data>[] {
  const under = ({ value, path }: Found<unknown>, keys?: string[]): Found<unknown>[] =>
    isRecord(value) ? (keys ?? Object.keys(value)).flatMap((key) => itemsOf(value[key], [...path, key])) : [];
  return [
    ...under(state, ['on', 'after']).flatMap((table) => under(table)),
    ...under(state, ['always', 'onDone']),
    ...invocationsOf(state).flatMap((invocation) => under(invocation, ['onDone', 'onError', 'onSnapshot'])),
  ].map(({ value, path }) => ({ value: isRecord(value) ? value : { target: value }, path }));
}

/** A state's entry and exit actions, and those of its transitions, the initial one too. A bare name comes back as `{ type }`. */
export function actionsOf(state: Found<StateConfig>): Found<Data>[] {
  return [
    ...['entry', 'exit'].flatMap((key) => itemsOf(state.value[key], [...state.path, key])),
    ...itemsOf(Object(state.value.initial).actions, [...state.path, 'initial', 'actions']),
    ...transitionsOf(state).flatMap(({ value, path }) => itemsOf(value.actions, [...path, 'actions'])),
  ].map(({ value, path }) => ({ value: isRecord(value) ? value : { type: value }, path }));
}

/** The params of each action of a type, where they are written out. */
const paramsOf =
  (type: string) =>
  (state: Found<StateConfig>): Found<Data>[] =>
    actionsOf(state).flatMap(({ value, path }) =>
      value.type === type && isRecord(value.params) ? [{ value: value.params, path: [...path, 'params'] }] : [],
    );

export const sendsOf = paramsOf('send');
export const repliesOf = paramsOf('reply');

/** A state's name, with those of the states around it, joined with dots. */
export const idOfState = ({ path }: Found<StateConfig>): string => path.filter((_, index) => index % 2 === 1).join('.');

/** The active states as text: nested ones joined with dots, parallel ones with commas. */
export function nameOfState(value: unknown): string {
  const names = (inner: unknown): string[] =>
    isRecord(inner)
      ? Object.entries(inner).flatMap(([key, child]) => {
          const below = names(child);
          return below.length > 0 ? below.map((name) => `${key}.${name}`) : [key];
        })
      : [String(inner)];
  return names(value).join(', ');
}

/** Each active state, with the names of those around it. */
export function statesIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return Object.entries(Object(value)).flatMap(([key, inner]) => [
    key,
    ...statesIn(inner).map((name) => `${key}.${name}`),
  ]);
}

/** XState's own event types, in words. */
export function eventInWords(type: string): string {
  if (type.startsWith('xstate.after')) return 'time up';
  if (type.startsWith('xstate.done')) return 'done';
  return type.startsWith('xstate.error') ? 'failed' : type;
}

/** A state of a machine that XState has built, and all that nest in it. */
export const stateNodesOf = (node: AnyStateNode): AnyStateNode[] => [
  node,
  ...Object.values(node.states).flatMap(stateNodesOf),
];

const FAILURE_TAG = /^\s*(fail|failed|failure|error)\s*$/i;

/** Whether it is a final state that is tagged as a failure, however people write that. */
export const isFailureState = ({ type, tags }: { type: string; tags: readonly string[] }): boolean =>
  type === 'final' && tags.some((tag) => FAILURE_TAG.test(tag));

/** As in `state` events: nested names joined with dots. */
export const idOfNode = ({ path }: AnyStateNode): string => path.join('.');
