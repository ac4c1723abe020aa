import type { SharedThings } from '../../../core/kernel/sharing.ts';
import type { Task } from '../../../core/kernel/task.ts';
import { mapValues } from '../../../core/values/plain-data.ts';
import { taskOf } from '../../../language/inventory.ts';
import type { Blueprint } from '../../../trees/blueprint.ts';
import type { NodeDefinition } from '../../../trees/define-node.ts';
import type { NodeHandle } from '../../../trees/node.ts';
import { BUILT_IN_CONTROLS, BUILT_IN_DECORATORS, BUILT_IN_LEAVES } from '../../../trees/nodes/built-in.ts';
import { taskNode } from '../../../trees/nodes/task-node.ts';
import type { TreeNode } from '../../../trees/tree-node.ts';
import { hasUnknown, lettingUnknownsPass } from '../data/unknown.ts';
import type { LiveTrees } from './live-trees.ts';
import { type TreeWatch, watchBinding } from './watch-binding.ts';
import { watchHold } from './watch-hold.ts';
import { watchSchedule } from './watch-schedule.ts';
import { watchScheduler } from './watch-scheduler.ts';

export interface NodeWatch extends TreeWatch {
  /** What runs in the place of a leaf's task. */
  standIn(task: Task, isTickSensitive: boolean): Task;
  readonly sharedThings: SharedThings['things'];
  isOwn(type: string): boolean;
  trees(): LiveTrees;
  /** Whether all that is under way is being thrown away. */
  isDiscarding(): boolean;
}

const BUILT_IN = new Set([...BUILT_IN_CONTROLS, ...BUILT_IN_DECORATORS, ...BUILT_IN_LEAVES]);
/** BehaviorTree.CPP's nodes that go by how often an entry has been written, which is not part of a robot's state. */
const COUNTS_WRITES = /Update/;
/** With any sequence or subtree, the nodes to which it is all one whether a child ends within its tick or straight after. */
const PATIENT =
  /^(if|invert(er)?|force.*|repeat|retry.*|for-each|timeout|delay|deadline|finally|hold|approaches|pushes|keep-outputs)$/i;

/** The same tree, but no node can decide anything by a sensor or an unknown value without `notes` hearing of it. */
export function watchTree(node: Blueprint, watch: NodeWatch, isTickSensitive: boolean): Blueprint {
  const task = taskOf(node);
  const replacement = task
    ? taskNode(watch.standIn(task, isTickSensitive))
    : (watchHold(node.definition, watch.sharedThings, watch.notes) ??
      watchSchedule(node.definition, watch.notes) ??
      watchScheduler(node.definition, watch));
  const definition: NodeDefinition = replacement ?? node.definition;
  const isTrusted = Boolean(replacement || node.scope) || BUILT_IN.has(definition);
  // Without `leave`, a condition has nothing to follow or remember.
  const isMemoryless = isTrusted && 'leave' in definition.inputs && !task && !node.inputs.leave;
  const isLasting = (definition.keepsMemory && !isMemoryless) || node.scope;

  const enter = (handle: NodeHandle): NodeHandle => {
    const tree = watch.trees().treeOf(handle);
    if (isLasting) tree.noteLasting(handle as TreeNode);
    return isTrusted ? handle : watchHandle(handle, watch);
  };
  const tick: NodeDefinition['tick'] = (handle) => {
    if (watch.isDiscarding()) return 'success';
    const trees = watch.trees();
    const [watched, above] = [enter(handle), trees.ticking];
    trees.ticking = handle;
    if (BUILT_IN.has(definition)) noteListening(handle, watch);
    const status = definition.tick(watched);
    trees.ticking = above;
    if (isMemoryless && status !== 'running') (handle as TreeNode).forget();
    return status;
  };
  // This is called before the root's first tick, which is where a tree gets known.
  const track = (handle: NodeHandle): void => {
    if (watch.isDiscarding()) return;
    watch
      .trees()
      .treeOf((handle as TreeNode).root)
      .noteLasting(handle as TreeNode);
    definition.track?.(handle);
  };

  const isPatient =
    Boolean(definition.stored || node.scope) || (!watch.isOwn(definition.name) && PATIENT.test(definition.name));
  const { track: tracks, ...untracked } = definition;
  return {
    ...node,
    definition: {
      ...untracked,
      outputs: lettingUnknownsPass(definition.outputs),
      tick,
      ...(tracks && !isMemoryless && { track }),
    },
    inputs: mapValues(node.inputs, (binding, port) => watchBinding(node, port, binding, watch)),
    children: node.children.map((child) => watchTree(child, watch, isTickSensitive || !isPatient)),
  };
}

function noteListening(node: NodeHandle, { notes, environment }: TreeWatch): void {
  if (node.type === 'send' && node.memory) notes.hasListened = true;
  if (node.type !== 'receive') return;
  const event = String(node.input('event'));
  if (environment.isSent(event)) notes.hasListened = true;
  if (!node.bindings.maxAge) return;
  notes.assume(`a message that has waited may be too old for ${node.path}`);
  for (const letter of node.host.mailbox?.save().waiting ?? []) {
    const hasWaited = letter.event === event && letter.arrived >= 0 && letter.arrived < node.host.now();
    if (hasWaited && notes.chooseAnew(`whether "${event}" is too old`, [false, true]))
      Object.assign(letter, { arrived: Number.NEGATIVE_INFINITY });
  }
}

/** A node that is not ours may reach past its inputs and its memory, which are all that the search compares. */
function watchHandle(handle: NodeHandle, { notes, isOwn }: NodeWatch): NodeHandle {
  const { path, type, blackboard } = handle;
  if (isOwn(type) && handle.children.length === 0)
    notes.assume(`the node "${type}" depends only on its inputs, its memory and the blackboard`);
  else if (COUNTS_WRITES.test(type)) notes.markIncomplete(`${path} counts the writes to an entry`);
  else if ((handle as TreeNode).blueprint.definition.missing) notes.cut(`nobody defines the node "${type}"`);
  return new Proxy(handle, {
    get(_, key) {
      if (key === 'hold' || key === 'host') notes.cut(`${path} works through its "${key}", which it cannot follow`);
      if (key === 'blackboard' && isOwn(type) && blackboard.keys().some((name) => hasUnknown(blackboard.get(name))))
        notes.markIncomplete(`${path} may read data that it cannot bound`);
      if (key === 'lookUp') notes.markIncomplete(`${path} may read a sensor or the time`);
      const member: unknown = Reflect.get(handle, key);
      return typeof member === 'function' ? member.bind(handle) : member;
    },
    set: (_, key, value) => Reflect.set(handle, key, value),
  });
}
