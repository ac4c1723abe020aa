import { channel } from '../../core/contracts/channels.ts';
import type { MissionDescription } from '../../core/contracts/description.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import { type ComparedEvent, describeEvent, robotOf } from './compared-events.ts';
import { at, type Difference, missing } from './difference.ts';

/** Seconds by which a step may be earlier or later than the one before it has led one to expect. */
export const SLACK = 0.5;

interface Step {
  /** Steps of one lane must keep their order. */
  readonly lane: string;
  readonly value: string;
  readonly event: ComparedEvent;
}

/** What a run's trees and machines do, and how it ends. What goes on inside a skill or a service is left out. */
export class Steps {
  readonly list: Step[] = [];
  /** By robot. */
  readonly #roots: ReadonlyMap<string, string | undefined>;
  readonly #skills = new Set<string>();
  readonly #latest = new Map<string, string>();

  constructor({ robots }: MissionDescription, inForce: readonly RunEvent[]) {
    this.#roots = new Map(robots.map(({ name, tree }) => [name, tree?.nodes[0]?.path]));
    for (const event of inForce) this.hear(event);
    this.list.length = 0;
  }

  hear(event: RunEvent): void {
    if (event.type === 'end') this.list.push({ lane: 'end', value: event.status, event });
    if (event.type !== 'task' && event.type !== 'state' && !(event.type === 'node' && event.isLeaf)) return;
    if (!this.#counts(event)) return;
    const lane = channel(event.type, event.robot, event.path);
    if (event.type === 'task') {
      if (event.kind === 'skill') this.#skills[event.phase === 'started' ? 'add' : 'delete'](lane);
      if (event.phase !== 'started') this.list.push({ lane, value: event.phase, event });
      return;
    }
    // A resumed run announces again what is in force.
    const value = event.type === 'state' ? event.state : event.status;
    if (this.#latest.get(lane) !== value) this.list.push({ lane, value, event });
    this.#latest.set(lane, value);
  }

  #counts({ robot, path }: { readonly robot: string; readonly path: string }): boolean {
    const parts = path.split('/');
    const isInSkill = parts.some((_, end) => this.#skills.has(channel('task', robot, parts.slice(0, end).join('/'))));
    return !isInSkill && `${path}/`.startsWith(`${this.#roots.get(robot)}/`);
  }
}

/** A step from `horizon` on need have no counterpart, since the recording is cut off. */
export function compareSteps(
  recorded: Steps,
  replayed: Steps,
  horizon: number,
): { readonly difference: Difference | undefined; readonly compared: number } {
  const lanes = new Map<string, Step[]>();
  for (const step of replayed.list.toReversed()) lanes.get(step.lane)?.push(step) ?? lanes.set(step.lane, [step]);
  const matched = new Set<Step>();
  let lag = 0;
  const lacking = recorded.list.find(({ lane, value, event }) => {
    const now = lanes.get(lane)?.pop();
    if (now?.value !== value || Math.abs(now.event.t - event.t - lag) > SLACK) return true;
    matched.add(now);
    lag = now.event.t - event.t;
    return false;
  })?.event;
  const extra = replayed.list.find((step) => !matched.has(step))?.event;
  const due = Math.min(lacking?.t ?? horizon, horizon);
  const compared = matched.size;
  if (extra && extra.t - lag < due) return { difference: unexpected(extra), compared };
  return { difference: lacking && lacking.t < horizon ? missing(lacking) : undefined, compared };
}

function unexpected(replayed: ComparedEvent): Difference {
  const message = `At ${at(replayed.t)}, ${describeEvent(replayed)}. In the recording, that does not happen then.`;
  return { t: replayed.t, robot: robotOf(replayed), message, replayed };
}
