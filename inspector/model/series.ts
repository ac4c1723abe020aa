import { channel, type EventOf, isStandingReport } from '../../core/contracts/channels.ts';
import type { MissionDescription } from '../../core/contracts/description.ts';
import { JOB_TYPES } from '../../core/contracts/jobs.ts';
import { QUESTION } from '../../core/contracts/reports.ts';
import { isRecord } from '../../core/values/plain-data.ts';
import { hasNumbers, isPose } from '../../core/values/samples.ts';
import { during, type History } from './history.ts';
import { silentSince, tellsOnlyChanges } from './silence.ts';

type Carrier = EventOf<'sample' | 'report' | 'command' | 'write'>;

/** One number that changes with time. True and false count as 1 and 0. */
export interface Series {
  readonly id: string;
  readonly robot: string;
  readonly type: Carrier['type'];
  readonly label: string;
  readonly unit: string;
  /** Whether a value stays until the next, as a command does. A measurement says nothing of the time after it. */
  readonly holds: boolean;
  /** The time after which it is unknown, if its source has fallen silent or failed by `t`. */
  silentSince(t: number): number | undefined;
  points(from: number, to: number): { t: number; value: number | null }[];
}

const MOST_FIELDS = 24;
const POSE_UNITS = new Map(Object.entries({ x: 'm', y: 'm', z: 'm', heading: 'rad' }));
const TWIST_UNITS = new Map(Object.entries({ forward: 'm/s', sideways: 'm/s', turn: 'rad/s' }));

const nameOf = (event: Carrier): string =>
  event.type === 'sample'
    ? event.sensor
    : event.type === 'report'
      ? event.name
      : event.type === 'write'
        ? event.key
        : event.actuator;
const contentOf = (event: Carrier): unknown => (event.type === 'command' ? event.command : event.value);
const isNumeric = (value: unknown): boolean => typeof value === 'number' || typeof value === 'boolean';

/** Where no device declares a unit, the field of a pose or a twist still has one. */
function unitByShape(whole: unknown, field: readonly string[]): string | undefined {
  const holder = field.slice(0, -1).reduce((outer, key) => Object(outer)[key], whole);
  const units = isPose(holder) ? POSE_UNITS : hasNumbers(holder, 'forward', 'turn') ? TWIST_UNITS : undefined;
  return units?.get(field.at(-1) ?? '');
}

function fieldsOf(value: unknown, depth = 0): string[][] {
  if (isNumeric(value)) return [[]];
  const isShortList = Array.isArray(value) && value.length <= 8;
  if (!(isRecord(value) || isShortList) || depth > 2) return [];
  // The size and time of a frame, and the marks on it, are no measurements.
  if (['recipe', 'jpeg', 'rgb'].some((key) => key in value)) return [];
  const entries = Object.entries(value).filter(([key]) => !('marks' in value && ['marks', 'time'].includes(key)));
  return entries
    .slice(0, MOST_FIELDS)
    .flatMap(([key, item]) => fieldsOf(item, depth + 1).map((rest) => [key, ...rest]));
}

/** Every number in the samples, commands, reports and blackboards. */
export function seriesOf({ robots }: MissionDescription, sparse: History, dense: History): Series[] {
  const channels: (readonly Carrier[])[] = [
    ...dense.all('command'),
    ...dense.all('report').filter(([{ name }]) => name !== QUESTION && name !== JOB_TYPES),
    ...dense.all('sample'),
    ...sparse.all('write'),
  ];
  return channels.flatMap((events) => {
    const last = events.at(-1) as Carrier;
    const { robot, type } = last;
    const name = nameOf(last);
    const { model, devices } = robots.find((one) => one.name === robot) ?? {};
    const device = devices?.[name];
    const declared = type === 'sample' || type === 'command' ? device?.[type] : undefined;
    const isBase = type === 'command' && (device ? device.movesRobot === true : name === 'base');
    const twist = ['forward', ...(model?.devices[name]?.wheels === 'omnidirectional' ? ['sideways'] : []), 'turn'];
    // What a twist leaves out is zero, and so is all of it after a stop.
    const stops = isBase ? sparse.of<'stop'>(channel('stop', robot, name)) : [];
    const holds = type === 'sample' ? tellsOnlyChanges(device) : type !== 'report' || isStandingReport(last);
    const failedAt = (t: number): number | undefined => {
      const fault = sparse.at<'fault'>(channel('fault', robot, name), t);
      return type === 'sample' && fault?.reason ? fault.t : undefined;
    };

    return (isBase ? twist.map((key) => [key]) : fieldsOf(contentOf(last))).map((field) => {
      const read = (event: Carrier | EventOf<'stop'>): { t: number; value: number | null } => {
        const whole = event.type === 'stop' ? {} : contentOf(event);
        const value = field.reduce((outer, key) => (outer as Record<string, unknown> | undefined)?.[key], whole);
        return { t: event.t, value: isNumeric(value) ? Number(value) : isBase ? 0 : null };
      };
      return {
        id: channel(robot, type, type === 'write' ? last.path : '', name, ...field),
        ...{ robot, type, label: [name, ...field].join('.'), holds },
        unit:
          declared?.[field.join('.')]?.unit ??
          (isBase ? TWIST_UNITS.get(String(field)) : unitByShape(contentOf(last), field)) ??
          '',
        silentSince: (t) => (holds ? undefined : silentSince(events, t)) ?? failedAt(t),
        points: (from, to) =>
          [...during(events, from, to), ...during(stops, from, to)].sort((a, b) => a.t - b.t).map(read),
      };
    });
  });
}
