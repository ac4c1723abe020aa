import { concat, filter, ignoreElements, skip, take, tap } from 'rxjs';
import { defineSkill, duration } from '../../core/index.ts';
import { failAfter } from '../watchdog.ts';
import { sightings } from './sightings.ts';

/** Radians a second. */
const TURN = 0.5;
/** It turns on for so many sightings, since the first has the box at the very edge of the picture. */
const SIGHTINGS = 2;

/** The `searching` of a watcher or a pusher. @example invoke: { src: 'search-for-box', onDone: 'staging' } */
export const searchForBox = defineSkill({
  name: 'search-for-box',
  summary: 'Turns in place until the box is in sight, starting toward the way that the box last faced.',
  inputs: { patience: duration.positive().default('1 min').describe('It fails if it has not found it in this time.') },
  reads: ['tracker'],
  drives: ['base'],
  run(context) {
    const { inputs, tracker, base, clock } = context;
    base.drive({ turn: TURN });
    const setOff$ = tracker.samples$.pipe(
      take(1),
      tap(({ heading }) => base.drive({ turn: heading < 0 ? -TURN : TURN })),
      ignoreElements(),
    );
    const found$ = concat(setOff$, sightings(context).pipe(filter(Boolean), skip(SIGHTINGS - 1), take(1)));
    return failAfter(found$, clock, inputs.patience, `it has not found the box in ${inputs.patience} s of searching`);
  },
});
