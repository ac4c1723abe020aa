import { angle, defineSkill } from '../../core/index.ts';
import { moveArm } from './move-arm.ts';
import { cupPlace, handling, LAST_STRETCH, PUMP_TIME } from './shared-inputs.ts';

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
