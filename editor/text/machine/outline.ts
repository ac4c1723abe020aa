import { isMap, isSeq } from 'yaml';
import type { MachineDescription, StateDescription } from '../../../core/contracts/description.ts';
import { type Span, spanAt } from '../lines.ts';
import { entriesOf, entryIn, isBlank, keysIn, type Path, rootOf, within, type YamlNode } from '../yaml/source.ts';
import { shown } from '../yaml/values.ts';

/** A state as it is written. The first of a machine is the machine itself, whose id is empty. */
export interface State extends StateDescription {
  readonly path: Path;
  readonly spans: readonly Span[];
  /** What `#` can name it by. */
  readonly ownId: string;
  /** Where its first invocation is, or would go. */
  readonly invokePath: Path;
  readonly inputs: Readonly<Record<string, string>>;
}

/** What sets off a transition. `detail` is an event's name or a delay. */
export interface Trigger {
  readonly kind: 'on' | 'after' | 'onDone' | 'onError' | 'always';
  readonly detail: string;
}

export interface Transition {
  readonly from: string;
  readonly trigger: Trigger;
  readonly guard: string;
  readonly guardPath: Path;
  readonly actions: readonly string[];
  readonly path: Path;
  /** Each with the state that it means, if there is one. */
  readonly targets: readonly { readonly path: Path; readonly written: string; readonly to: string | undefined }[];
}

export interface MachineOutline {
  readonly name: string;
  readonly states: readonly State[];
  readonly transitions: readonly Transition[];
  /** Where each history state leads while it has nothing to go back to. */
  readonly defaults: readonly Pick<Transition, 'from' | 'targets'>[];
}

export const childId = (parent: string, name: string): string => (parent && name ? `${parent}.${name}` : parent + name);

export const isMachine = (text: string): boolean => keysIn(rootOf(text)).some((key) => /^(states|initial)$/i.test(key));

/** Throws if the text is broken. */
export function outlineMachine(text: string): MachineOutline {
  const root = rootOf(text);
  const textAt = (...path: Path): string => shown(text, within(root, path));
  /** XState takes one of most things, or a list of them. */
  const each = (...path: Path): Path[] => {
    const node = within(root, path);
    return isSeq(node) ? node.items.map((_, index) => [...path, index]) : isBlank(node) ? [] : [path];
  };
  const named = (path: Path, key: string): string =>
    isMap(within(root, path)) ? textAt(...path, key) : textAt(...path);

  function statesUnder(node: YamlNode, path: Path, span: Span, parent?: State): State[] {
    const name = parent ? String(path.at(-1)) : textAt('id');
    const inner = entriesOf(entryIn(node, 'states')?.value);
    const invocations = each(...path, 'invoke');
    const [invokePath = [...path, 'invoke']] = invocations;
    const state: State = {
      ...{ id: parent ? childId(parent.id, name) : '', name, path, spans: [span], invokePath },
      ...(parent && { parent: parent.id }),
      ownId: textAt(...path, 'id'),
      type: (textAt(...path, 'type') || (inner.length > 0 ? 'compound' : 'atomic')) as State['type'],
      isInitial: parent !== undefined && named([...parent.path, 'initial'], 'target') === name,
      isFailure: each(...path, 'tags').some((tag) => textAt(...tag) === 'failure'),
      invokes: invocations.map((invocation) => ({ kind: 'skill', name: named(invocation, 'src') })),
      inputs: Object.fromEntries(
        keysIn(within(root, [...invokePath, 'input'])).map((key) => [key, textAt(...invokePath, 'input', key)]),
      ),
      entry: each(...path, 'entry').map((action) => named(action, 'type')),
      exit: each(...path, 'exit').map((action) => named(action, 'type')),
    };
    return [state, ...inner.flatMap((entry) => statesUnder(entry.value, [...path, 'states', entry.key], entry, state))];
  }
  const states = statesUnder(root, [], spanAt(0));

  const targetsAt = (path: Path, from: State): Transition['targets'] =>
    (isMap(within(root, path)) ? each(...path, 'target') : [path]).map((target) => {
      const written = textAt(...target);
      return { path: target, written, to: resolve(written, from, states) };
    });

  function transitionsOf(state: State): Transition[] {
    const keyed = (kind: 'on' | 'after') =>
      keysIn(within(root, [...state.path, kind])).map((detail) => ({
        kind,
        detail,
        at: [...state.path, kind, detail],
      }));
    const plain = (kind: Trigger['kind'], owner: Path) => ({ kind, detail: '', at: [...owner, kind] });
    const invoked = each(...state.path, 'invoke').flatMap((path) => [plain('onDone', path), plain('onError', path)]);
    const triggers = [
      ...keyed('on'),
      ...keyed('after'),
      ...invoked,
      plain('onDone', state.path),
      plain('always', state.path),
    ];
    return triggers.flatMap(({ at, ...trigger }) =>
      each(...at).map((path) => {
        // XState 4 calls a guard `cond`.
        const guardPath = [...path, entryIn(within(root, path), 'cond') ? 'cond' : 'guard'];
        return {
          ...{ from: state.id, trigger, path, guardPath, guard: named(guardPath, 'type') },
          actions: each(...path, 'actions').map((action) => named(action, 'type')),
          targets: targetsAt(path, state),
        };
      }),
    );
  }
  const defaults = states
    .filter(({ type }) => type === 'history')
    .map((state) => ({ from: state.id, targets: targetsAt(state.path, state) }));
  return { name: textAt('id'), states, transitions: states.flatMap(transitionsOf), defaults };
}

/** As XState does: a name is a sibling's, `.name` a child's, and `#id` any state's. */
function resolve(target: string, from: State, states: readonly State[]): string | undefined {
  const [first = '', ...rest] = target.split('.');
  const start = first.startsWith('#')
    ? states.find(({ ownId }) => `#${ownId}` === first)?.id
    : first
      ? undefined
      : from.id;
  const id = start === undefined ? childId(from.parent ?? '', target) : childId(start, rest.join('.'));
  return states.find((state) => state.id === id)?.id;
}

const WORDS = { onDone: 'done', onError: 'failed', always: 'always' };

export const labelOf = ({ kind, detail }: Trigger): string =>
  kind === 'on' ? detail : kind === 'after' ? `after ${detail}` : WORDS[kind];

/** For drawing. A target that means no state is left out. */
export function descriptionOf({ name, states, transitions }: MachineOutline): MachineDescription {
  return {
    name,
    // Without their places in the text, so that typing elsewhere does not lay the chart out again.
    states: states.map(({ path, spans, ownId, invokePath, inputs, ...state }) => state),
    transitions: transitions.flatMap(({ from, trigger, guard, actions, targets }) => {
      const plain = { from, label: labelOf(trigger), cause: labelOf(trigger), actions, ...(guard && { guard }) };
      return targets.length === 0 ? [plain] : targets.flatMap(({ to }) => (to === undefined ? [] : { ...plain, to }));
    }),
  };
}
