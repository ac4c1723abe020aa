import type { ReactNode } from 'react';
import { LOW_BATTERY } from '../../model/standing.ts';

/** A `level` from 0 to 1, or `null` if it is unknown. */
export function Battery({ level, isCharging }: { level: number | null; isCharging?: boolean | undefined }): ReactNode {
  return (
    <span className="battery" title="Battery" data-status={(level ?? 1) < LOW_BATTERY ? 'failure' : 'success'}>
      <i style={{ '--level': level ?? 0 } as object} />
      {level === null ? 'unknown' : `${Math.round(level * 100)}%`}
      {isCharging && <abbr title="Charging">↑</abbr>}
    </span>
  );
}
