import type { Problems } from '../core/files/problem.ts';
import type { Kind } from '../core/values/units.ts';
import type { Inspect } from './by-schema.ts';

const LIKELY_UNITS: Partial<Record<Kind, string>> = { angle: 'deg', ratio: '%', speed: 'cm/s' };

/** A bare number is in SI units, so `roll: 2` would be 115 degrees and `track: 4` would be 400%. */
export const refusingBareErrors =
  (problems: Problems): Inspect =>
  (kind, { value, place }, keys) => {
    const unit = LIKELY_UNITS[kind];
    if (unit && keys.includes('errors') && Math.abs(Number(value)) >= 1)
      problems.error(place, `Bad "${keys.at(-1)}". An error this large needs its unit, as in "${value} ${unit}".`);
  };
