import type { EventOf } from '../../core/contracts/channels.ts';
import { OPERATOR } from '../../core/contracts/link.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { OperatorCommand } from '../../core/kernel/operator-command.ts';
import { forgetBefore } from './history.ts';

/** One line of a run's story. */
export interface Entry {
  readonly order: number;
  readonly t: number;
  readonly kind: 'state' | 'task' | 'failure' | 'warning' | 'note';
  readonly robot: string;
  /** The node or task that it happened in. */
  readonly path?: string;
  readonly state?: string;
  /** A node shares its path with its decorators, and this tells which it was. */
  readonly node?: Pick<EventOf<'node'>, 'tree' | 'id'>;
  readonly text: string;
  readonly detail?: string | undefined;
}

type Told = Omit<Entry, 'order' | 't'>;

/** What a person would tell of a run. A failure is told once, where it began, and not at each node that passes it up. */
export class Journal {
  readonly entries: Entry[] = [];
  /** The failures, warnings and notes, for the timeline. */
  readonly landmarks: Entry[] = [];
  /** The rest, by robot. */
  readonly doings = new Map<string, Entry[]>();
  readonly #lastFailures = new Map<string, Entry>();
  #lastTask: EventOf<'task'> | undefined;
  #count = 0;

  add(event: RunEvent): void {
    if (event.type === 'task') this.#lastTask = event;
    const told = tell(event, this.#lastTask);
    if (!told) return;
    const entry = { ...told, t: event.t, order: this.#count++ };
    if (entry.kind === 'failure') {
      const last = this.#lastFailures.get(entry.robot);
      const isPassedUp = last?.text === entry.text && `${last.path}/`.startsWith(`${entry.path}/`);
      if (isPassedUp && (last.t === entry.t || last.path !== entry.path)) return;
      this.#lastFailures.set(entry.robot, entry);
    }
    // A machine tells of its first state before its leaf is seen to run, and the state says more.
    const doing = this.doings.get(entry.robot)?.at(-1);
    if (entry.kind === 'task' && doing?.t === entry.t && doing.path?.startsWith(entry.path ?? '') && doing.state)
      return;
    this.entries.push(entry);
    if (entry.kind !== 'state' && entry.kind !== 'task') this.landmarks.push(entry);
    else if (!this.doings.get(entry.robot)?.push(entry)) this.doings.set(entry.robot, [entry]);
  }

  /** The failure that a run's reason names. */
  causeOf(reason: string): Entry | undefined {
    return this.landmarks.findLast(
      ({ kind, robot, path }) => kind === 'failure' && reason.startsWith(path ? `${robot}: ${path}: ` : `${robot}: `),
    );
  }

  forgetBefore(t: number): void {
    for (const list of [this.entries, this.landmarks, ...this.doings.values()]) forgetBefore(list, t);
  }
}

/** A leaf's task starts just before the leaf is seen to run, and has the values of its inputs. */
function tell(event: RunEvent, lastTask: EventOf<'task'> | undefined): Told | undefined {
  switch (event.type) {
    case 'state': {
      const { robot, path, state, cause } = event;
      return { kind: 'state', robot, path, state, text: state, detail: cause };
    }
    case 'task': {
      const { robot, path, phase, reason = '' } = event;
      const own = `${robot}: ${path}: `;
      if (phase === 'failure' && reason.startsWith(own))
        return { kind: 'failure', robot, path, text: reason.slice(own.length), detail: path };
      return undefined;
    }
    case 'node': {
      const { robot, path, status, reason = 'it failed', isLeaf, name, tree, id } = event;
      if (status === 'failure') return { kind: 'failure', robot, path, node: { tree, id }, text: reason, detail: path };
      if (!isLeaf || status !== 'running') return undefined;
      const [first] = Object.values((lastTask?.robot === robot && lastTask.path === path && lastTask.inputs) || {});
      const label = path.replace(/^.*\/|#\d+$/g, '');
      return {
        kind: 'task',
        robot,
        path,
        text: label === name && typeof first === 'string' ? `${name} ${first}` : label,
      };
    }
    case 'note':
      return {
        kind: event.level === 'info' ? 'note' : 'warning',
        robot: event.robot,
        path: event.path,
        text: event.text,
      };
    case 'dropped':
      return {
        kind: 'warning',
        robot: event.robot,
        path: event.path,
        text: `a late command to ${event.actuator} was dropped`,
      };
    case 'fault':
      return { kind: 'warning', robot: event.robot, text: `${event.device}: ${event.reason ?? 'it works again'}` };
    case 'foul':
      return { kind: 'failure', robot: 'referee', text: event.reason };
    case 'operator': {
      const text = inWords(event.command);
      return text === undefined ? undefined : { kind: 'note', robot: OPERATOR, text };
    }
    default:
      return undefined;
  }
}

/** Pacing a run changes nothing in it. */
function inWords(command: OperatorCommand): string | undefined {
  if (command.type === 'force')
    return `${command.result ? `forces ${command.result}` : 'cancels the force'} on ${command.robot}: ${command.path}`;
  if (command.type === 'send') return `sends ${command.event} to ${command.robot}`;
  if (command.type === 'stop') return 'ends the mission';
  return command.type === 'emergency-stop' ? 'stops every actuator' : undefined;
}
