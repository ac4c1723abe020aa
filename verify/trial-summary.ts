import type { RunResult } from '../runtime/result.ts';

export type Trial = Pick<RunResult, 'seed' | 'status' | 'reason' | 'seconds' | 'metrics'>;

export interface TrialsSummary {
  readonly runs: number;
  readonly successes: number;
  /** Wilson's 95% interval for the rate of success, from 0 to 1. */
  readonly interval: readonly [number, number];
  /** The runs that did not succeed, by reason, the commonest first. `reason` is that of the first seed. */
  readonly failures: readonly { readonly reason: string; readonly seeds: readonly number[] }[];
  readonly results: readonly Trial[];
}

/** The normal quantile that leaves 2.5% in each tail. */
const Z = 1.959964;

export function summarise(results: readonly Trial[]): TrialsSummary {
  const groups = new Map<string, { reason: string; seeds: number[] }>();
  for (const { seed, status, reason = status } of results) {
    if (status === 'success') continue;
    // Reasons that differ only in what was measured are one reason. The 2 of `drive#2` or `scout2` is part of a name.
    const key = reason.replace(/(?<![\p{L}\d#_-])-?\d+(\.\d+)?(e[+-]?\d+)?/gu, '#');
    const group = groups.get(key) ?? { reason, seeds: [] };
    groups.set(key, group);
    group.seeds.push(seed);
  }
  const runs = results.length;
  const successes = results.filter(({ status }) => status === 'success').length;
  const failures = [...groups.values()].sort((a, b) => b.seeds.length - a.seeds.length);
  return { runs, successes, interval: wilsonInterval(successes, runs), failures, results };
}

function wilsonInterval(successes: number, runs: number): [number, number] {
  const centre = (successes + Z ** 2 / 2) / (runs + Z ** 2);
  const half = (Z / (runs + Z ** 2)) * Math.sqrt((successes * (runs - successes)) / runs + Z ** 2 / 4);
  return [successes === 0 ? 0 : centre - half, successes === runs ? 1 : centre + half];
}
