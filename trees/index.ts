export { InputError, type Problem } from '../core/files/problem.ts';
export type { Blackboard } from './blackboard.ts';
export { defineNode, type NodeDefinition } from './define-node.ts';
export { type LoadTreeOptions, loadTree } from './load-tree.ts';
export { type NodeHandle, type Status, TreeError } from './node.ts';
export type { SavedTree, Tree } from './tree.ts';
