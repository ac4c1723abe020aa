import { closeSync, openSync, writeFileSync } from 'node:fs';
import type { Observer } from 'rxjs';
import { messageOf } from '../core/files/problem.ts';
import type { RunEvent } from '../core/kernel/event-log.ts';
import { FAILED, printError, UsageError } from './terminal.ts';

/** Rows a second, for each body. */
export const TRACE_RATE = 50;
const BUFFERED_CHARACTERS = 1 << 16;

/** Writes the true poses among a run's events as CSV. If the disk fails, the trace ends and the run goes on. */
export function openTrace(path: string): Partial<Observer<RunEvent>> {
  let file: number | undefined = create(path);
  let buffer = 't,body,x,y,z,heading\n';
  // An instant can be shown twice, and its last state is the one that counts.
  let newest = { t: Number.NaN, rows: '' };

  const flush = (): void => {
    try {
      if (file !== undefined) writeFileSync(file, buffer);
    } catch (error) {
      printError(`The trace ${path} ends early: ${messageOf(error)}`);
      process.exitCode = FAILED;
      file = undefined;
    }
    buffer = '';
  };
  return {
    next(event) {
      if (event.type !== 'truth') return;
      const { t, bodies } = event;
      if (t !== newest.t) buffer += newest.rows;
      const rows = bodies.map(({ name, x, y, z, heading }) => [t, csvField(name), ...[x, y, z, heading].map(rounded)]);
      newest = { t, rows: `${rows.join('\n')}\n` };
      if (buffer.length > BUFFERED_CHARACTERS) flush();
    },
    complete() {
      buffer += newest.rows;
      flush();
      if (file !== undefined) closeSync(file);
    },
  };
}

const rounded = (value: number): number => Number(value.toFixed(6));

function create(path: string): number {
  try {
    return openSync(path, 'w');
  } catch (error) {
    throw new UsageError(`Cannot write the trace: ${messageOf(error)}. Check the path after --trace.`);
  }
}
/** Text as one field of a CSV file. What a spreadsheet would run as a formula gets an apostrophe before it. */
function csvField(text: string): string {
  const inert = /^[=+\-@\t\r]/.test(text) ? `'${text}` : text;
  return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
