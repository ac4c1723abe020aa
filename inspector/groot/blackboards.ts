import { decode } from '@msgpack/msgpack';
import { isRecord } from '../../core/values/plain-data.ts';
import type { RemoteTree } from './tree.ts';

/** The key of the outermost blackboard, which a script reaches by `@`. Every reply has it, unasked. */
const OUTERMOST = 'ROOT';

/** A number that JSON cannot hold is shown as text. */
function exactly(_: string, value: unknown): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  return typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
}

/** The entries of each blackboard in a reply, by its path. */
export function readBlackboards(
  reply: Uint8Array,
  blackboards: RemoteTree['blackboards'],
): Map<string, Record<string, unknown>> {
  const all = Object(JSON.parse(JSON.stringify(decode(reply, { useBigInt64: true }), exactly)));
  const entriesOf = (key: string): Record<string, unknown> => (isRecord(all[key]) ? all[key] : {});
  const found = new Map([...blackboards].map(([key, path]) => [path, entriesOf(key)]));
  const isOwn = JSON.stringify(entriesOf(OUTERMOST)) !== JSON.stringify(found.get(''));
  return found.set('@', isOwn ? entriesOf(OUTERMOST) : {});
}
