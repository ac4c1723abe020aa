// How each robot of a team stands at a time, and what the team has in common.
import { z } from 'zod';
import { STATUS } from '../../algorithms/sharing/protocol.ts';
import { channel, type EventOf } from '../../core/contracts/channels.ts';
import type { RobotDescription } from '../../core/contracts/description.ts';
import type { QueueReport } from '../../core/contracts/reports.ts';
import { countUpTo, type History } from './history.ts';
import type { Journal } from './journal.ts';
import { silentSince, tellsOnlyChanges } from './silence.ts';
import { LOW_BATTERY } from './standing.ts';

/** Seconds for which a warning counts against a robot's health. */
const RECENT = 10;

interface Known {
  readonly sparse: History;
  readonly dense: History;
  readonly journal: Journal;
}

export interface Trouble {
  readonly look: 'failure' | 'paused';
  readonly text: string;
}

export interface Summary {
  readonly name: string;
  /** Its tree's. There is none before that starts. */
  readonly status: EventOf<'node'>['status'] | undefined;
  /** The newest of its active states and running leaves. */
  readonly doing: string | undefined;
  /** The shared things that it queues for. */
  readonly awaited: readonly string[];
  /** Its scheduler's task. */
  readonly job: { readonly name: string; readonly action?: string; readonly goal?: unknown } | undefined;
  /** The gravest first. */
  readonly troubles: readonly Trouble[];
  /** `null` once its sensor has failed or fallen silent. */
  readonly battery: { readonly level: number; readonly charging?: boolean } | null | undefined;
}

/** Each report that holds at a time. A recording has those from before its window among its sparse events. */
export function reportsAt({ sparse, dense }: Pick<Known, 'sparse' | 'dense'>, t: number): EventOf<'report'>[] {
  const all = [...sparse.allAt('report', t), ...dense.allAt('report', t)];
  return [...new Map(all.map((report) => [channel(report.robot, report.name), report])).values()];
}

/** Any skill may report something that it calls a queue. */
export function isQueue(value: unknown): value is QueueReport {
  const { title, queue } = Object(value);
  const isRow = (row: unknown): boolean =>
    ['name', 'state', 'detail'].every((key) => typeof Object(row)[key] === 'string');
  return typeof title === 'string' && Array.isArray(queue) && queue.every(isRow);
}

const names = z.array(z.string());
const sharingSchema = z.object({
  things: z.record(z.string(), z.object({ capacity: z.number(), holders: names, waiting: names })),
  lost: names,
});

/** The coordinator's word on who holds and who waits. */
export function sharingIn(reports: readonly EventOf<'report'>[]) {
  for (const { robot, name, value } of reports) {
    const said = name === STATUS && sharingSchema.safeParse(value).data;
    if (said) return { coordinator: robot, ...said };
  }
  return undefined;
}

function byRobot<Event extends { readonly robot: string }>(events: readonly Event[]): (robot: string) => Event[] {
  const groups = new Map<string, Event[]>();
  for (const event of events) if (!groups.get(event.robot)?.push(event)) groups.set(event.robot, [event]);
  return (robot) => groups.get(robot) ?? [];
}

