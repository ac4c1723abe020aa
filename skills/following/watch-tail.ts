import { map, type Observable } from 'rxjs';
import { centroidOf } from '../../algorithms/vision/regions.ts';
import { type Corners, findTailMarker } from '../../algorithms/vision/tail-marker.ts';
import { locateUpright, projectionOf, type UprightPose } from '../../algorithms/vision/upright-pose.ts';
import type { SkillContext } from '../../core/contracts/define-skill.ts';
import type { Mark } from '../../core/contracts/overlay.ts';
import { liveFrames } from '../silence.ts';
import type { tailSight } from './shared-inputs.ts';

/** Measures the tail marker in each frame, and reports each sighting. `time` is when the frame was taken. */
export function watchTail(
  context: SkillContext<Pick<typeof tailSight, 'markerHeight'>, 'camera', never>,
): Observable<{ readonly time: number; readonly marker: UprightPose | undefined }> {
  const projection = projectionOf(context.camera.spec);
  let corners: Corners | undefined;
  return liveFrames(context).pipe(
    map((frame) => {
      const { time } = frame;
      corners = findTailMarker(frame, corners);
      const marker = corners && locateUpright(corners, projection, context.inputs.markerHeight);
      if (corners && marker) {
        const { x: ahead, y: left, heading } = marker;
        context.report('tail', { ahead, left, heading, time, marks: marksOf(corners) });
      }
      return { time, marker };
    }),
  );
}

function marksOf({ a, b, c, d }: Corners): Mark[] {
  return [
    { shape: 'line', through: [a, b, c, d, a] },
    { shape: 'point', ...centroidOf([a, b, c, d]), label: 'tail marker' },
  ];
}
