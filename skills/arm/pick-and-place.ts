import { angle, defineSkill } from '../../core/index.ts';
import { requireArmCamera } from '../camera-needs.ts';
import { findItem } from './find-item.ts';
import { moveArm } from './move-arm.ts';
import { cupPlace, handling, LAST_STRETCH, PUMP_TIME, ringInputs } from './shared-inputs.ts';

/** Metres below where it has seen the ring, at which the cup gives up feeling for it. */
const OVERRUN = 0.01;

/**
 * It ends with the item lifted. Give its output to `set-down`, to put an item of the same height in that place.
 *
 * @example { pick-up: { near: { azimuth: 65 deg, reach: 29 cm, height: 12 cm } }, into: site }
 */
export const pickUp = defineSkill({
  name: 'pick-up',
  summary: "Finds an item by its ring, lowers an arm's cup until it touches, and lifts the item by suction.",
  inputs: { ...ringInputs, ...handling },
  outputs: { from: cupPlace.describe('Where the cup took hold.') },
  reads: ['camera', 'arm'],
  drives: ['arm'],
  check: requireArmCamera,
  async run({ inputs, run, clock }) {
    const { pace, touchPace, ...sight } = inputs;
    const { arm } = inputs as { arm?: string };
    const before = await run(moveArm, { arm });
    if (before.contact) throw new Error('its cup holds or touches something already');
    const { at } = await run(findItem, sight);
    const above = at.height + inputs.hover;
    await run(moveArm, { arm, ...at, height: above });
    await run(moveArm, { arm, height: at.height + LAST_STRETCH, pace, untilContact: true });
    const touch = await run(moveArm, {
      arm,
      height: at.height - OVERRUN,
      pace: touchPace,
      untilContact: true,
      suction: true,
    });
    await clock.sleep(PUMP_TIME);
    const lifted = await run(moveArm, { arm, height: above, pace });
    if (lifted.contact) return { from: touch.at };
    await run(moveArm, { arm, suction: false });
    throw new Error(
      touch.contact
        ? 'the item has not come up: it is too heavy, or the cup has no seal'
        : 'its cup has touched nothing where it saw the ring',
    );
  },
});

/**
 * The contact switch is closed while an item hangs on the cup, so it cannot feel the landing: the height must be right.
 *
 * @example { set-down: { at: $site, turned: 25 deg }, into: aside }
 */
export const setDown = defineSkill({
  name: 'set-down',
  summary: "Lowers the item on an arm's cup to a place, lets go, and lifts the cup clear.",
  inputs: {
    at: cupPlace.describe("Where the item's top is to be, as pick-up gives it."),
    turned: angle.default(0).describe('How much further to the left, about the waist.'),
    ...handling,
  },
  outputs: { at: cupPlace.describe('Where it has let go.') },
  reads: ['arm'],
  drives: ['arm'],
  async run({ inputs, run, clock }) {
    const { pace, touchPace, hover } = inputs;
    const { arm } = inputs as { arm?: string };
    const at = { ...inputs.at, azimuth: inputs.at.azimuth + inputs.turned };
    const carried = await run(moveArm, { arm, ...at, height: at.height + hover, pitch: 0 });
    if (!carried.contact) throw new Error('its cup holds nothing');
    await run(moveArm, { arm, height: at.height + LAST_STRETCH, pace });
    await run(moveArm, { arm, height: at.height, pace: touchPace });
    await run(moveArm, { arm, suction: false });
    await clock.sleep(PUMP_TIME);
    const clear = await run(moveArm, { arm, height: at.height + hover, pace });
    if (clear.contact) throw new Error('the item has stayed on its cup');
    return { at };
  },
});
