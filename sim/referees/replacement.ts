import { z } from 'zod';
import { distanceBetween } from '../../algorithms/geometry/pose.ts';
import { length } from '../../core/values/quantities.ts';
import type { Stance } from '../shape.ts';
import { bays, baysSettings } from './bays.ts';
import type { RefereeKind, Verdict } from './referee.ts';
import { centimetres, collisionOf } from './rulings.ts';

export const replacementSettings = z.strictObject({
  kind: z.literal('replacement').describe("A new item must end in an old one's place, and nothing may be run into."),
  old: z.string().describe('The item that is taken away.'),
  new: z.string().describe('The item that takes its place.'),
  within: length.positive().default('2 cm').describe("How near the old item's first place the new one must be let go."),
  courier: z.string().optional().describe('The robot on which the old item must end.'),
  stowed: baysSettings
    .omit({ kind: true })
    .optional()
    .describe('Where the robots must end, as for the referee "bays".'),
});

export const replacement: RefereeKind<z.output<typeof replacementSettings>> = {
  check(settings, checking) {
    checking.item('old', settings.old);
    checking.item('new', settings.new);
    if (settings.new === settings.old) checking.refuse('new', 'An item cannot replace itself. Name another.');
    if (settings.courier !== undefined) checking.modelOf('courier', settings.courier);
    if (!settings.stowed) return;
    bays.check(
      { kind: 'bays', ...settings.stowed },
      {
        ...checking,
        modelOf: (_, robot) => checking.modelOf('stowed', robot),
        refuse: (_, why) => checking.refuse('stowed', why),
      },
    );
  },
  create(settings, space, savepoint, log) {
    const { within, courier, stowed } = settings;
    const [old, fresh] = [space.body(settings.old), space.body(settings.new)];
    const stowing = stowed && bays.create({ kind: 'bays', ...stowed }, space, savepoint?.open('stowed'), log);
    const ledger = savepoint?.recall<{ place: Stance; foul?: string | undefined }>() ?? { place: old.stance };
    savepoint?.keep(() => ledger);

    const judgeItems = (placeError: number): string | undefined => {
      const held = [fresh, old].find(({ heldBy }) => heldBy);
      if (held) return `${held.heldBy?.name} still holds ${held.name}`;
      if (placeError > within) return `${fresh.name} ended ${centimetres(placeError)} from where ${old.name} was`;
      return courier === undefined || old.support?.body.name === courier
        ? undefined
        : `${old.name} did not end on ${courier}`;
    };

    return {
      watch(time) {
        ledger.foul ??= stowing?.watch(time) ?? collisionOf(space.bodies, space);
        return ledger.foul;
      },
      verdict(): Verdict {
        const placeError = Math.hypot(distanceBetween(ledger.place, fresh.stance), fresh.stance.z - ledger.place.z);
        const home = stowing?.verdict();
        const failure = ledger.foul ?? judgeItems(placeError) ?? home?.failure;
        return { ...(failure && { failure }), metrics: { ...home?.metrics, placeError } };
      },
    };
  },
};
