/** What a checkpoint holds of its mission, so that its progress can be carried over to a changed one. */
export interface Shape {
  /** Of all trees. Those that are alike are listed once, and each comes after its children. */
  readonly nodes: readonly NodeShape[];
  readonly robots: Readonly<Record<string, RobotShape>>;
  /** A hash of it. */
  readonly deadline: string;
  /** A hash of where its secrets stand, since progress has a number for each. */
  readonly secrets: string;
  /** The names of the mission's own. */
  readonly referees: readonly string[];
  readonly shared?: SharedShape | undefined;
}

export interface RobotShape {
  /** The index of its root in `nodes`. */
  readonly tree?: number | undefined;
  /** The params that start its blackboard. */
  readonly seeded?: readonly string[] | undefined;
  /** Its services and filters, each as its kind and name. */
  readonly companions: readonly string[];
  /** The one of those that gives its pose. */
  readonly locator?: string | undefined;
}

export interface SharedShape {
  readonly capacities: Readonly<Record<string, number>>;
  readonly coordinator: string;
  readonly members: readonly string[];
}

export interface NodeShape {
  readonly type: string;
  /** Its step in a path. */
  readonly label: string;
  /** Of its settings, and of what its task says. */
  readonly hash: string;
  /** A `sequence` is any node that steps through its children with a cursor. */
  readonly role?: 'sequence' | 'skill' | undefined;
  /** Whether its memory outlasts a run of it. */
  readonly keepsMemory?: true | undefined;
  /** Whether its task is at-most-once, or runs one that is. */
  readonly isOnce?: true | undefined;
  /** The keys of the blackboard that a leaf writes. */
  readonly writes?: readonly string[] | undefined;
  readonly children?: readonly number[] | undefined;
}
