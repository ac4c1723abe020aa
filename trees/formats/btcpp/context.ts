import type { Place } from '../../../core/files/problem.ts';
import type { Blueprint } from '../../blueprint.ts';
import type { Source } from '../source.ts';
import type { Documents } from './documents.ts';
import type { Version } from './nodes/catalogue.ts';
import type { ScriptNames } from './script/compile.ts';
import type { Vocabulary } from './vocabulary.ts';

/** What the reader knows inside one tree. */
export interface Context extends ScriptNames {
  readonly source: Source;
  readonly documents: Documents;
  readonly vocabulary: Vocabulary;
  readonly version: Version;
  /** Whether the file shows its version, or is only taken to be of version 3 because it has no marker. */
  readonly isVersionSure: boolean;
  readonly portKeys: Set<string>;
  /** The tree of that name, for a use of it at `place`, `depth` levels down. Reports why, if there is none. */
  tree(id: string, place: Place, depth: number): Blueprint | undefined;
}
