import type { EventOf } from '../../core/contracts/channels.ts';
import type { MissionDescription } from '../../core/contracts/description.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { Lead } from '../protocol.ts';

/** Follows a run's events, to tell afterwards which nodes and states a failure is about. */
export class FailureLocator {
  readonly #description: MissionDescription;
  /** Each by robot and path. A node's decorators share its path. */
  readonly #nodes = new Map<string, EventOf<'node'>>();
  readonly #states = new Map<string, EventOf<'state'>>();
  readonly #taskNames = new Map<string, string>();

  constructor(description: MissionDescription) {
    this.#description = description;
  }

  hear(event: RunEvent): void {
    if (event.type !== 'node' && event.type !== 'state' && event.type !== 'task') return;
    const key = `${event.robot}: ${event.path}`;
    if (event.type === 'state') this.#states.set(key, event);
    else if (event.type === 'task') this.#taskNames.set(key, event.name);
    else if (event.id >= (this.#nodes.get(key)?.id ?? 0)) this.#nodes.set(key, event);
  }

  /** What a reason names, as in `rover: sequence/go-to: ...`, or else where each robot was at the end. */
  leads(reason = ''): Lead[] {
    const isNamed = ([key]: [string, unknown]): boolean => [':', '/'].some((next) => reason.startsWith(key + next));
    const named = [...this.#nodes].filter(isNamed).sort(([a], [b]) => b.length - a.length);
    const unfinished = [...this.#nodes].filter(([, { isLeaf, status }]) => isLeaf && /running|halted/.test(status));
    const last = unfinished.filter(([, { robot, t }]) => unfinished.every(([, it]) => it.robot !== robot || it.t <= t));
    const nodes = named.length > 0 ? named.slice(0, 1) : last;
    const states = [...this.#states].filter(
      (entry) => isNamed(entry) || this.#nodes.size === 0 || nodes.some(([key]) => key === entry[0]),
    );
    return [
      ...nodes.flatMap(([, event]) => this.#leadToNode(event)),
      ...states.map(([, { robot, machine, state }]) => ({
        label: `${robot}: ${state}`,
        machine,
        state: state.split(', ')[0] ?? '',
      })),
      ...(nodes.length + states.length === 0 ? this.#statesQuotedIn(reason) : []),
    ];
  }

  #leadToNode({ robot, tree, id, name }: EventOf<'node'>): Lead[] {
    const { robots, trees } = this.#description;
    const task = this.#taskNames.get(`${robot}: ${tree}`);
    const described = tree === '' ? robots.find((it) => it.name === robot)?.tree : trees.find((it) => it.name === task);
    const place = described?.nodes[id - 1]?.place;
    return place ? [{ label: `${robot}: ${name}`, place }] : [];
  }

  /** A state that cannot be reached is in no event. */
  #statesQuotedIn(reason: string): Lead[] {
    return this.#description.machines
      .filter(({ name }) => reason.includes(name))
      .flatMap(({ name, states }) =>
        states.flatMap(({ id }) => (id && reason.includes(`"${id}"`) ? { label: id, machine: name, state: id } : [])),
      );
  }
}
