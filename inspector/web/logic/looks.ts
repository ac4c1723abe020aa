import { channel, type EventOf } from '../../../core/contracts/channels.ts';
import { FORCED } from '../../../core/contracts/reports.ts';
import type { Breakpoint } from '../../../core/kernel/operator-command.ts';
import { join, type Level } from '../../model/levels.ts';
import type { OpenSession } from '../session.ts';

/** What both kinds of view are given. `item` is the node or the state that the viewer has picked. */
export interface ViewProps {
  readonly robot: string;
  readonly path: string;
  readonly item: string | undefined;
  readonly onPick: (item: string | undefined) => void;
}

export const words = (...all: (string | false | undefined)[]): string => all.filter(Boolean).join(' ');

/** Gives each node's last event at the time on show. What an earlier run of the same tree did does not count. */
export function nodeEvents({ known, t }: OpenSession, robot: string, tree: string) {
  const starts = known.sparse.of<'task'>(channel('task', robot, tree));
  const since = starts.findLast((event) => event.t <= t && event.phase === 'started')?.t ?? 0;
  const prefix = channel('node', robot, tree, '');
  return (id: string | number): EventOf<'node'> | undefined => {
    const event = known.sparse.at<'node'>(prefix + id, t);
    return event && event.t >= since ? event : undefined;
  };
}

/** What was running when a robot was last heard of may have ended since. */
export const lookOfStatus = (session: OpenSession, robot: string, status: string | undefined): string | undefined =>
  status === 'running' && session.staleSince(robot) !== undefined ? 'stale' : status;

/** Gives the result that waits for the leaf at a path, if an operator has forced one. */
export function forcedResults({ known, t }: OpenSession, robot: string): (path: string) => string | undefined {
  const waiting = known.dense.at<'report'>(channel('report', robot, FORCED), t)?.value ?? {};
  return (path) => (Object.hasOwn(waiting, path) ? String(Object(waiting)[path]) : undefined);
}

export function breakpointOn(robot: string, { path, tree }: Level, item: string): Breakpoint {
  return tree ? { robot, path: join(path, tree.nodes[Number(item) - 1]?.path ?? '') } : { robot, path, state: item };
}

export const isSameBreakpoint = (a: Breakpoint, b: Breakpoint): boolean =>
  a.robot === b.robot && a.path === b.path && a.state === b.state;

export function hasBreakpoint({ status }: OpenSession, robot: string, level: Level, item: string): boolean {
  const { breakpoints = [] } = status.control ?? {};
  return breakpoints.some((other) => isSameBreakpoint(other, breakpointOn(robot, level, item)));
}
