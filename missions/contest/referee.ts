import { z } from 'zod';
import { gapToJaws, jawsAt } from '../../algorithms/geometry/jaws.ts';
import { defineReferee, duration, type TrueBody } from '../../core/index.ts';
import { specsOf } from '../../devices/specs.ts';

const blockKind = z.strictObject({
  blocks: z.array(z.string()).min(1).describe("The world's items that are of this kind."),
  points: z.number().describe('What each is worth.'),
  together: z.boolean().default(false).describe('Whether it counts only if the whole team had its jaws round it.'),
  atLeast: z.int().nonnegative().default(0).describe('The run fails if the team takes fewer.'),
});

interface Tally {
  /** For each block that has left its place, whether it did so by the rules. */
  readonly lifted: Record<string, boolean>;
  /** Those that counted at the whistle, once it has gone. */
  final?: string[];
}

/** Metres. A block that has risen by this much has been lifted. */
const LIFTED = 0.01;

export const contest = defineReferee({
  name: 'contest',
  summary: 'Counts the points for the blocks that a team has on board at the whistle.',
  inputs: {
    team: z.array(z.string()).min(1).describe('Its robots.'),
    lasts: duration.positive().default('3 min').describe('Nothing counts after this.'),
    scoring: z.record(z.string(), blockKind).describe('The kinds of block. Each name is also a metric, of how many.'),
  },
  check({ inputs: { team, scoring }, modelOf, requireItem }) {
    for (const robot of team) modelOf('team', robot);
    for (const block of Object.values(scoring).flatMap(({ blocks }) => blocks)) requireItem('scoring', block);
  },
  judge({ inputs: { team, lasts, scoring }, bodyOf, outputOf }, savepoint) {
    const robots = team.map((name) => bodyOf(name));
    const blocks = Object.values(scoring).flatMap(({ blocks: names, together }) =>
      names.map((name) => ({ body: bodyOf(name), together, restedAt: bodyOf(name).pose.z })),
    );
    const tally = savepoint.recall<Tally>() ?? { lifted: {} };
    savepoint.keep(() => tally);

    const isAboard = ({ heldBy, restsOn }: TrueBody): boolean => {
      const carrier = heldBy ?? restsOn;
      return carrier !== undefined && (robots.includes(carrier) || isAboard(carrier));
    };
    // As it rises by one step's worth, it is still between the jaws of a robot that only steadies it.
    const hasJawsRound = (block: TrueBody) => (robot: TrueBody) =>
      [...specsOf(robot.model, 'gripper').values()].some((spec) => {
        const jaws = jawsAt(spec, robot.heightOf, (servo) => Number(outputOf(robot.name, servo)));
        return gapToJaws(robot.pose, jaws, block.pose, block.size.height) <= spec.reach;
      });

    const aboard = (): string[] =>
      blocks.filter(({ body }) => tally.lifted[body.name] && isAboard(body)).map(({ body }) => body.name);

    return {
      watch(time) {
        if (tally.final) return;
        for (const { body, together, restedAt } of blocks)
          if (body.pose.z > restedAt + LIFTED)
            tally.lifted[body.name] ??= !together || robots.every(hasJawsRound(body));
        if (time >= lasts) tally.final = aboard();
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
});