export function summariesAt(robots: readonly RobotDescription[], known: Known, t: number): Summary[] {
  const { sparse, journal } = known;
  const reports = reportsAt(known, t);
  const sharing = sharingIn(reports);
  const workers = reports.flatMap(({ name, value }) => (name === 'robots' && isQueue(value) ? value.queue : []));
  const lost = new Set([...(sharing?.lost ?? []), ...workers.flatMap((row) => (row.state === 'lost' ? row.name : []))]);
  const runningOf = byRobot(sparse.allAt('node', t).filter(({ status }) => status === 'running'));
  const [writesOf, faultsOf] = [byRobot(sparse.allAt('write', t)), byRobot(sparse.allAt('fault', t))];
  const { landmarks } = journal;
  const recent = landmarks.slice(countUpTo(landmarks, t - RECENT), countUpTo(landmarks, t));
  const mishapsOf = byRobot(recent.filter(({ kind, path }) => kind === 'warning' && path !== undefined));

  return robots.map((robot) => {
    const { name } = robot;
    const { status, reason } = sparse.at<'node'>(channel('node', name, '', 1), t) ?? {};
    const isRunning = status === 'running';
    const faults = faultsOf(name).filter((fault) => fault.reason !== null);
    const silent = silentSensors(robot, known, t).filter((sensor) => !faults.some(({ device }) => device === sensor));
    const battery = batteryOf(robot, known, t, [...silent, ...faults.map(({ device }) => device)]);
    const failures = [
      status === 'failure' && (reason ?? 'it has failed'),
      isRunning && lost.has(name) && 'its team has lost touch with it',
      ...faults.map(({ device, reason }) => `${device}: ${reason}`),
    ];
    const warnings = [
      ...(isRunning ? silent.map((sensor) => `${sensor} is silent`) : []),
      battery && battery.level < LOW_BATTERY && !battery.charging && 'low battery',
      isRunning && mishapsOf(name).at(-1)?.text,
    ];
    return {
      name,
      status,
      doing: doingOf(name, runningOf(name), known, t),
      awaited: Object.entries(sharing?.things ?? {}).flatMap(([thing, it]) => (it.waiting.includes(name) ? thing : [])),
      job: jobOf(runningOf(name), writesOf(name)),
      troubles: [
        ...failures.flatMap((text): Trouble[] => (text ? [{ look: 'failure', text }] : [])),
        ...warnings.flatMap((text): Trouble[] => (text ? [{ look: 'paused', text }] : [])),
      ],
      battery,
    };
  });
}

function doingOf(robot: string, running: readonly EventOf<'node'>[], { sparse, journal }: Known, t: number) {
  const leaves = running.filter(({ isLeaf }) => isLeaf);
  const doings = journal.doings.get(robot) ?? [];
  const since = Math.min(...leaves.map((leaf) => leaf.t));
  for (let index = countUpTo(doings, t) - 1; (doings[index]?.t ?? -1) >= since; index--) {
    const { path = '', state, text } = doings[index] ?? {};
    // Another program's machine is no task, and is all that its robot runs.
    const isOn = state
      ? (sparse.at<'task'>(channel('task', robot, path), t)?.phase ?? 'started') === 'started'
      : leaves.some((leaf) => leaf.path === path);
    if (isOn) return text;
  }
  return leaves.at(-1)?.name;
}

/** A scheduler leaves its last task on the blackboard, so that counts only while something runs for it. */
function jobOf(running: readonly EventOf<'node'>[], writes: readonly EventOf<'write'>[]): Summary['job'] {
  const scheduler = running.findLast(
    ({ name, path }) => name === 'scheduler' && running.some((inner) => inner.path.startsWith(`${path}/`)),
  );
  const tasks = writes.filter(({ path, value }) => path === scheduler?.tree && Object(value).try && Object(value).name);
  return tasks.sort((a, b) => a.t - b.t).at(-1)?.value as Summary['job'];
}

/** A camera takes pictures only while something looks. */
const silentSensors = ({ name, devices = {} }: RobotDescription, { dense }: Known, t: number): string[] =>
  Object.entries(devices).flatMap(([sensor, device]) => {
    const samples = dense.of<'sample'>(channel('sample', name, sensor));
    const isSteady = !device.frames && !tellsOnlyChanges(device) && !samples[0]?.derived;
    return isSteady && silentSince(samples, t) !== undefined ? sensor : [];
  });

function batteryOf({ name, devices = {} }: RobotDescription, { dense }: Known, t: number, dead: readonly string[]) {
  const [sensor] = Object.entries(devices).find(([, { kind }]) => kind === 'battery') ?? [];
  if (sensor === undefined) return undefined;
  const { level, charging } = Object(dense.at<'sample'>(channel('sample', name, sensor), t)?.value);
  return typeof level === 'number' && !dead.includes(sensor) ? { level, charging: charging === true } : null;
}
