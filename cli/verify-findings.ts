import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { messageOf } from '../core/files/problem.ts';
import { isTaken } from '../recording/series.ts';
import type { Finding } from '../verify/model/findings.ts';
import { jestTestOf, TEST_HEADER } from '../verify/model/jest-test.ts';
import type { Team } from '../verify/model/load-team.ts';
import type { Search } from '../verify/model/search.ts';
import type { VerifyOptions } from '../verify/model/verify-team.ts';
import { counted, printAside, printable, UsageError } from './terminal.ts';

/** All the findings, or the one of that number. */
export function pick(findings: readonly Finding[], number: number | undefined): readonly Finding[] {
  if (number === undefined || findings.length === 0) return findings;
  if (number <= findings.length) return findings.slice(number - 1, number);
  throw new UsageError(`There is no finding ${number}. Give --finding a number up to ${findings.length}.`);
}

/** In `verify --test mother.yaml child.yaml` the flag takes a machine's file, which must not be written over. */
export function checkTestPath(path: string): void {
  if (!/\.m?[jt]s$/i.test(path)) throw new UsageError(`--test takes the file to write, as in "--test stuck.test.js".`);
  if (existsSync(path) && !(statSync(path).isFile() && readFileSync(path, 'utf8').includes(TEST_HEADER)))
    throw new UsageError(`${path} is not a test that verify has written. Remove it, or give --test another path.`);
}

/** A test of a fault that has been fixed cannot be written again, so other tests go into the next numbered file. */
export function writeTest(path: string, findings: readonly Finding[], files: string[], options: VerifyOptions): void {
  if (findings.length === 0) {
    printAside('There is no finding, so no test is written.');
    return;
  }
  const text = jestTestOf(findings, files, options, path);
  let free = path;
  try {
    const holdsOthers = (): boolean => isTaken(free) && !['', text].includes(readFileSync(free, 'utf8'));
    for (let number = 2; holdsOthers(); number++) free = path.replace(/(\.test|\.spec)?\.\w+$/i, `.${number}$&`);
    mkdirSync(dirname(free), { recursive: true });
    writeFileSync(free, text);
  } catch (error) {
    throw new UsageError(`Cannot write the test: ${messageOf(error)}. Give --test another path.`);
  }
  const why = free === path ? '' : `, since ${path} holds other tests`;
  printAside(printable(`Wrote ${counted(findings.length, 'test')} to ${free}${why}.`));
}

export async function inspectFinding(
  team: Team,
  search: Search,
  findings: readonly Finding[],
  serving: { readonly port: number | undefined; readonly open?: boolean },
): Promise<void> {
  const finding = findings.find(({ kind }) => kind !== 'unreachable');
  if (!finding) return printAside('There is no trace to show.');
  const { replayIn } = await import('../verify/model/replay-trace.ts');
  const { describePlan } = await import('../runtime/describe-plan.ts');
  const { feedOfFinding } = await import('../inspector/server/show-finding.ts');
  const { announce, interrupted } = await import('./inspector-link.ts');
  const { events } = await replayIn(team, search, finding);
  const isOver = interrupted();
  const inspector = await announce(feedOfFinding(describePlan(team.plan), finding.message, events), serving);
  printAside('Press Ctrl-C to close it.');
  await isOver;
  await inspector.close();
}
