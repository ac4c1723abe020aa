import { z } from 'zod';
import { defineNode } from '../../../define-node.ts';
import type { NodeHandle, Status } from '../../../node.ts';
import { assign, type Enums, toValue } from '../script/values.ts';
import { type BuiltIn, tickAndReset } from './built-in.ts';

const keyName = z.string().min(1, 'It is blank.').describe('The name of a key.');
const code = z.boolean().describe('A script such as "count := 0".');
const succeeds = () => ({ success: true, failure: false });

export const script: BuiltIn = {
  ...defineNode({
    name: 'Script',
    summary: 'Runs a script, and succeeds.',
    inputs: { code },
    foresee: succeeds,
    tick(node) {
      node.input('code');
      return 'success';
    },
  }),
  syntax: { code: 'effect' },
};

export const scriptCondition: BuiltIn = {
  ...defineNode({
    name: 'ScriptCondition',
    summary: 'Succeeds if a script is true, and fails if not.',
    inputs: { code },
    tick: (node) => (node.watch('code') ? 'success' : node.fail(`"${node.bindings.code?.text}" does not hold`)),
  }),
  syntax: { code: 'test' },
};

export const setBlackboard = (enums: Enums): BuiltIn => ({
  ...defineNode({
    name: 'SetBlackboard',
    summary: 'Writes a text, or a copy of an entry, and succeeds. Fails if that entry is empty.',
    inputs: { value: z.unknown(), output_key: keyName },
    tick(node) {
      const { blackboard, bindings } = node;
      const [value, key, source] = [node.input('value'), node.input('output_key'), bindings.value?.key ?? ''];
      if (value === undefined) return node.fail(`nothing has been written to ${bindings.value?.text ?? 'its value'}`);
      if (typeof value === 'object' || typeof value === 'boolean') blackboard.set(key, value);
      else assign(blackboard, key, toValue(value, blackboard.find(source)?.type, source), enums);
      return 'success';
    },
  }),
  syntax: { output_key: 'written key' },
});

export const unsetBlackboard: BuiltIn = defineNode({
  name: 'UnsetBlackboard',
  summary: 'Removes an entry of its own scope, and succeeds.',
  inputs: { key: keyName },
  foresee: succeeds,
  tick(node) {
    node.blackboard.unset(node.input('key'));
    return 'success';
  },
});

type Watcher = NodeHandle<{ entry: string }, unknown, number>;

/** Whether the entry has been written since the node last looked. Its memory is the version that it then saw. */
function isUpdated(node: Watcher): boolean {
  const seen = node.memory;
  node.memory = node.blackboard.find(node.watch('entry'))?.version ?? 0;
  return node.memory !== seen && node.memory > 0;
}

const watcher = (name: string, kind: BuiltIn['kind'], summary: string, tick: (node: Watcher) => Status): BuiltIn => ({
  ...defineNode({ name, kind, summary, inputs: { entry: keyName }, memory: 0, keepsMemory: true, tick }),
  syntax: { entry: 'watched key' },
});

const onUpdate = (name: string, otherwise: Status): BuiltIn =>
  watcher(
    name,
    'decorator',
    `Runs its child once an entry has been written, and is ${otherwise} until then.`,
    (node) =>
      (node.status === 'running' && node.child.status === 'running') || isUpdated(node)
        ? tickAndReset(node.child)
        : otherwise,
  );

export const WATCHERS: readonly BuiltIn[] = [
  onUpdate('SkipUnlessUpdated', 'skipped'),
  onUpdate('WaitValueUpdate', 'running'),
  watcher('WasEntryUpdated', 'leaf', 'Succeeds if an entry has been written since it last looked.', (node) =>
    isUpdated(node) ? 'success' : node.fail(`"${node.input('entry')}" has not been written since the last look`),
  ),
];
