import type { ContactReport } from '../core/world/expected-contacts.ts';
import type { DrawnErrors } from '../core/world/hidden-errors.ts';
import type { RunResult } from '../runtime/result.ts';
import type { Coverage } from './coverage.ts';

export interface Trial
  extends Pick<RunResult, 'seed' | 'status' | 'reason' | 'seconds' | 'metrics' | 'contacts' | 'params'> {
  /** In a sweep: this run's value, as it was written. */
  readonly swept?: string;
  /** This run's hidden errors, by robot. */
  readonly errors?: Readonly<Record<string, DrawnErrors>>;
  /** When the first fault struck, apart from those that were there from the start. */
  readonly firstFaultAt?: number;
  /** Unless it succeeded: the faults that struck, and the command that repeats it. */
  readonly faults?: readonly string[];
  readonly command?: string;
  /** If it was shrunk: the fewest of its faults with which it still fails, and how it fails then. */
  readonly fewest?: Pick<Trial, 'reason' | 'command'> & { readonly faults: readonly string[] };
}

export interface Rate {
  readonly runs: number;
  readonly successes: number;
  /** Wilson's 95% interval for the rate of success, from 0 to 1. */
  readonly interval: readonly [number, number];
}

/** What one thing did to another over all the runs. */
interface ContactTotal extends Pick<ContactReport, 'mover' | 'other' | 'expected' | 'count'> {
  /** How many runs had it. */
  readonly runs: number;
  /** The highest closing speed, and the run that had it. */
  readonly speed: number;
  readonly seed: number;
}

export interface TrialsSummary extends Rate {
  /** The runs that did not succeed, by reason, the commonest first. All but `seeds` is that of the first run. */
  readonly failures: readonly (Pick<Trial, 'command' | 'fewest'> & {
    readonly reason: string;
    readonly seeds: readonly number[];
  })[];
  /** The collisions first, then the expected contacts, and of each the commonest first. */
  readonly contacts: readonly ContactTotal[];
  readonly results: readonly Trial[];
  readonly sweep?: { readonly name: string; readonly values: readonly (Rate & { readonly value: string })[] };
  readonly coverage?: Coverage;
}

/** The normal quantile that leaves 2.5% in each tail. */
const Z = 1.959964;

/** A run that `--ticks` has stopped has neither succeeded nor failed. */
export const hasFailed = ({ status }: Trial): boolean => status !== 'success' && status !== 'stopped';
export const reasonOf = ({ reason, status }: Trial): string => reason ?? status;

export function summarise(results: readonly Trial[]): TrialsSummary {
  const failures = byReason(results).map((group) => {
    const [{ command, fewest }] = group;
    return { reason: reasonOf(group[0]), seeds: group.map(({ seed }) => seed), command, fewest };
  });
  return { ...rateOf(results), failures, contacts: contactTotals(results), results };
}

function contactTotals(results: readonly Trial[]): ContactTotal[] {
  const totals = new Map<string, ContactTotal>();
  for (const { seed, contacts = [] } of results) {
    for (const { mover, other, expected, count, speed } of contacts) {
      const key = JSON.stringify([mover, other, expected]);
      const total = totals.get(key) ?? { mover, other, expected, count: 0, runs: 0, speed, seed };
      const hardest = speed > total.speed && { speed, seed };
      totals.set(key, { ...total, count: total.count + count, runs: total.runs + 1, ...hardest });
    }
  }
  return [...totals.values()].sort((a, b) => Number(a.expected) - Number(b.expected) || b.runs - a.runs);
}

/** How many runs had a collision, and how many an expected contact. */
export function runsWithContacts(results: readonly Trial[]): { collided: number; touched: number } {
  const having = (wanted: boolean): number =>
    results.filter(({ contacts }) => contacts?.some(({ expected }) => expected === wanted)).length;
  return { collided: having(false), touched: having(true) };
}

/** The runs that did not succeed, the commonest reason first. */
export function byReason(results: readonly Trial[]): [Trial, ...Trial[]][] {
  // Reasons that differ only in what was measured are one reason. The 2 of `drive#2` or `rover2` is part of a name.
  const kindOf = (trial: Trial): string => reasonOf(trial).replace(/(?<![\p{L}\d#_-])-?\d+(\.\d+)?(e[+-]?\d+)?/gu, '#');
  const groups = groupBy(
    results.filter(({ status }) => status !== 'success'),
    kindOf,
  );
  return [...groups.values()].sort((a, b) => b.length - a.length);
}

export function groupBy<Key>(results: readonly Trial[], keyOf: (trial: Trial) => Key): Map<Key, [Trial, ...Trial[]]> {
  const groups = new Map<Key, [Trial, ...Trial[]]>();
  for (const trial of results) {
    const key = keyOf(trial);
    if (!groups.get(key)?.push(trial)) groups.set(key, [trial]);
  }
  return groups;
}

export function rateOf(results: readonly Trial[]): Rate {
  const runs = results.length;
  const successes = results.filter(({ status }) => status === 'success').length;
  const centre = (successes + Z ** 2 / 2) / (runs + Z ** 2);
  const half = (Z / (runs + Z ** 2)) * Math.sqrt((successes * (runs - successes)) / runs + Z ** 2 / 4);
  return { runs, successes, interval: [successes === 0 ? 0 : centre - half, successes === runs ? 1 : centre + half] };
}

/** How long each success took, the quickest first. */
export const successTimes = (results: readonly Trial[]): number[] =>
  results.flatMap(({ status, seconds }) => (status === 'success' ? [seconds] : [])).sort((a, b) => a - b);

export const percent = (share: number): string => `${(share * 100).toFixed(1)}%`;
