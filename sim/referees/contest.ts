import { z } from 'zod';
import { duration } from '../../core/values/quantities.ts';
import { gapToJaws } from '../../devices/gripper/jaws.ts';
import { specsOf } from '../../devices/specs.ts';
import type { Body } from '../body.ts';
import type { RefereeKind } from './referee.ts';

const blockKind = z.strictObject({
  blocks: z.array(z.string()).min(1).describe("The world's items that are of this kind."),
  points: z.number().describe('What each is worth.'),
  together: z.boolean().default(false).describe('Whether it counts only if the whole team had its jaws round it.'),
  atLeast: z.int().nonnegative().default(0).describe('The run fails if the team takes fewer.'),
});

export const contestSettings = z.strictObject({
  kind: z.literal('contest').describe('Counts the points for the blocks that a team has on board at the whistle.'),
  team: z.array(z.string()).min(1).describe('Its robots.'),
  lasts: duration.positive().default('3 min').describe('Nothing counts after this.'),
  scoring: z.record(z.string(), blockKind).describe('The kinds of block. Each name is also a metric, of how many.'),
});

interface Tally {
  /** For each block that has left its place, whether it did so by the rules. */
  readonly lifted: Record<string, boolean>;
  /** Those that counted at the whistle, once it has gone. */
  final?: string[];
}

/** Metres. A block that has risen by this much has been lifted. */
const LIFTED = 0.01;

export const contest: RefereeKind<z.output<typeof contestSettings>> = {
  check({ team, scoring }, checking) {
    for (const robot of team) checking.modelOf('team', robot);
    for (const block of Object.values(scoring).flatMap(({ blocks }) => blocks)) checking.item('scoring', block);
  },

  create({ team, lasts, scoring }, space, savepoint) {
    const robots = team.map((name) => space.body(name));
    const blocks = Object.values(scoring).flatMap(({ blocks: names, together }) =>
      names.map((name) => ({ body: space.body(name), together, restedAt: space.body(name).stance.z })),
    );
    const tally = savepoint?.recall<Tally>() ?? { lifted: {} };
    savepoint?.keep(() => tally);

    const isAboard = ({ heldBy, support }: Body): boolean => {
      const carrier = heldBy ?? support?.body;
      return carrier !== undefined && (robots.includes(carrier) || isAboard(carrier));
    };
    // As it rises by one step's worth, it is still between the jaws of a robot that only steadies it.
    const hasJawsRound = (block: Body) => (robot: Body) =>
      [...specsOf(robot.model, 'gripper').values()].some((spec) => gapToJaws(robot, spec, block) <= spec.reach);

    const aboard = (): string[] =>
      blocks.filter(({ body }) => tally.lifted[body.name] && isAboard(body)).map(({ body }) => body.name);

    return {
      watch(time) {
        if (tally.final) return undefined;
        for (const { body, together, restedAt } of blocks)
          if (body.stance.z > restedAt + LIFTED)
            tally.lifted[body.name] ??= !together || robots.every(hasJawsRound(body));
        if (time >= lasts) tally.final = aboard();
        return undefined;
      },
      verdict() {
        const kinds = Object.entries(scoring).map(([name, kind]) => ({
          ...kind,
          name,
          taken: kind.blocks.filter((block) => (tally.final ?? aboard()).includes(block)).length,
        }));
        const points = kinds.reduce((sum, kind) => sum + kind.points * kind.taken, 0);
        const metrics = { points, ...Object.fromEntries(kinds.map(({ name, taken }) => [name, taken])) };
        const short = kinds.find(({ taken, atLeast }) => taken < atLeast);
        if (!short) return { metrics };
        return { metrics, failure: `the team has ${short.taken} ${short.name} blocks, and needs ${short.atLeast}` };
      },
    };
  },
};
