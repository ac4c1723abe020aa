import type { DeviceDescription } from '../../core/contracts/description.ts';
import { countUpTo } from './history.ts';

/** A sensor is silent after this many of its usual gaps, and no sooner than after so many seconds. */
const [SILENT_GAPS, LEAST_SILENCE] = [3, 1];
/** Fewer gaps tell of no pace. */
const [FEWEST_GAPS, GAPS_LOOKED_AT] = [3, 9];

type Samples = readonly { readonly t: number }[];

/** Whether a sensor's silence means nothing. That goes for one of nothing but flags too, such as a floor's. */
export function tellsOnlyChanges(device: DeviceDescription | undefined): boolean {
  const fields = Object.values(device?.sample ?? {});
  return Boolean(device?.onChange) || (fields.length > 0 && fields.every(({ type }) => type === 'boolean'));
}

/** The seconds without a sample that count as silence, by the pace of the last samples up to a time. */
export function longestGap(samples: Samples, t: number): number {
  const count = countUpTo(samples, t);
  const last = samples.slice(Math.max(0, count - GAPS_LOOKED_AT - 1), count);
  const gaps = last.slice(1).map((sample, index) => sample.t - (last[index]?.t ?? 0));
  if (gaps.length < FEWEST_GAPS) return LEAST_SILENCE;
  const median = gaps.sort((a, b) => a - b)[(gaps.length - 1) >> 1] ?? 0;
  return Math.max(LEAST_SILENCE, SILENT_GAPS * median);
}

/** The time of the last sample, if the next is overdue at `t`. */
export function silentSince(samples: Samples, t: number): number | undefined {
  const last = samples[countUpTo(samples, t) - 1];
  return last && t - last.t > longestGap(samples, t) ? last.t : undefined;
}
