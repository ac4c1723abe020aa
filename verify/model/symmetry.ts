import { type Claims, type Situation, situationsOf } from '../../language/claims.ts';
import { inventoryOf } from '../../language/inventory.ts';
import type { Plan, RobotPlan } from '../../language/plan.ts';
import { fixedValue } from '../../trees/binding.ts';
import { keyOf } from './data/unknown.ts';
import { Names } from './names.ts';
import type { Control, Result, RobotSteps } from './robot/robot-steps.ts';
import type { Local } from './robot-graph.ts';
import type { Search } from './search.ts';
import type { TeamGraph } from './team-graph.ts';

/** A claim that tells more arrangements of one state apart than this is taken to single its robots out. */
const MOST_ARRANGEMENTS = 50_000;

/** The largest group of robots whose trees and assumptions are written alike. */
export function likeRobots({ robots, tasks, claims }: Plan): string[] {
  const { assumptions = [], goals = [] } = claims ?? {};
  const all = [...assumptions, ...goals.flatMap(({ assuming, evenIf }) => [...assuming, ...evenIf])];
  const textOf = ({ name, tree }: RobotPlan): string => {
    const nodes = inventoryOf(tree, tasks).nodes.map(({ definition, name, inputs, outputs, children }) => [
      ...[definition.name, name, outputs, children.length],
      Object.values(inputs).map((input) => [input.written ?? input.text, fixedValue(input)]),
    ]);
    const barred = all.map(({ never }) => never.flatMap((one) => (one.robot === name ? one.name : [])));
    return new Names([name]).anonymous(keyOf([nodes, barred])).shape;
  };
  const groups = new Map<string, string[]>();
  for (const robot of robots) groups.set(textOf(robot), [...(groups.get(textOf(robot)) ?? []), robot.name]);
  return [...groups.values()].reduce((largest, group) => (group.length > largest.length ? group : largest), []);
}

/**
 * Whether each step that has been explored goes the same with the like robots' names moved round by any number of
 * places, and in reverse. Code that favours a name, or sorts by names, fails this.
 */
export function treatsAlike(graph: TeamGraph, like: readonly string[]): boolean {
  const names = new Names(like);
  const explored = graph.robots.map(({ steps }) => ({
    steps,
    moves: [...steps.controls].flatMap((from) => [...from.results].map(([move, results]) => ({ from, move, results }))),
  }));
  const textOf = (results: readonly Result[]): string =>
    results.map(({ to, sent, timers }) => `${to?.key} ${JSON.stringify([sent, timers])}`).join();
  const orders = [
    ...like.slice(1).map((_, by) => [...like.slice(by + 1), ...like.slice(0, by + 1)]),
    like.toReversed(),
  ];

  return orders.every((order) => {
    const rename = (text: string): string => names.replace(text, (name) => order[like.indexOf(name)] as string);
    return explored.every(({ steps, moves }) => {
      const other = graph.robots[graph.indexOf.get(rename(steps.logic.name)) as number]?.steps as RobotSteps;
      const twins = new Map<Control | undefined, Control | undefined>([[steps.first, other.first]]);
      return moves.every(({ from, move, results }) => {
        const theirs = other.results(twins.get(from) as Control, JSON.parse(rename(move)));
        for (const [index, { to }] of results.entries()) twins.set(to, theirs[index]?.to);
        return rename(textOf(results)) === textOf(theirs);
      });
    });
  });
}

/** The like robots that a claim tells apart in some state of the search. An invariant that is broken already needs no more. */
export function singledOut(search: Search, like: readonly string[], claims: Claims | undefined): string[] {
  const names = new Names(like);
  const settled = claims?.invariants.filter(({ name }) => search.broken.has(name)).map(({ holds }) => holds);
  const namedBy = ({ text, reads }: Situation): string[] =>
    names.anonymous(`${text} ${reads.map(({ robot }) => robot)}`).mentions;
  const situations = (claims ? situationsOf(claims) : []).filter(
    (one) => namedBy(one).length > 0 && !settled?.includes(one),
  );
  if (situations.length === 0) return [];

  const { graph } = search;
  const readings = situations.flatMap(({ reads }) => reads);
  const read = [...new Set(readings.map(({ name }) => name))];
  const views = new Map<Local, string>();
  const viewOf = (local: Local): string => {
    if (!views.has(local))
      views.set(local, JSON.stringify(read.map((name) => local.values[name] ?? local.names.has(name))));
    return views.get(local) as string;
  };
  const [seen, disputed] = [new Set<string>(), new Set<Situation>()];
  for (const { store } of [search, ...search.goals.values()])
    for (let state = 0; state < store.size; state++) {
      const row = store.read(state);
      const all = graph.robots.map((_, robot) => viewOf(graph.local(row, robot)));
      if (seen.has(all.join())) continue;
      seen.add(all.join());
      const localOf = (robot: string): Local => graph.local(row, graph.indexOf.get(robot) as number);
      const { mentions } = names.anonymous(all.join());
      const kinds = like.map((robot) => `${viewOf(localOf(robot))} ${mentions.indexOf(robot)}`);
      const key =
        all.filter((_, robot) => !like.includes(graph.robots[robot]?.logic.name as string)) + kinds.toSorted().join();
      if (seen.has(key)) continue;
      seen.add(key);
      for (const situation of toldApart(situations, like, kinds, localOf)) disputed.add(situation);
    }
  return [...new Set([...disputed].flatMap(namedBy))];
}

/** The situations that come out otherwise in a state where the like robots have taken each other's places. */
function toldApart(
  situations: readonly Situation[],
  like: readonly string[],
  kinds: readonly string[],
  localOf: (robot: string) => Local,
): Situation[] {
  const names = new Names(like);
  const answersFor = (order: readonly string[]): boolean[] => {
    const at = (robot: string): Local => localOf(order[like.indexOf(robot)] ?? robot);
    const value = (robot: string, name: string): unknown => {
      const text = JSON.stringify(at(robot).values[name]);
      return text && JSON.parse(names.replace(text, (other) => like[order.indexOf(other)] as string));
    };
    return situations.map((holds) => holds((robot, name) => at(robot).names.has(name), value));
  };
  const [usual, differing] = [answersFor(like), new Set<number>()];
  let count = 0;
  for (const order of arrangements([...like.keys()], kinds)) {
    if (++count > MOST_ARRANGEMENTS) return [...situations];
    for (const [index, answer] of answersFor(order.map((rank) => like[rank] as string)).entries())
      if (answer !== usual[index]) differing.add(index);
  }
  return situations.filter((_, index) => differing.has(index));
}

/** Each order of the ranks, counting those of one kind as the same. */
function* arrangements(ranks: readonly number[], kinds: readonly string[]): Generator<number[]> {
  if (ranks.length === 0) yield [];
  for (const first of new Map(ranks.map((rank) => [kinds[rank], rank])).values())
    for (const rest of arrangements(
      ranks.filter((rank) => rank !== first),
      kinds,
    ))
      yield [first, ...rest];
}
