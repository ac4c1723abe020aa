import { z } from 'zod';
import type { Place, Problems } from '../../../core/files/problem.ts';
import { parsePort } from '../../../core/values/ports.ts';

/** The releases of Nav2, oldest first. Their nodes differ, and a tree file does not name its own. */
export const nav2Release = z.enum(['foxy', 'galactic', 'humble', 'iron', 'jazzy', 'kilted', 'lyrical', 'rolling']);

export type Nav2Release = z.output<typeof nav2Release>;

/** For each version of the file format. */
export const DEFAULT_NAV2 = { 3: 'humble', 4: 'jazzy' } as const;

export const isBeforeLyrical = (release: Nav2Release): boolean =>
  nav2Release.options.indexOf(release) < nav2Release.options.indexOf('lyrical');

export function readNav2Release(given: unknown, place: Place, problems: Problems): Nav2Release | undefined {
  if (given === undefined) return undefined;
  const parsed = parsePort(nav2Release, given);
  if (parsed.ok) return parsed.value as Nav2Release;
  problems.error(place, `Bad release of Nav2. ${parsed.why}`);
  return undefined;
}
