import type { Reading } from '../../language/situation.ts';
import { keyOf } from './data/unknown.ts';
import { type Effect, type Effects, isAlwaysAllowed } from './effects.ts';
import type { Exit, InFlight } from './in-flight.ts';
import type { Property } from './property.ts';
import type { Control } from './robot/robot-steps.ts';
import type { Local, RobotGraph } from './robot-graph.ts';
import type { TeamGraph, Visit } from './team-graph.ts';

/**
 * A partial-order reduction, by the ample sets of Peled's "All from one, one for all". Where all that one robot can do
 * next is its own affair, only that is explored, and the rest of the team waits. No claim can tell the difference.
 */
export class Independence {
  readonly #graph: TeamGraph;
  readonly #property: Property;
  readonly #readings: readonly Reading[];
  /** For each state of a robot that has been looked at: its effects, if they are its own affair. */
  readonly #private = new Map<Local, readonly Effect[] | undefined>();
  readonly #isAmple: (boolean | undefined)[][];

  /** `readings` is all that the claims look at. */
  constructor(graph: TeamGraph, property: Property, readings: readonly Reading[]) {
    this.#graph = graph;
    this.#property = property;
    this.#readings = readings;
    this.#isAmple = graph.robots.map(() => []);
  }

  expand(row: Int32Array, visit: Visit): void {
    const graph = this.#graph;
    for (let robot = 0; robot < graph.robots.length; robot++) {
      const local = graph.local(row, robot);
      const exits = (graph.inFlight[robot] as InFlight).exits(row[graph.robots.length + robot] as number);
      for (const exit of exits)
        if (this.#isMoot(robot, local, exit)) return void graph.expandArrival(row, robot, exit, visit);
      if (this.#isAmple[robot]?.[local.id] ?? this.#settle(robot, local))
        return void graph.expandOwn(row, robot, visit);
    }
    graph.expand(row, visit);
  }

  /** Whether it is all one when a message comes: its robot has ended, or will never act on it. */
  #isMoot(robot: number, local: Local, { item }: Exit): boolean {
    const { heeded } = local.control;
    if (local.moves.length === 0) return true;
    if (item.parcel.kind || heeded.has(item.parcel.event) || heeded.has('*')) return false;
    const effects = (this.#graph.effects[robot] as Effects).ofArrival(local, item);
    return effects.every(({ to, posts }) => to === local.id && posts.length === 0);
  }

  /** Its steps must also lead to a state where they are not private, or it would keep the others waiting for ever. */
  #settle(robot: number, start: Local): boolean {
    const [isAmple, { states }] = [this.#isAmple[robot] as boolean[], this.#graph.robots[robot] as RobotGraph];
    const parents = new Map<Local, Local | undefined>([[start, undefined]]);
    const open = this.#privateEffects(robot, start) ? [start] : [];
    for (let local = open.pop(); local; local = open.pop()) {
      for (const effect of this.#privateEffects(robot, local) ?? []) {
        const to = states[effect.to] as Local;
        if (parents.has(to) || !this.#property.isWayOn(effect, to)) continue;
        if (!isAmple[to.id] && this.#privateEffects(robot, to)) {
          parents.set(to, local);
          open.push(to);
          continue;
        }
        for (let back: Local | undefined = local; back; back = parents.get(back)) isAmple[back.id] = true;
        return true;
      }
    }
    for (const { id } of parents.keys()) isAmple[id] = false;
    return false;
  }

  #privateEffects(robot: number, local: Local): readonly Effect[] | undefined {
    if (!this.#private.has(local)) this.#private.set(local, this.#effectsIfPrivate(robot, local));
    return this.#private.get(local);
  }

  /** They send nothing, hang on no teammate, change nothing that a claim reads, and go the same whenever a message comes. */
  #effectsIfPrivate(robot: number, local: Local): readonly Effect[] | undefined {
    const [graph, table] = [this.#graph.robots[robot] as RobotGraph, this.#graph.effects[robot] as Effects];
    const all = table.choicesAt(local);
    const choices = all.filter(({ assumptions }) => assumptions.every(({ unless }) => unless));
    if (!choices.every(isAlwaysAllowed)) return undefined;
    if (graph.logic.environment.isAddressed) {
      if (!isDeaf(graph, local.control)) return undefined;
      const results = choices.flatMap(({ moves }) => moves).flatMap((move) => graph.steps.results(local.control, move));
      if (results.some(({ to, hasListened }) => hasListened || !to || !isDeaf(graph, to))) return undefined;
    }
    const effects = choices.flatMap((choice) => table.ofChoice(local, choice));
    const view = this.#viewOf(graph, local);
    const isPrivate = (effect: Effect): boolean =>
      effect.to >= 0 &&
      effect.posts.length === 0 &&
      !this.#property.minds(effect) &&
      this.#viewOf(graph, graph.states[effect.to] as Local) === view;
    return effects.length > 0 && effects.every(isPrivate) ? effects : undefined;
  }

  /** All of a robot's state that claims and teammates can see. */
  #viewOf({ logic: { name: own } }: RobotGraph, { names, values, holds, ending }: Local): string {
    const isWatched = this.#graph.robots.some(({ logic }) => logic.environment.watches.includes(own));
    const read = this.#readings.map(({ robot, name }) => robot === own && names.has(name));
    return keyOf([read, values, holds, isWatched && ending]);
  }
}

/** Whether a message that comes now is only put by, and the tick that it sets off does nothing. */
function isDeaf({ steps }: RobotGraph, control: Control): boolean {
  if (control.isListening) return false;
  const tick = control.moves.find(({ kind }) => kind === 'tick');
  const results = tick ? steps.results(control, tick) : [];
  return results.every(
    ({ to, sent, timers, hasListened }) => to === control && sent.length + timers.length === 0 && !hasListened,
  );
}
