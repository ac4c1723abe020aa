import { channel, type EventOf } from '../../core/contracts/channels.ts';
import { RESERVED } from '../../core/contracts/talk.ts';

/** One row of a sequence diagram. */
export type Row = { readonly t: number } & (
  | { readonly kind: 'state'; readonly lane: string; readonly state: string }
  | {
      readonly kind: 'message';
      readonly from: string;
      readonly to: string;
      readonly event: string;
      readonly data?: unknown;
      count: number;
      lost: number;
    }
);

type MessageRow = Extract<Row, { kind: 'message' }>;

/** A robot sends this to its team's queue several times a second, which would crowd out all other rows. */
const HEARTBEAT = 'job-report';
/** Seconds of silence after which the same message is news again. */
const PAUSE = 1.5;

/** Messages and changes of state as rows. With `isGrouped`, a message that is repeated is one row with a count. */
export function rowsOf(events: readonly EventOf<'message' | 'state'>[], isGrouped: boolean): Row[] {
  const rows: Row[] = [];
  const latest = new Map<string, { row: MessageRow; t: number; isOpen: boolean }>();
  for (const event of events) {
    const { t } = event;
    if (event.type === 'state') {
      rows.push({ t, kind: 'state', lane: event.robot, state: event.state });
      for (const run of latest.values()) if ([run.row.from, run.row.to].includes(event.robot)) run.isOpen = false;
      continue;
    }
    const { from, to, event: name, data } = event.message;
    if (name.startsWith(RESERVED) || name === HEARTBEAT) continue;
    const key = channel(from, to, name);
    const run = latest.get(key);
    if (event.phase === 'lost' && run) run.row.lost += 1;
    if (event.phase !== 'sent') continue;
    const isRepeat = isGrouped && run?.isOpen && t - run.t < PAUSE;
    const row: MessageRow = isRepeat ? run.row : { t, kind: 'message', from, to, event: name, data, count: 0, lost: 0 };
    if (row.count++ === 0) rows.push(row);
    latest.set(key, { row, t, isOpen: true });
  }
  return rows;
}

export const speakersOf = (row: Row): string[] => (row.kind === 'state' ? [row.lane] : [row.from, row.to]);

/** The last rows, as far back as so many lanes can show. */
export function lastInLanes(rows: readonly Row[], mostLanes: number): Row[] {
  const lanes = new Set<string>();
  const overflows = (row: Row): boolean => speakersOf(row).some((name) => lanes.add(name).size > mostLanes);
  return rows.slice(rows.findLastIndex(overflows) + 1);
}
