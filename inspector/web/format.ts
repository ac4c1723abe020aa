import type { MissionDescription } from '../../core/contracts/description.ts';
import { isRecord } from '../../core/values/plain-data.ts';
import { shorten } from '../diagram/svg.ts';

const TONES = 6;

/** The class that gives all of one robot's things the same colour. */
export function toneOf({ robots }: MissionDescription, robot: string): string {
  const index = robots.findIndex(({ name }) => name === robot);
  return index < 0 ? 'tone-none' : `tone-${index % TONES}`;
}

/** As `m:ss.s`, with hours when there are any. */
export function clockTime(seconds: number, decimals = 1): string {
  const exact = Number(seconds.toFixed(decimals));
  const [hours, minutes] = [Math.floor(exact / 3600), Math.floor(exact / 60) % 60];
  const rest = (exact % 60).toFixed(decimals).padStart(decimals > 0 ? decimals + 3 : 2, '0');
  return hours > 0 ? `${hours}:${String(minutes).padStart(2, '0')}:${rest}` : `${minutes}:${rest}`;
}

/** `driving.fast, lights.on` as `fast, on`. */
export const innermost = (state: string): string => state.replace(/[^,]*\./g, ' ').trim();

/** Three digits, or all those before the point. */
export const briefNumber = (value: number): string =>
  String(Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3)));

export function briefValue(value: unknown, depth = 0): string {
  if (typeof value === 'number') return String(Number(value.toFixed(3)) || Number(value.toPrecision(1)));
  if (typeof value !== 'object' || value === null) return shorten(String(value), 200);
  if (depth > 2) return '…';
  if (!isRecord(value))
    return `[${Object.values(value)
      .slice(0, 20)
      .map((item) => briefValue(item, depth + 1))
      .join(', ')}]`;
  const fields = Object.entries(value)
    .slice(0, 20)
    .map(([key, item]) => `${key} ${briefValue(item, depth + 1)}`);
  return depth === 0 && fields.length > 0 ? fields.join(', ') : `{${fields.join(', ')}}`;
}

/** The least of 1, 2 or 5 times a power of ten that is at least `value`. */
export function roundStep(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((factor) => factor * power >= value) ?? 10);
}

/** How long ago something was, as `12 s ago` or `3 min ago`. */
export const ago = (seconds: number): string =>
  seconds < 120 ? `${Math.floor(seconds)} s ago` : `${Math.floor(seconds / 60)} min ago`;
