import type { RunEvent } from '../core/kernel/event-log.ts';

export type Track = { readonly x: number; readonly y: number }[];
/** Where each robot truly went in one run. */
export type Tracks = ReadonlyMap<string, Track>;

/** True poses a second. */
export const TRACK_RATE = 4;
const MOST_POINTS = 400;
/** Metres. */
const FIRST_SPACING = 0.02;

/** Follows the robots' true poses. A track that grows long is thinned, so a run of any length has a small one. */
export function followTracks(robots: readonly string[]): { tracks: Tracks; hear(event: RunEvent): void } {
  const tracks = new Map<string, Track>();
  const spacings = new Map<string, number>();
  const hear = (event: RunEvent): void => {
    if (event.type !== 'truth') return;
    for (const { name, x, y } of event.bodies.filter((body) => robots.includes(body.name))) {
      let track = tracks.get(name) ?? [];
      const spacing = spacings.get(name) ?? FIRST_SPACING;
      // The last point is always the newest, and gives way until it is far enough from the one before.
      const [before, last] = track.slice(-2);
      if (before && last && Math.hypot(last.x - before.x, last.y - before.y) < spacing) track.pop();
      if (track.length === MOST_POINTS) {
        track = track.filter((_, index) => index % 2 === 0);
        spacings.set(name, spacing * 2);
      }
      track.push({ x, y });
      tracks.set(name, track);
    }
  };
  return { tracks, hear };
}
