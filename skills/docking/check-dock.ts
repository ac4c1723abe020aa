import { first, map, switchMap, tap, timer } from 'rxjs';
import { shiftBetween } from '../../algorithms/vision/marker-geometry.ts';
import { defineSkill } from '../../core/index.ts';
import { detectorInputs, marker, mostShift, settle } from './shared-inputs.ts';
import { SIGHT_EVENTS, trackMarker } from './watch-marker.ts';

/** Metres. Whole pixels place the marker this roughly. */
const PUBLISHED_MOST_SHIFT = 0.02;

/**
 * If the marker has moved, it emits `out-of-line`, and fails if no machine halts it.
 *
 * @example { skill: check-dock, with: { marker: $marker } }
 */
export const checkDock = defineSkill({
  name: 'check-dock',
  summary: 'Waits for both robots to be at rest, and checks that the dock marker is where it was.',
  inputs: { ...detectorInputs, marker, mostShift, settle },
  reads: ['camera'],
  emits: [...SIGHT_EVENTS, 'out-of-line'],
  run(context) {
    const { inputs, clock, emit } = context;
    return timer(inputs.settle * 1000, clock.scheduler).pipe(
      switchMap(() => trackMarker(context)),
      map(({ seen }) => seen?.marker),
      first(Boolean),
      tap((now) => {
        const shift = shiftBetween(now, inputs.marker);
        if (shift <= (inputs.controller === 'published' ? PUBLISHED_MOST_SHIFT : inputs.mostShift)) return;
        emit('out-of-line');
        throw new Error(`the marker has moved by ${(shift * 1000).toFixed(1)} mm`);
      }),
    );
  },
});
