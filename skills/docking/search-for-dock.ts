import { first } from 'rxjs';
import { angularSpeed, defineSkill } from '../../core/index.ts';
import { detectorInputs } from './shared-inputs.ts';
import { watchMarker } from './watch-marker.ts';

/** The child's `linking`. It succeeds on C1. @example { skill: search-for-dock, timeout: 1 min } */
export const searchForDock = defineSkill({
  name: 'search-for-dock',
  summary: 'Turns in place until the dock marker is in view.',
  inputs: { ...detectorInputs, rate: angularSpeed.default('70 deg/s').describe('How fast it turns.') },
  reads: ['camera'],
  drives: ['base'],
  run(context) {
    context.base.drive({ turn: context.inputs.rate });
    return watchMarker(context).pipe(first(({ seen }) => seen !== undefined));
  },
});
