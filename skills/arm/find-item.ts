import { first, map, skipWhile, take, withLatestFrom } from 'rxjs';
import { z } from 'zod';
import { cupAt, jointsFor, onTool, THE_CUP } from '../../algorithms/control/arm-kinematics.ts';
import { compose, distanceBetween, type Point3 } from '../../algorithms/geometry/pose.ts';
import type { Primary } from '../../algorithms/vision/regions.ts';
import { findRings, locateRing } from '../../algorithms/vision/ring-marker.ts';
import { defineSkill, type Frame, type Mark, type Overlay } from '../../core/index.ts';
import { requireArmCamera } from '../camera-needs.ts';
import { liveFrames } from '../watchdog.ts';
import { cameraOver, lensOf } from './arm-camera.ts';
import { moveArm } from './move-arm.ts';
import { cupPlace, ringInputs } from './shared-inputs.ts';

/** Where it looks in turn, as shares of `within`: outward of the given place, and to its left. */
const SEARCH = [0, -0.6, 0.6].flatMap((x) => [0, 0.7, -0.7].map((y) => ({ x, y })));
/** Metres. The camera is over the ring when a look moves it by less. */
const SETTLED = 0.001;
const MOST_CORRECTIONS = 8;
/** Noise may spoil one image, so a look gives up only after this many without a ring. */
const FRAMES_A_LOOK = 3;

/**
 * Visual servoing in cylinder coordinates. The ring's place in the image gives azimuth and reach, and its size gives
 * height. Looking from straight above cancels most of the joints' errors.
 *
 * @example { find-item: { azimuth: 65 deg, reach: 29 cm, height: 12 cm }, into: item }
 */
export const findItem = defineSkill({
  name: 'find-item',
  summary: "Searches for the ring on an item with an arm's camera, and brings the camera over it.",
  inputs: ringInputs,
  outputs: { at: cupPlace.describe("The ring's centre.") },
  reads: ['camera', 'arm'],
  drives: ['arm'],
  check: requireArmCamera,
  async run({ inputs, camera, arm, run, report }) {
    const { near, within, diameter, colour, hover, ...devices } = inputs as typeof inputs & {
      arm?: string;
      camera?: string;
    };
    camera.frames$.subscribe((frame) => report('rings', overlayOf(frame, colour)));
    const expected = onTool(arm.spec, { ...near, pitch: 0 }, THE_CUP);
    const lookOver = async (place: Point3): Promise<Point3 | undefined> => {
      const pose = cameraOver(arm.spec, camera.spec.at, { ...place, z: place.z + hover });
      if (!pose) return undefined;
      await run(moveArm, { ...pose, arm: devices.arm });
      const { rings } = await run(lookForRings, { diameter, colour, ...devices });
      const off = (ring: Point3): number => distanceBetween(ring, expected);
      return rings.filter((ring) => off(ring) <= within).sort((a, b) => off(a) - off(b))[0];
    };
    const requireInReach = (place: Point3): void => {
      const above = { ...place, z: place.z + hover };
      if (cameraOver(arm.spec, camera.spec.at, above)) return;
      throw new Error(`it cannot bring its camera over the item: ${jointsFor(arm.spec, cupAt(arm.spec, above))}`);
    };

    requireInReach(expected);
    let ring: Point3 | undefined;
    for (const { x, y } of SEARCH)
      ring ??= await lookOver({ ...compose(expected, { x: x * within, y: y * within }), z: expected.z });
    if (!ring) throw new Error(`it sees no ${colour} ring within ${within} m of where the item should be`);

    for (let correction = 0; correction < MOST_CORRECTIONS; correction++) {
      const before: Point3 = ring;
      requireInReach(before);
      ring = await lookOver(before);
      if (!ring) throw new Error('it has lost sight of the ring');
      report('ring', ring);
      const { pitch: _, ...at } = cupAt(arm.spec, ring);
      if (distanceBetween(ring, before) < SETTLED) return { at };
    }
    throw new Error('the ring does not keep still');
  },
});

function overlayOf(frame: Frame, colour: Primary): Overlay {
  const marks = findRings(frame, colour).flatMap(({ u, v, rim }): Mark[] => [
    { shape: 'line', through: [...rim, ...rim.slice(0, 1)] },
    { shape: 'point', u, v, label: 'ring' },
  ]);
  return { time: frame.time, marks };
}

/** One look for `find-item`, in images that are taken from now on. The arm must be at rest. */
const lookForRings = defineSkill({
  name: 'look-for-rings',
  summary: "Finds the rings that an arm's camera sees.",
  inputs: { diameter: ringInputs.diameter, colour: ringInputs.colour },
  outputs: {
    rings: z
      .array(z.object({ x: z.number(), y: z.number(), z: z.number() }))
      .describe("Their centres, in the robot's frame."),
  },
  reads: ['camera', 'arm'],
  run(context) {
    const { inputs, camera, arm, clock } = context;
    const began = clock.now();
    return liveFrames(context).pipe(
      skipWhile(({ time }) => time < began),
      withLatestFrom(arm.samples$),
      take(FRAMES_A_LOOK),
      map(([frame, tool]) => {
        const lens = lensOf(arm.spec, tool, camera.spec);
        const rings = findRings(frame, inputs.colour);
        return { rings: rings.flatMap((ring) => locateRing(ring, camera.spec, lens, inputs.diameter) ?? []) };
      }),
      first(({ rings }) => rings.length > 0, { rings: [] }),
    );
  },
});
