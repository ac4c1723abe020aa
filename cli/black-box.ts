import { messageOf } from '../core/files/problem.ts';
import { shellCommand } from '../core/files/shell-command.ts';
import type { BlackBox } from '../recording/black-box.ts';
import type { RunResult } from '../runtime/result.ts';
import type { JsonLog } from './json-log.ts';
import { printAside, printable, printWarning } from './terminal.ts';

/** A run goes on without it. */
export const loadBlackBox = (): Promise<BlackBox | undefined> =>
  import('../recording/black-box.ts')
    .then(({ BlackBox }) => BlackBox.load())
    .catch((error) => void printWarning(`This run is not recorded: ${messageOf(error)}.`));

/** After a failure or an emergency stop, it tells how to look into it. */
export function closeBlackBox(
  box: BlackBox,
  { status, reason = '' }: RunResult,
  hasCheckpoint: boolean,
  log: JsonLog | undefined,
): void {
  const tell = (line: string): void => (log ? log.inform(line) : printAside(printable(line)));
  const isAskedFor =
    status === 'stopped' && /^(stopped by (Ctrl-C|SIGTERM)|it was stopped after \d+ ticks)$/.test(reason);
  if (status === 'success' || isAskedFor) void box.endWell();
  else if (box.files) {
    const { first, recent, last } = box.files;
    const replayable = first ?? (hasCheckpoint && recent);
    tell(`To see what happened: ${shellCommand(['marsupial', 'inspect', last])}`);
    tell(
      replayable
        ? `To replay it: ${shellCommand(['marsupial', 'replay', replayable])}`
        : 'The run was too long to be kept whole. With --checkpoint, its end could have been replayed.',
    );
  }
}
