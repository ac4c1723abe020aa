import { first, NEVER } from 'rxjs';
import { z } from 'zod';
import { angularSpeed, defineSkill, exchange } from '../../core/index.ts';
import { requireCalibratedCamera } from '../camera-needs.ts';
import { detectorInputs } from './shared-inputs.ts';
import { watchMarker } from './watch-marker.ts';

/** A child says this throughout its search. It is then clear of its mother, who may turn. */
const SEARCHING = 'searching';

/** It scans a whole image only once in so many radians of its turn, which is well within a camera's view, or seconds. */
const [SCAN_STEP, LONGEST_SPACING] = [0.25, 0.5];

/** The child's `linking`. It succeeds on C1. @example { skill: search-for-dock, timeout: 1 min } */
export const searchForDock = defineSkill({
  name: 'search-for-dock',
  summary: 'Turns in place until the dock marker is in view.',
  inputs: {
    ...detectorInputs,
    mother: z.string().optional().describe('The robot to tell that it is searching, if the dock can turn.'),
    rate: angularSpeed.default('70 deg/s').describe('How fast it turns.'),
  },
  reads: ['camera'],
  drives: ['base'],
  approaches: true,
  check: requireCalibratedCamera,
  talks: (inputs) => ('mother' in inputs ? [exchange('send', SEARCHING, inputs.mother)] : []),
  run(context) {
    const { inputs, base, link } = context;
    return watchMarker(context, Math.min(SCAN_STEP / Math.abs(inputs.rate), LONGEST_SPACING)).pipe(
      first(({ frame, seen }) => {
        if (seen) return true;
        base.drive({ turn: frame ? inputs.rate : 0 });
        if (inputs.mother !== undefined) link.send(inputs.mother, SEARCHING);
        return false;
      }),
    );
  },
});

/** The mother's `linking`. @example invoke: { src: 'show-dock' }, on: { sighted: 'aligning' } */
export const showDock = defineSkill({
  name: 'show-dock',
  summary: 'Turns in place until it is halted, so that the dock marker faces every way in turn.',
  inputs: {
    // The child turns 4.375 times as fast. With a whole number, they could miss each other on every round.
    rate: angularSpeed.default('16 deg/s').describe('Slow enough for the child to look all round meanwhile.'),
  },
  drives: ['base'],
  approaches: true,
  repeatable: true,
  ends: 'never',
  run({ inputs, base }) {
    base.drive({ turn: inputs.rate });
    return NEVER;
  },
});
