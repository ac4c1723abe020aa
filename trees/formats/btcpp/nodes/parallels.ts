import { z } from 'zod';
import { defineNode } from '../../../define-node.ts';
import type { NodeHandle } from '../../../node.ts';
import type { BuiltIn } from './built-in.ts';

const countOf = (children: readonly NodeHandle[], wanted: NodeHandle['status']): number =>
  children.reduce((count, { status }) => count + Number(status === wanted), 0);

const isFinished = ({ status }: NodeHandle): boolean => status === 'success' || status === 'failure';

/** A negative count is taken from the end: -1 is every child. */
function threshold(node: NodeHandle, port: string): number {
  const [count, { length }] = [node.input(port) as number, node.children];
  if (count > length) throw new Error(`${port} is ${count}, but it has only ${length} children`);
  return count < 0 ? Math.max(0, length + count + 1) : count;
}

/** Versions 3 and 4 differ in the names of the ports. */
export function parallel(successPort: string, failurePort: string): BuiltIn {
  const definition = defineNode({
    name: 'Parallel',
    summary: 'Ticks its unfinished children in order, and ends as soon as enough have succeeded or failed.',
    kind: 'control',
    inputs: { [successPort]: z.int().default(-1), [failurePort]: z.int().default(1) },
    concurrent: true,
    tick(node) {
      const { children } = node;
      const [wanted, fatal] = [threshold(node, successPort), threshold(node, failurePort)];
      const skipsCount = (node.input(successPort) as number) < 0;
      const tally = {
        success: countOf(children, 'success'),
        failure: countOf(children, 'failure'),
        running: 0,
        skipped: 0,
      };
      for (const child of children) {
        if (!isFinished(child)) tally[child.tick()] += 1;
        if (tally.success + (skipsCount ? tally.skipped : 0) >= wanted) return 'success';
        if (tally.failure === fatal || children.length - tally.failure < wanted) return 'failure';
      }
      return tally.skipped === children.length ? 'skipped' : 'running';
    },
  });
  return { ...definition, counts: [successPort, failurePort] };
}

export const parallelAll: BuiltIn = {
  ...defineNode({
    name: 'ParallelAll',
    summary: 'Lets every child finish. Then fails if at least that many failed.',
    kind: 'control',
    inputs: { max_failures: z.int().default(1) },
    concurrent: true,
    tick(node) {
      const { children } = node;
      const fatal = threshold(node, 'max_failures');
      const answers = children.map((child) => (isFinished(child) ? child.status : child.tick()));
      if (answers.includes('running')) return 'running';
      if (answers.every((status) => status === 'skipped')) return 'skipped';
      return countOf(children, 'failure') >= fatal ? 'failure' : 'success';
    },
  }),
  counts: ['max_failures'],
};
