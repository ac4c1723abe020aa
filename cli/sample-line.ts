import { toDegrees } from '../algorithms/geometry/angles.ts';
import type { FieldDescriptions } from '../core/contracts/description.ts';
import type { Frame } from '../core/values/frame.ts';
import { isRecord } from '../core/values/plain-data.ts';
import { isScan, type Scan } from '../core/values/samples.ts';
import { printable } from './terminal.ts';

/** Enough for a centimetre of latitude. */
const DECIMALS = 7;

/** A sample's own fields, beside the name of its device. JSON has no `Infinity`, so a beam with no return is `null`. */
export const sampleJson = (device: string, sample: unknown): string => JSON.stringify({ device, ...fieldsOf(sample) });

export function sampleLine(device: string, sample: unknown, declared: FieldDescriptions = {}): string {
  const fields = fieldsOf(sample);
  const words = Object.entries(isScan(sample) ? summarise(sample) : fields).map(
    ([key, value]) => `${key}=${shown(value)}${declared[key]?.unit ?? ''}`,
  );
  return printable(`${device}: ${words.join(' ')}`);
}

function fieldsOf(sample: unknown): Readonly<Record<string, unknown>> {
  if (!isRecord(sample)) return { value: sample };
  if (typeof sample.pixel !== 'function') return sample;
  const { width, height, time, jpeg } = sample as unknown as Frame;
  return { width, height, time, bytes: jpeg?.length };
}

function summarise({ ranges, firstAngle, angleStep }: Scan): object {
  const counts = { beams: ranges.length, returns: ranges.filter(Number.isFinite).length };
  if (counts.returns === 0) return counts;
  const nearest = Math.min(...ranges);
  const degrees = toDegrees(firstAngle + ranges.indexOf(nearest) * angleStep);
  return { ...counts, nearest: `${nearest.toFixed(3)}m`, at: `${degrees.toFixed(1)}deg` };
}

function shown(value: unknown): string {
  if (typeof value === 'number') return String(Number(value.toFixed(DECIMALS)));
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}
