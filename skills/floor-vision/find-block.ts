import { filter, map, take, takeUntil, throwIfEmpty } from 'rxjs';
import { compose } from '../../algorithms/geometry/pose.ts';
import { findBlocks } from '../../algorithms/vision/floor/blocks.ts';
import { colour, defineSkill, duration, length, spot } from '../../core/index.ts';
import { detectorInputs, floorFrames } from './floor-frames.ts';

/**
 * It needs the service `survey-floor`.
 *
 * @example { find-block: { side: 16 cm }, into: block }
 */
export const findBlock = defineSkill({
  name: 'find-block',
  summary: 'Looks for a cube that lies on the floor, and gives the place of the one that is widest in the picture.',
  inputs: {
    side: length.positive().describe("The length of the cube's edge."),
    colour: colour.prefault('white').describe("A colour's name, or '#rrggbb'. It must be brighter than the floor."),
    within: duration.positive().default('1 s').describe('It fails if it has seen none for this long.'),
    ...detectorInputs,
  },
  outputs: { at: spot.describe("Its middle, in the world's frame.") },
  reads: ['camera', 'pose', 'survey'],
  check({ inputs, camera }) {
    if (inputs.side >= camera.spec.at.z) throw new Error('the camera must look down on the block, from above its top');
  },
  run(context) {
    const { inputs, clock, report } = context;
    const isPublished = inputs.detector === 'published';
    return floorFrames(context).pipe(
      map(({ frame, pose, view, linear }) => {
        const method = isPublished ? ({ transform: 'published', locate: linear } as const) : {};
        const blocks = findBlocks(frame, view, { ...inputs, ...method });
        report('blocks', {
          time: frame.time,
          marks: blocks.map(({ box }) => ({ shape: 'box', ...box, label: 'block' })),
        });
        return blocks[0] && compose(pose, blocks[0]);
      }),
      filter(Boolean),
      map(({ x, y }) => ({ at: { x, y } })),
      take(1),
      takeUntil(clock.every(inputs.within)),
      throwIfEmpty(() => new Error(`it has seen no block for ${inputs.within} s`)),
    );
  },
});
