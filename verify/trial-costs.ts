import type { RobotPlan } from '../language/plan.ts';
import { errorPathsOf } from '../language/settle-errors.ts';
import type { Setup } from './setup.ts';
import { rateOf, successTimes, type Trial } from './trial-summary.ts';

/** How the same seeds went under some of the hidden errors. `seconds` is the median time of a success. */
export interface Outcome {
  readonly successes: number;
  readonly seconds?: number | undefined;
}

interface ErrorCost {
  /** As `--errors` takes it. */
  readonly name: string;
  readonly alone: Outcome;
  readonly without: Outcome;
  /** The share of runs that it makes fail: the mean of what it loses alone, and what is won without it. */
  readonly cost: number;
  /** The seconds that it adds to a success, computed in the same way. */
  readonly delay: number;
}

export interface ErrorRanking {
  readonly none: Outcome;
  readonly all: Outcome;
  /** The costliest first. */
  readonly errors: readonly ErrorCost[];
}

/** In a larger team, the robots' errors of one name are ranked as one. */
const MOST_ROBOTS_APART = 4;

/** The errors to rank. The parts of one, such as a left and a right gain, go together. */
export function errorsToRank(robots: readonly RobotPlan[]): string[] {
  const erring = robots.filter(({ model }) => model?.errors);
  const names = erring.flatMap((robot) =>
    errorPathsOf([robot]).map((path) => {
      const own = path.slice(robot.name.length + 1);
      const device = Object.keys(robot.model?.devices ?? {}).find((name) => own.startsWith(`${name}.`));
      const whole = device ? `${device}.${own.slice(device.length + 1).split('.')[0]}` : own;
      return erring.length > MOST_ROBOTS_APART ? whole : `${robot.name}.${whole}`;
    }),
  );
  return [...new Set(names)];
}

/**
 * Runs the seeds of `all` again with no error, with each alone, and with all but each. Either test by itself would
 * mislead: an error may hurt only beside others, and removing one wins nothing while another still fails the run.
 */
export async function rankErrors(
  names: readonly string[],
  setup: Setup,
  all: readonly Trial[],
  runSeeds: (setup: Setup) => Promise<readonly Trial[]>,
): Promise<ErrorRanking> {
  const lacking = async (off: readonly string[]): Promise<Outcome> =>
    outcomeOf(await runSeeds({ ...setup, errors: [...(setup.errors ?? []), ...off.map((name) => `${name}=0`)] }));
  const ends = { none: await lacking(names), all: outcomeOf(all) };
  const errors: ErrorCost[] = [];
  for (const name of names) {
    const [alone, without] = [await lacking(names.filter((other) => other !== name)), await lacking([name])];
    const lost = ends.none.successes - alone.successes + without.successes - ends.all.successes;
    const delay = (added(ends.none, alone) + added(without, ends.all)) / 2;
    errors.push({ name, alone, without, cost: lost / 2 / all.length, delay });
  }
  return { ...ends, errors: errors.sort((a, b) => b.cost - a.cost || b.delay - a.delay) };
}

function outcomeOf(trials: readonly Trial[]): Outcome {
  const times = successTimes(trials);
  return { successes: rateOf(trials).successes, seconds: times[times.length >> 1] };
}

const added = ({ seconds: before }: Outcome, { seconds: after }: Outcome): number =>
  before === undefined || after === undefined ? 0 : after - before;
