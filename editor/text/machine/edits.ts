import { isMap, isScalar, isSeq } from 'yaml';
import { isWithin } from '../../../inspector/diagram/captions.ts';
import { Refusal } from '../lines.ts';
import { cut, insert, put, remove, renameKey, set, setExactly } from '../yaml/edits.ts';
import { nested } from '../yaml/reshape.ts';
import { entriesOf, entryAt, isBlank, keysIn, nodeAt, type Path } from '../yaml/source.ts';
import { quoted } from '../yaml/values.ts';
import { childId, type MachineOutline, outlineMachine, type State, type Transition, type Trigger } from './outline.ts';

// A state is given by its id. Each edit gives the whole new text.

const stateIn = (text: string, id: string): State => outlineMachine(text).states.find((it) => it.id === id) as State;

function checkName(text: string, parent: string, name: string): void {
  if (name === '' || /[.#]/.test(name)) throw new Refusal('A state needs a name without "." or "#".');
  if (stateIn(text, childId(parent, name))) throw new Refusal(`There is a state "${name}" there already.`);
}

/** Removes an entry, and the mapping or list round it if that is then empty. */
function prune(text: string, path: Path): string {
  const outer = path.slice(0, -1);
  const isLast = entriesOf(nodeAt(text, outer)).length === 1;
  const isHolder = typeof path.at(-1) === 'number' || ['on', 'after', 'states'].includes(String(outer.at(-1)));
  return isLast && isHolder && outer.length > 1 ? prune(text, outer) : remove(text, path);
}

/** A state that has children starts in one of them, and any other in none. */
function withInitial(text: string, id: string): string {
  const { states } = outlineMachine(text);
  const { path, type } = stateIn(text, id);
  const children = states.filter(({ parent }) => parent === id);
  if (type === 'parallel' || !children[0]) return remove(text, [...path, 'initial']);
  return children.some(({ isInitial }) => isInitial) ? text : makeInitial(text, children[0].id);
}

export function makeInitial(text: string, id: string): string {
  const { parent = '', name } = stateIn(text, id);
  const { path } = stateIn(text, parent);
  const initial = [...path, 'initial'];
  const at = isMap(nodeAt(text, initial)) ? [...initial, 'target'] : initial;
  return set(text, at, quoted(name), keysIn(nodeAt(text, path)).indexOf('states'));
}

export function addState(text: string, parent: string, name: string, fragment = '{}'): string {
  checkName(text, parent, name);
  const { path, type } = stateIn(text, parent);
  if (type === 'final' || type === 'history') throw new Refusal(`A ${type} state holds no others.`);
  return withInitial(setExactly(text, [...path, 'states', name], fragment), parent);
}

/** The shortest way for a transition of one state to name another. */
function targetOf(text: string, from: State, to: string): string {
  const below = (outer: string): string => to.slice(outer === '' ? 0 : outer.length + 1);
  if (to !== from.id && isWithin(to, from.id)) return `.${below(from.id)}`;
  if (from.parent !== undefined && to !== from.parent && isWithin(to, from.parent)) return below(from.parent);
  const { ownId } = stateIn(text, '');
  if (ownId === '') throw new Refusal('A transition names that state by way of the machine. Give the machine a name.');
  return `#${childId(ownId, to)}`;
}

/** After a state has got another id, makes each transition lead where it did. */
function retargeted(before: string, after: string, oldId: string, newId: string): string {
  const moved = (id: string): string => (isWithin(id, oldId) ? newId + id.slice(oldId.length) : id);
  const targetsOf = ({ transitions, defaults }: MachineOutline, id: string) =>
    [...transitions, ...defaults].filter(({ from }) => from === id).flatMap(({ targets }) => targets);
  const [old, now] = [outlineMachine(before), outlineMachine(after)];
  let text = after;
  for (const { id } of old.states) {
    const meant = targetsOf(old, id).map(({ to }) => (to === undefined ? to : moved(to)));
    for (const [index, { path, to }] of targetsOf(now, moved(id)).entries()) {
      const wanted = meant[index];
      if (wanted !== undefined && wanted !== to)
        text = put(text, path, quoted(targetOf(text, stateIn(text, moved(id)), wanted)));
    }
  }
  return text;
}

export function renameState(text: string, id: string, name: string): string {
  const { path, parent = '', isInitial } = stateIn(text, id);
  checkName(text, parent, name);
  const renamed = retargeted(text, renameKey(text, path, name), id, childId(parent, name));
  return isInitial ? makeInitial(renamed, childId(parent, name)) : renamed;
}

export const renameMachine = (text: string, name: string): string =>
  retargeted(text, set(text, ['id'], quoted(name), 0), '', '');

export function nestState(text: string, id: string, outer: string): string {
  const { path, name, parent = '' } = stateIn(text, id);
  if (isWithin(outer, id)) throw new Refusal('A state cannot nest in itself.');
  const taken = cut(text, path);
  const added = addState(taken.text, outer, name, taken.fragment);
  return withInitial(withoutEmptyStates(retargeted(text, added, id, childId(outer, name)), path), parent);
}

function withoutEmptyStates(text: string, removed: Path): string {
  const states = removed.slice(0, -1);
  return states.length > 1 && entriesOf(nodeAt(text, states)).length === 0 ? remove(text, states) : text;
}

/** The transitions into it go too. */
export function deleteState(text: string, id: string): string {
  const { path, parent = '' } = stateIn(text, id);
  const entering = outlineMachine(text).transitions.filter(
    ({ from, targets }) => !isWithin(from, id) && targets.some(({ to }) => to !== undefined && isWithin(to, id)),
  );
  return withInitial(prune(entering.reduceRight(deleteTransition, text), path), parent);
}

export const deleteTransition = (text: string, { path }: Transition): string => prune(text, path);

/** A second transition for one trigger is tried after the first. */
export function addTransition(text: string, from: string, to: string, { kind, detail }: Trigger): string {
  const state = stateIn(text, from);
  const isInvoked = kind.startsWith('on') && kind !== 'on' && state.invokes.length > 0;
  const isKeyed = kind === 'on' || kind === 'after';
  if (isKeyed && detail === '') throw new Refusal(kind === 'on' ? 'Name the event.' : 'Give the delay, such as "2 s".');
  if (kind === 'onError' && !isInvoked) throw new Refusal(`${state.name} invokes nothing that could fail.`);
  const path = [...(isInvoked ? state.invokePath : state.path), kind, ...(isKeyed ? [detail] : [])];
  const [present, target] = [nodeAt(text, path), quoted(targetOf(text, state, to))];
  if (isBlank(present) || (isKeyed && entryAt(text, path)?.key !== detail)) return setExactly(text, path, target);
  const listed = isSeq(present) ? text : nested(text, path, 0);
  return insert(listed, path, entriesOf(nodeAt(listed, path)).length, target);
}

export function setTarget(text: string, { from, path, targets }: Transition, to: string): string {
  return set(text, targets[0]?.path ?? [...path, 'target'], quoted(targetOf(text, stateIn(text, from), to)));
}

/** A guard's `params` stay. */
export function setGuard(text: string, { path, guardPath }: Transition, guard: string): string {
  if (guard === '') return remove(text, guardPath);
  if (isMap(nodeAt(text, guardPath))) return set(text, [...guardPath, 'type'], quoted(guard));
  return set(isScalar(nodeAt(text, path)) ? nested(text, path, 'target') : text, guardPath, quoted(guard));
}

/** The inputs were those of the task before, and go with it. */
export function setInvoked(text: string, id: string, task: string): string {
  const { invokePath } = stateIn(text, id);
  if (task === '') return prune(text, invokePath);
  return remove(set(text, [...invokePath, 'src'], quoted(task)), [...invokePath, 'input']);
}

/** A `failing` state is a final one in which the machine fails. */
export function setStateType(text: string, id: string, type: 'plain' | 'parallel' | 'final' | 'failing'): string {
  const { path, isFailure } = stateIn(text, id);
  const [at, tags] = [
    [...path, 'type'],
    [...path, 'tags'],
  ];
  const changed = withInitial(
    type === 'plain' ? remove(text, at) : set(text, at, type === 'failing' ? 'final' : type),
    id,
  );
  if (isFailure === (type === 'failing')) return changed;
  const listed = isScalar(nodeAt(changed, tags)) ? nested(changed, tags, 0) : changed;
  const all = entriesOf(nodeAt(listed, tags));
  if (isFailure) return prune(listed, [...tags, all.findIndex(({ value }) => String(value) === 'failure')]);
  return all.length === 0 ? set(listed, tags, '[failure]') : insert(listed, tags, all.length, 'failure');
}
