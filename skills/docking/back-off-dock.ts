import { first, firstValueFrom } from 'rxjs';
import { driveAt } from '../../algorithms/control/docking-laws.ts';
import { defineSkill, length, type SkillContext, speed } from '../../core/index.ts';
import { requireCalibratedCamera } from '../camera-needs.ts';
import { detectorInputs } from './shared-inputs.ts';
import { SIGHT_EVENTS, type SightEvent, watchMarker } from './watch-marker.ts';

/** Metres from the camera at which the whole marker is well within the image. */
export const CLEAR_VIEW = 0.45;

interface Retreat {
  readonly pace: number;
  /** It ends with the marker in view and this far ahead of the camera. */
  readonly range: number;
  /** Or else once it has gone this far without seeing the marker. */
  readonly blindFor: number;
}

/** Reverses from a dock that the robot faces. It stands while the camera is silent. */
export async function backOff(
  context: SkillContext<typeof detectorInputs, 'camera', 'base', SightEvent>,
  { pace, range, blindFor }: Retreat,
): Promise<void> {
  const { base, camera, emit } = context;
  const done$ = watchMarker(context).pipe(
    first(({ frame, seen, misses }) => {
      if (seen) emit('marker-seen');
      if (seen ? seen.marker.x >= range : misses * camera.spec.period * pace > blindFor) return true;
      base.drive(seen ? driveAt(seen.marker, -pace) : { forward: frame ? -pace : 0 });
      return false;
    }),
  );
  await firstValueFrom(done$);
  base.drive({});
}

/** For a child that is too near to see the marker, or on the lowered platform. @example { skill: back-off-dock } */
export const backOffDock = defineSkill({
  name: 'back-off-dock',
  summary: 'Reverses from a dock until its whole marker is in view.',
  inputs: {
    ...detectorInputs,
    pace: speed.positive().default('8 cm/s').describe('How fast it reverses.'),
    atMost: length.positive().default('45 cm').describe('It goes no farther than this without seeing the marker.'),
  },
  reads: ['camera'],
  drives: ['base'],
  approaches: true,
  emits: SIGHT_EVENTS,
  check: requireCalibratedCamera,
  run: (context) => backOff(context, { pace: context.inputs.pace, range: CLEAR_VIEW, blindFor: context.inputs.atMost }),
});
