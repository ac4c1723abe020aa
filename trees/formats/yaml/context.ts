import type { Datum } from '../../../core/files/datum.ts';
import type { Place, Problems } from '../../../core/files/problem.ts';
import type { Blueprint } from '../../blueprint.ts';
import type { NodeDefinition } from '../../define-node.ts';
import type { Known } from '../../expression/compile.ts';

/** A subtree as a file declares it. It is read anew for each set of arguments, so that they are checked where they are used. */
export interface Subtree {
  readonly name: string;
  readonly summary: string;
  readonly place: Place;
  /** Each with its default, which is blank if it is required. */
  readonly params: ReadonlyMap<string, Datum>;
  readonly outputs: readonly string[];
  readonly body: Datum;
}

/** A tree in another format. It takes any inputs and gives any outputs, as keys of its blackboard. */
export interface ForeignTree {
  readonly name: string;
  readonly summary: string;
  readonly place: Place;
  readonly blueprint: Blueprint;
}

/** The names that a tree can use beside the built-in nodes. */
export interface Vocabulary {
  /** Users' nodes, and each skill and machine as a leaf. */
  readonly nodes: ReadonlyMap<string, NodeDefinition>;
  readonly subtrees: ReadonlyMap<string, Subtree | ForeignTree>;
}

/** What `$name` can mean. */
export interface Names extends Known {
  /** Set where the params are not known, as in a world that is checked without its mission. */
  readonly takesAnyParam?: boolean;
  /** Values that a key is known to take. */
  readonly examples?: ReadonlyMap<string, readonly unknown[]> | undefined;
  readonly problems: Problems;
}

/** What the reader knows at one node. */
export interface Context extends Names {
  readonly vocabulary: Vocabulary;
  /** The mission's params, which every subtree sees. */
  readonly shared: ReadonlyMap<string, unknown>;
  /** The subtrees that are being read, outermost first. */
  readonly within: readonly string[];
  readonly depth: number;
  /** Subtrees that have been read, by name and arguments. */
  readonly done: Map<string, Blueprint>;
  /** Whether an unknown name is only a warning, because it will be stubbed. */
  readonly lenient: boolean;
  read(node: Datum, context: Context): Blueprint;
}
