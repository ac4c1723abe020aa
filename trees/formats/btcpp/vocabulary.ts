import type { Place } from '../../../core/files/problem.ts';
import { fold, nearestName } from '../../../core/values/names.ts';
import { missingNode, type NodeDefinition } from '../../define-node.ts';
import type { Source } from '../source.ts';
import { reportLack } from './documents.ts';
import { DEFAULT_NAV2 } from './nav2-release.ts';
import type { BuiltIn } from './nodes/built-in.ts';
import { catalogue, type Version } from './nodes/catalogue.ts';
import type { Enums } from './script/values.ts';

const NEED_ROS = ['DistanceController', 'SpeedController', 'GoalUpdater', 'PathLongerOnApproach'];
/** Each did-you-mean looks at every known name, so only so many are worked out. */
export const MOST_SUGGESTIONS = 500;
const HOW_TO_SUPPLY = 'Define it, or run with --stub.';

/** `go-to` as a tree file would spell it. */
export const pascalCase = (name: string): string =>
  name.replace(/(?:^|-)(\p{L})/gu, (_, letter) => letter.toUpperCase());

/** The node types that a file can name: the format's, and the user's skills and nodes. */
export class Vocabulary {
  readonly #source: Source;
  readonly #builtIns: Readonly<Record<Version, ReadonlyMap<string, BuiltIn>>>;
  /** The user's nodes by folded name, or `undefined` where two would share it. */
  readonly #alike = new Map<string, NodeDefinition | undefined>();
  readonly #spellings: readonly string[];
  readonly #unknown = new Map<string, { readonly definition: NodeDefinition; readonly message: string }>();

  constructor(source: Source, enums: Enums) {
    this.#source = source;
    const builtIns = (version: Version) => catalogue(version, enums, source.nav2 ?? DEFAULT_NAV2[version]);
    this.#builtIns = { 3: builtIns(3), 4: builtIns(4) };
    for (const [name, node] of source.nodes)
      this.#alike.set(fold(name), this.#alike.has(fold(name)) ? undefined : node);
    this.#spellings = [...this.#builtIns[4].keys(), 'SubTree', ...[...source.nodes.keys()].map(pascalCase)];
  }

  /** A user's node of just that name comes first, then the format's, then `go-to` for `GoTo`. */
  find(type: string, version: Version): BuiltIn | undefined {
    return this.#source.nodes.get(type) ?? this.#builtIns[version].get(type) ?? this.#alike.get(fold(type));
  }

  /** Reports a type that nobody has defined, and gives its stand-in. As a warning, once is enough. */
  missing(type: string, kind: NodeDefinition['kind'], place: Place, source: Source, why?: string): NodeDefinition {
    const key = `${kind} ${type}`;
    const known = this.#unknown.get(key);
    const { definition, message } = known ?? { definition: missingNode(type, kind), message: this.#explain(type, why) };
    this.#unknown.set(key, { definition, message });
    if (!known || !source.lenient) reportLack(source, place, message);
    return definition;
  }

  #explain(type: string, why: string | undefined): string {
    if (why !== undefined) return why;
    if (NEED_ROS.includes(type)) return `Nav2's ${type} needs data from ROS, so it is not built in. ${HOW_TO_SUPPLY}`;
    const meant = this.#unknown.size < MOST_SUGGESTIONS ? nearestName(type, this.#spellings) : undefined;
    return `Unknown node "${type}". ${meant === undefined ? HOW_TO_SUPPLY : `Did you mean "${meant}"?`}`;
  }
}
