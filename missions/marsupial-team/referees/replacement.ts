import { z } from 'zod';
import { distanceBetween } from '../../../algorithms/geometry/pose.ts';
import { defineReferee, length, type TrueBody } from '../../../core/index.ts';
import { bays } from './bays.ts';
import { centimetres, collisionOf } from './reasons.ts';

export const replacement = defineReferee({
  name: 'replacement',
  summary: "A new item must end in an old one's place, and nothing may be run into.",
  inputs: {
    old: z.string().describe('The item that is taken away.'),
    new: z.string().describe('The item that takes its place.'),
    within: length
      .positive()
      .default('2 cm')
      .describe("How near the old item's first place the new one must be let go."),
    courier: z.string().optional().describe('The robot on which the old item must end.'),
    stowed: z.strictObject(bays.inputs).optional().describe('Where the robots must end, as for the referee "bays".'),
  },
  check({ inputs, modelOf, requireItem, refuse }) {
    requireItem('old', inputs.old);
    requireItem('new', inputs.new);
    if (inputs.new === inputs.old) refuse('new', 'An item cannot replace itself. Name another.');
    if (inputs.courier !== undefined) modelOf('courier', inputs.courier);
    if (!inputs.stowed) return;
    bays.check({
      inputs: inputs.stowed,
      modelOf: (_, robot) => modelOf('stowed', robot),
      refuse: (_, why) => refuse('stowed', why),
      requireItem,
    });
  },
  judge(context, savepoint) {
    const { inputs, bodies, bodyOf, contacts } = context;
    const { within, courier, stowed } = inputs;
    const [old, fresh] = [bodyOf(inputs.old), bodyOf(inputs.new)];
    const stowing = stowed && bays.judge({ ...context, inputs: stowed }, savepoint.open('stowed'));
    const state = savepoint.recall<{ place: TrueBody['pose']; foul?: string | undefined }>() ?? { place: old.pose };
    savepoint.keep(() => state);

    const judgeItems = (placeError: number): string | undefined => {
      const held = [fresh, old].find(({ heldBy }) => heldBy);
      if (held) return `${held.heldBy?.name} still holds ${held.name}`;
      if (placeError > within) return `${fresh.name} ended ${centimetres(placeError)} from where ${old.name} was`;
      return courier === undefined || old.restsOn?.name === courier
        ? undefined
        : `${old.name} did not end on ${courier}`;
    };

    return {
      watch(time) {
        state.foul ??= stowing?.watch?.(time) || collisionOf(bodies, contacts());
        return state.foul;
      },
      verdict() {
        const placeError = Math.hypot(distanceBetween(state.place, fresh.pose), fresh.pose.z - state.place.z);
        const home = stowing?.verdict?.();
        return { failure: judgeItems(placeError) ?? home?.failure, metrics: { ...home?.metrics, placeError } };
      },
    };
  },
});
