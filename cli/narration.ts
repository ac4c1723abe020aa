import type { Observable } from 'rxjs';
import { toDegrees } from '../algorithms/geometry/angles.ts';
import type { EventOf } from '../core/contracts/channels.ts';
import { isOpen, JOB_STATUS, type JobStatus } from '../core/contracts/jobs.ts';
import type { Message } from '../core/contracts/link.ts';
import type { RunEvent } from '../core/kernel/event-log.ts';
import { show } from '../core/values/ports.ts';
import { contactInWords } from '../core/world/expected-contacts.ts';
import type { Plan } from '../language/plan.ts';
import type { RunResult } from '../runtime/result.ts';
import { counted, paint, print, printable } from './terminal.ts';

/** Leaves whose every answer would drown the story. */
const QUIET_LEAVES = new Set(['condition', 'set', 'log', 'succeed', 'Script', 'ScriptCondition']);
const MOST_CONTACTS_SHOWN = 10;
const COLOURS = { success: 'green', failure: 'red', timeout: 'red', stopped: 'yellow', halted: 'yellow' } as const;

/** Prints a run as it goes: each machine's states, the leaves of each tree, notes, faults and jobs' outcomes. */
export function narrate({ name, seed, params, robots }: Plan, events$: Observable<RunEvent>): void {
  const settings = Object.entries(params).map(([param, value]) => `, ${param} ${brief(value)}`);
  print(`${paint('bold', printable(name))}${paint('dim', printable(`: seed ${seed}${settings.join('')}`))}`);
  const width = Math.max(...robots.map((robot) => printable(robot.name).length));
  const story = new TeamStory(robots.map((robot) => robot.name));
  // A tree asks for its new leaf before it halts the old one, yet the old one stops first. So it is told first.
  const [halts, others]: [string[], string[]] = [[], []];
  const flush = (): void => {
    for (const line of [...halts.splice(0), ...others.splice(0)]) print(line);
  };
  events$.subscribe((event) => {
    const [robot, text] = story.tell(event);
    if (!text) return;
    const time = paint('dim', `${event.t.toFixed(2).padStart(8)} s`);
    const isHalt =
      (event.type === 'task' && event.phase === 'halted') || (event.type === 'node' && event.status === 'halted');
    (isHalt ? halts : others).push(`${time}  ${paint('cyan', printable(robot).padEnd(width))}  ${text}`);
    queueMicrotask(flush);
  });
}

export function printEnding(
  { status, reason, seconds, wallSeconds, metrics, contacts = [] }: RunResult,
  isResumed = false,
): void {
  // The time of a resumed run includes that of its earlier starts.
  const pace =
    !isResumed && seconds > 2 * wallSeconds ? ` (simulated, ${Math.round(seconds / wallSeconds)} times real time)` : '';
  const measured = Object.entries(metrics).map(([name, value]) => `${name} ${brief(value)}`);
  if (measured.length > 0) print(paint('dim', printable(measured.join(', '))));
  const shown = contacts.toSorted((a, b) => Number(a.expected) - Number(b.expected)).slice(0, MOST_CONTACTS_SHOWN);
  for (const contact of shown) print(paint(contact.expected ? 'dim' : 'red', printable(contactInWords(contact))));
  if (contacts.length > shown.length)
    print(paint('dim', `... and ${counted(contacts.length - shown.length, 'more contact')}. --json lists them all.`));
  const verdict = paint(['bold', COLOURS[status]], status);
  print(`${verdict} after ${seconds.toFixed(1)} s${pace}${reason ? `: ${printable(reason)}` : ''}`);
}

const warning = (text: string): string => paint('yellow', 'warning: ') + printable(text);

/** Each robot's story, with its devices' faults and its jobs. */
export class TeamStory {
  readonly #stories: ReadonlyMap<string, Story>;
  /** An outcome is sent again at each query and restart, and is news only for one of these. */
  readonly #openJobs = new Set<string>();

  constructor(robots: readonly string[]) {
    this.#stories = new Map(robots.map((robot) => [robot, new Story()]));
  }

