import { z } from 'zod';
import type { MachineDescription, MissionDescription } from '../core/contracts/description.ts';
import type { Place, Problem } from '../core/files/problem.ts';
import type { Vocabulary } from './text/vocabulary.ts';

export const EDITOR_SOCKET = '/editor';

// A file is named by its path from the folder of the file that was opened.

export const requestSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('check'), drafts: z.record(z.string(), z.string()) }),
  /** `over` is what the page takes the disk to hold. */
  z.object({ type: z.literal('save'), file: z.string(), text: z.string(), over: z.string().nullable() }),
  z.object({
    type: z.literal('try'),
    way: z.enum(['run', 'trials', 'verify']),
    seed: z
      .int()
      .min(0)
      .max(2 ** 31),
  }),
  z.object({ type: z.literal('cancel') }),
  z.object({ type: z.literal('inspect'), item: z.int() }),
]);

export type Request = z.infer<typeof requestSchema>;
export type Way = Extract<Request, { type: 'try' }>['way'];

/** What shows of a site from above. */
export type Scene = Pick<MissionDescription, 'world' | 'map' | 'places'>;

/** What `check` makes of the files. A part that cannot be made out of broken files is absent. */
export interface Analysis {
  readonly problems: readonly Problem[];
  readonly vocabularies?: Readonly<Record<FileSort, Vocabulary>> | undefined;
  readonly scene?: Scene | undefined;
  /** Those that the mission runs, and that none of its files holds. */
  readonly machines?: readonly MachineDescription[] | undefined;
}

/** A `tree` is any file in the mission language. */
export type FileSort = 'tree' | 'xml' | 'machine' | 'world' | 'model';

export type Lead = { readonly label: string } & (
  | { readonly place: Place }
  | { readonly machine: string; readonly state: string }
);

/** A run, a group of failed trials or a finding. */
export interface OutcomeItem {
  readonly message: string;
  readonly details: readonly string[];
  /** The nodes or states that it is about. */
  readonly leads: readonly Lead[];
  readonly canInspect: boolean;
}

export interface TryResult {
  readonly isOk: boolean;
  readonly summary: string;
  readonly items: readonly OutcomeItem[];
}

export type Message =
  /** What the disk holds, or `null` for a file that is not there. The first is the one that was opened. */
  | { readonly type: 'file'; readonly file: string; readonly text: string | null }
  /** A file that the page does not show has changed, so the last check may no longer hold. */
  | { readonly type: 'stale' }
  | { readonly type: 'checked'; readonly analysis: Analysis }
  | { readonly type: 'saved'; readonly file: string; readonly text: string }
  | { readonly type: 'tried'; readonly outcome: TryResult }
  | { readonly type: 'inspector'; readonly url: string }
  | { readonly type: 'refused'; readonly request: Request['type'] | undefined; readonly why: string };
