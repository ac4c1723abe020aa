import { situationsOf } from '../../language/claims.ts';
import { Lessons, Outdated } from './lessons.ts';
import type { Team } from './load-team.ts';
import { canFinish, canReachGoal, type Property } from './property.ts';
import { type Budget, type Reductions, Search } from './search.ts';
import { NotSymmetric } from './symmetric-store.ts';
import { likeRobots, singledOut, treatsAlike } from './symmetry.ts';
import { type LinkKind, TeamGraph } from './team-graph.ts';

/** A team of no more states than this is searched without reductions, so that its traces are the shortest. */
const MOST_PLAIN_STATES = 20_000;
/** With fewer like robots symmetry does not pay, and many have more states than that. */
const [FEWEST_ALIKE, MANY_ALIKE] = [3, 5];

interface Settings extends Budget {
  readonly link: LinkKind;
  readonly copies: number;
  readonly reduce: boolean | undefined;
}

/** Searches a team for all that its mission claims, in the plainest way that can do so. */
export function explore(team: Team, { link, copies, reduce, ...budget }: Settings): Search {
  const { claims, robots } = team.plan;
  const lessons = new Lessons();
  let graph = new TeamGraph(team, link, copies, lessons);
  const searchOf = (within: Budget, reductions: Reductions): Search => {
    const make = (property: Property): Search => new Search(graph, property, within, reductions);
    const search = make(canFinish(graph, team));
    for (const goal of search.spent === 'maxStates' && within !== budget ? [] : (claims?.goals ?? []))
      search.goals.set(goal.name, make(canReachGoal(graph, goal)));
    return search;
  };

  /** Nothing if these robots are not alike after all. */
  const bySymmetry = (like: readonly string[], reductions: Reductions): Search | undefined => {
    if (like.length < FEWEST_ALIKE) return undefined;
    graph = new TeamGraph(team, link, copies, lessons);
    try {
      const search = searchOf(budget, { ...reductions, like });
      const named = singledOut(search, like, claims);
      if (named.length > 0)
        return bySymmetry(
          like.filter((robot) => !named.includes(robot)),
          reductions,
        );
      return spentBy(search) || treatsAlike(graph, like) ? search : undefined;
    } catch (error) {
      if (error instanceof NotSymmetric) return undefined;
      throw error;
    }
  };

  const attempt = (): Search => {
    // Neither reduction keeps the order of steps that a rule is about, or its fairness.
    if (reduce === false || robots.length < 2 || claims?.rules?.length) return searchOf(budget, {});
    const like = likeRobots(team.plan);
    if (!reduce && like.length < MANY_ALIKE) {
      const isRoomy = budget.maxStates > MOST_PLAIN_STATES;
      const plain = searchOf(isRoomy ? { ...budget, maxStates: MOST_PLAIN_STATES } : budget, {});
      if (!isRoomy || spentBy(plain) !== 'maxStates') return plain;
    }
    const readings = claims ? situationsOf(claims).flatMap(({ reads }) => reads) : [];
    return bySymmetry(like, { readings }) ?? searchOf(budget, { readings });
  };

  for (;;) {
    try {
      const search = attempt();
      lessons.close();
      return search;
    } catch (error) {
      if (!(error instanceof Outdated)) throw error;
      graph = new TeamGraph(team, link, copies, lessons);
    }
  }
}

/** Which part of the budget has run out, in the search or in that of a goal. */
export const spentBy = (search: Search): Search['spent'] =>
  [search, ...search.goals.values()].find(({ spent }) => spent)?.spent;