  tell(event: RunEvent): [robot: string, text: string | undefined] {
    if (event.type === 'message' && event.phase === 'sent' && event.message.event === JOB_STATUS)
      return [event.message.from, this.#tellOfJob(event.message)];
    if (!('robot' in event)) return ['', undefined];
    if (event.type !== 'fault') return [event.robot, this.#stories.get(event.robot)?.tell(event)];
    const { robot, device, reason } = event;
    return [robot, reason === null ? printable(`${device} works again`) : warning(`${device} has failed: ${reason}`)];
  }

  #tellOfJob({ from, to, data }: Message): string | undefined {
    const status: JobStatus = Object(data);
    const { id, state, reason, duplicate } = status;
    const [job, key] = [id === null ? 'a job' : `job ${id}`, JSON.stringify([from, to, id])];
    // An outside peer repeats a job until it is answered. A robot that repeats an id has more likely lost a job by that.
    if (duplicate) return this.#stories.has(to) ? warning(`${job} is not queued again: its id is known`) : undefined;
    if (isOpen(status)) return void this.#openJobs.add(key);
    if (state === 'refused') return warning(`${job} is refused: ${reason}`);
    if (!this.#openJobs.delete(key)) return undefined;
    return state === 'failed' ? warning(`${job} has failed: ${reason}`) : printable(`${job} is ${state}`);
  }
}

/** What is worth telling of one robot. */
export class Story {
  /** The skills and machines under way. What runs below one is its own business. */
  readonly #busy = new Set<string>();
  /** Leaves that are tasks, whose own events say more than their nodes'. */
  readonly #tasks = new Set<string>();

  tell(event: RunEvent): string | undefined {
    if (event.type === 'state') {
      const cause = event.cause ? paint('dim', `  (${printable(event.cause)})`) : '';
      return `${printable(event.machine)} -> ${paint('bold', printable(event.state))}${cause}`;
    }
    if (event.type === 'note') return event.level === 'warning' ? warning(event.text) : printable(event.text);
    if (event.type === 'task') return this.#tellOfTask(event);
    return event.type === 'node' ? this.#tellOfLeaf(event) : undefined;
  }

  #tellOfTask({ path, kind, name, phase, inputs = {}, reason = '' }: EventOf<'task'>): string | undefined {
    this.#tasks.add(path);
    if (kind === 'tree') return undefined;
    if (phase === 'started') this.#busy.add(path);
    else this.#busy.delete(path);
    if (QUIET_LEAVES.has(name) || phase === 'success' || [...this.#busy].some((outer) => path.startsWith(`${outer}/`)))
      return undefined;
    // The reason starts with the robot and the path, which the line shows anyway.
    if (phase !== 'started') return outcome(name, phase, reason.split(`${path}: `).at(-1));
    const given = Object.entries(inputs).map(([input, value]) => `${input} ${brief(value)}`);
    return kind === 'machine'
      ? undefined
      : `${printable(name)}${paint('dim', printable(given.length > 0 ? `  (${given.join(', ')})` : ''))}`;
  }

  #tellOfLeaf({ path, name, isLeaf, status, reason }: EventOf<'node'>): string | undefined {
    if (!isLeaf || status === 'skipped' || QUIET_LEAVES.has(name) || this.#tasks.has(path)) return undefined;
    const step = path.split('/').at(-1) ?? name;
    return status === 'running' ? printable(step) : outcome(step, status, reason);
  }
}

const outcome = (name: string, how: keyof typeof COLOURS, reason?: string): string =>
  `${printable(name)} ${paint(COLOURS[how], how)}${reason ? `: ${printable(reason)}` : ''}`;

/** With few digits, and angles in degrees. */
function brief(value: unknown): string {
  const short = (number: number): number => (Number.isInteger(number) ? number : Number(number.toPrecision(3)));
  if (typeof value === 'number') return String(short(value));
  if (typeof value !== 'string') return show(value);
  const [, number, unit] = /^(-?\d+\.\d{5,}(?:e[+-]?\d+)?) (\S+)$/.exec(value) ?? [];
  if (number === undefined) return value;
  return unit === 'rad' ? `${short(toDegrees(Number(number)))} deg` : `${short(Number(number))} ${unit}`;
}
