import { jobTakers } from '../../core/contracts/jobs.ts';
import { DEFAULT_TEAM } from '../../core/contracts/talk.ts';
import type { Plan } from '../../language/plan.ts';

/** What a process takes from its mission once, as it joins its team. `as` is its only robot, if it has just one. */
export function termsOf({ name, team = DEFAULT_TEAM, robots }: Plan, as: string | undefined): string {
  const { staleAfter, lostAfter, outside } = team;
  return JSON.stringify([
    name,
    as ?? robots.map((robot) => robot.name),
    staleAfter,
    lostAfter,
    outside,
    jobTakers(robots),
  ]);
}
