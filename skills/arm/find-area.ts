import { firstValueFrom, map, skipWhile, withLatestFrom } from 'rxjs';
import { cupAt, jointsFor, onTool, THE_CUP } from '../../algorithms/control/arm-kinematics.ts';
import { toRadians } from '../../algorithms/geometry/angles.ts';
import { compose, distanceBetween, type Point } from '../../algorithms/geometry/pose.ts';
import { AreaMap } from '../../algorithms/vision/area-map.ts';
import { defineSkill, length } from '../../core/index.ts';
import { requireArmCamera } from '../camera-needs.ts';
import { liveFrames } from '../watchdog.ts';
import { cameraOver, lensOf } from './arm-camera.ts';
import { moveArm } from './move-arm.ts';
import { cupPlace, ringInputs } from './shared-inputs.ts';

/** The load leaves only a strip of the image free, so the wrist sweeps that over the area, there and back. */
const PITCHES = [-10, 0, 10, 20, 30].map(toRadians);

/**
 * It looks past the item on the cup, and picks the point that is furthest from the area's edges.
 *
 * @example { find-area: { near: { azimuth: 60 deg, reach: 29 cm, height: 10 cm }, thickness: 1.5 cm }, into: spot }
 */
export const findArea = defineSkill({
  name: 'find-area',
  summary: "Finds room for the item on an arm's cup within an area of one colour, with the arm's camera.",
  inputs: {
    near: cupPlace.describe("Where the area's middle should be. Its height must be right."),
    thickness: length.describe('Of the item.'),
    width: length.positive().default('5 cm').describe('Of the item, which is taken to be square.'),
    within: ringInputs.within.describe('It takes no point that is further from there.'),
    colour: ringInputs.colour.unwrap().default('red').describe('Of the area.'),
    hover: ringInputs.hover,
  },
  outputs: { at: cupPlace.describe("Where the item's top is to be, for set-down.") },
  reads: ['camera', 'arm'],
  drives: ['arm'],
  check: requireArmCamera,
  async run(context) {
    const { inputs, camera, arm, run, clock } = context;
    const { near, thickness, width, within, colour, hover } = inputs;
    const expected = onTool(arm.spec, { ...near, pitch: 0 }, THE_CUP);
    const top = near.height + thickness;
    // The load hides the far side, so it looks from further out.
    const over = cameraOver(arm.spec, camera.spec.at, { ...compose(expected, { x: width / 2, y: 0 }), z: top + hover });
    if (!over) throw new Error('it cannot bring its camera over the area');

    // The cup cannot turn the item, so it may lie at any angle.
    const radius = width / Math.SQRT2;
    const { at: mount } = camera.spec;
    const isClear = (left: number, up: number): boolean =>
      [mount.z, mount.z + thickness].every((drop) => Math.hypot(mount.x + up * drop, mount.y + left * drop) > radius);
    const area = new AreaMap(near.height, colour);
    const aside = within / 2 / over.reach;
    const poses = [-aside, aside].flatMap((turn, pass) =>
      (pass === 0 ? PITCHES : PITCHES.toReversed()).map((pitch) => ({ ...over, azimuth: over.azimuth + turn, pitch })),
    );
    for (const pose of poses.filter((one) => typeof jointsFor(arm.spec, one) !== 'string')) {
      await run(moveArm, { ...pose, arm: (inputs as { arm?: string }).arm });
      const since = clock.now();
      const look$ = liveFrames(context).pipe(
        skipWhile(({ time }) => time < since),
        withLatestFrom(arm.samples$),
        map(([frame, tool]) => area.add(frame, camera.spec, lensOf(arm.spec, tool, camera.spec), isClear)),
      );
      await firstValueFrom(look$);
    }

    const cupFor = (point: Point) => cupAt(arm.spec, { ...point, z: top });
    const isInReach = (point: Point): boolean =>
      [top, top + hover].every((height) => typeof jointsFor(arm.spec, { ...cupFor(point), height }) !== 'string');
    const spot = area.deepest((point) => distanceBetween(point, expected) <= within && isInReach(point));
    if (!spot) throw new Error(`it sees no ${colour} area in reach within ${within} m of where that should be`);
    if (spot.room < radius) throw new Error(`what it sees and reaches of the ${colour} area is too small for the item`);
    const { pitch: _, ...at } = cupFor(spot);
    return { at };
  },
});
