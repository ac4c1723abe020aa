import type { Problems } from '../../core/files/problem.ts';
import type { Blueprint } from '../blueprint.ts';
import type { NodeDefinition } from '../define-node.ts';
import type { Nav2Release } from './btcpp/nav2-release.ts';

/** What a reader of a tree format is given beside the text. */
export interface Source {
  /** For places in messages, and as the start of relative includes. */
  readonly file: string;
  readonly problems: Problems;
  /** The nodes that the file may use beside its format's own, skills included. */
  readonly nodes: ReadonlyMap<string, NodeDefinition>;
  /** Makes a warning of what the file's own project would supply: node types, subtrees, the choice of main tree. */
  readonly lenient: boolean;
  /** The tree to take as the main one. */
  readonly tree?: string | undefined;
  /** Names that stand for whole numbers in the scripts of BehaviorTree.CPP. */
  readonly enums?: Readonly<Record<string, number>> | undefined;
  readonly nav2?: Nav2Release | undefined;
}

/** What a reader gives. Where it has reported errors, this is as much as it could make out. */
export interface TreeFile {
  readonly trees: ReadonlyMap<string, Blueprint>;
  /** The name of the tree to run, if that is settled. */
  readonly main: string | undefined;
}
