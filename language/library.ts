import type { DeviceKind, DeviceKinds } from '../core/contracts/define-device.ts';
import type { RefereeDefinition } from '../core/contracts/define-referee.ts';
import type { Companion } from '../core/contracts/define-service.ts';
import type { Place, Problems } from '../core/files/problem.ts';
import type { Task } from '../core/kernel/task.ts';
import { KINDS } from '../missions/index.ts';
import type { NodeDefinition } from '../trees/define-node.ts';
import type { ForeignTree, Subtree } from '../trees/formats/yaml/context.ts';
import { taskNode } from '../trees/nodes/task-node.ts';
import { withKind } from './kinds.ts';

/** Anything that a mission can name. */
export type Part = Task | NodeDefinition | Companion | RefereeDefinition | Subtree | ForeignTree;

export const isTask = (part: Part): part is Task => 'start' in part;
export const isCompanion = (part: Part): part is Companion => 'attach' in part;
export const isReferee = (part: Part): part is RefereeDefinition => 'judge' in part;
export const isTree = (part: Part): part is Subtree | ForeignTree =>
  'body' in part || ('blueprint' in part && !isTask(part));
export const isNode = (part: Part): part is NodeDefinition => 'tick' in part;

/** Everything that one mission can name. A user's part hides a standard one, so a new release breaks no mission. */
export class Library {
  readonly #parts = new Map<string, Part>();
  readonly #places = new Map<string, Place>();
  readonly parts: ReadonlyMap<string, Part> = this.#parts;
  /** The kinds of device have names of their own, so a kind and a skill may share one. */
  kinds: DeviceKinds = KINDS;
  /** The files that its parts come from. */
  readonly files: string[] = [];
  /** What each of its programs has declared, by the program's folder and command. */
  readonly programs: Record<string, unknown> = {};
  /** Set when a file could not be loaded, so that a name which is missing here may well be right. */
  isPartial = false;

  constructor(standard: readonly Part[] = []) {
    for (const part of standard) this.#parts.set(part.name, part);
  }

  add(part: Part, place: Place, problems: Problems): void {
    const earlier = this.#places.get(part.name);
    if (earlier && this.#parts.get(part.name) !== part) {
      problems.error(
        place,
        `"${part.name}" is already defined, at ${earlier.file}:${earlier.line}. Rename one of them.`,
      );
      return;
    }
    this.#parts.set(part.name, part);
    this.#places.set(part.name, place);
  }

  addKind(kind: DeviceKind, place: Place, problems: Problems): void {
    this.kinds = withKind(this.kinds, kind, place, problems);
  }

  /** Whether it comes from the user's files. */
  isOwn(name: string): boolean {
    return this.#places.has(name);
  }

  /** Where a part of the user's comes from. */
  placeOf(name: string): Place | undefined {
    return this.#places.get(name);
  }

  ofKind<Kind extends Part>(is: (part: Part) => part is Kind): Map<string, Kind> {
    return new Map([...this.#parts].filter((entry): entry is [string, Kind] => is(entry[1])));
  }

  /** Users' nodes, and each task as a leaf. */
  nodes(): Map<string, NodeDefinition> {
    const leaves = [...this.ofKind(isTask)].map(([name, task]) => [name, taskNode(task)] as const);
    return new Map<string, NodeDefinition>([...leaves, ...this.ofKind(isNode)]);
  }
}
