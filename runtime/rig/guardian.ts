import { spawn } from 'node:child_process';
import { join } from 'node:path';
import type { LastResort } from '../../core/define-driver.ts';
import { PACKAGE_FOLDER } from '../../language/shipped.ts';

const PROGRAM = join(PACKAGE_FOLDER, 'dist', 'runtime', 'rig', 'guardian-process.js');
const BEAT_MS = 100;
/** Once nothing has been commanded for this many beats, a freeze can do no harm, and both processes rest. */
const BEATS_TO_REST = 20;

/** A second process, which writes the bases' stop bytes if this one freezes or is killed. */
export interface Guardian {
  /** Resolves once it is watching, or with the reason why it cannot. */
  readonly ready: Promise<string | undefined>;
  /** Call before each command. */
  alert(): void;
  dismiss(): void;
}

/** `lost` is called if the guardian goes before it is dismissed. */
export function startGuardian(
  lastResorts: readonly LastResort[],
  isCommanded: () => boolean,
  lost: (reason: string) => void,
): Guardian {
  const orders = JSON.stringify(lastResorts.map((it) => ('bytes' in it ? { ...it, bytes: [...it.bytes] } : it)));
  // In a session of its own, so that what a terminal sends to this job does not reach it.
  const child = spawn(process.execPath, [PROGRAM], {
    detached: true,
    stdio: ['pipe', 'pipe', 'ignore'],
    env: { ...process.env, NODE_OPTIONS: '' },
  });
  let beating: NodeJS.Timeout | undefined;
  let idleBeats = 0;
  let isDismissed = false;
  const beat = (): void => {
    idleBeats = isCommanded() ? 0 : idleBeats + 1;
    if (child.stdin.writableLength > 0) return;
    child.stdin.write(idleBeats < BEATS_TO_REST ? '.\n' : 'z\n');
    if (idleBeats < BEATS_TO_REST) return;
    clearInterval(beating);
    beating = undefined;
  };
  const alert = (): void => {
    idleBeats = 0;
    if (beating || !child.stdin.writable || isDismissed) return;
    child.stdin.write('.\n');
    beating = setInterval(beat, BEAT_MS);
  };
  const gone = (): void => {
    clearInterval(beating);
    if (!isDismissed) lost('the process that stops the wheels if this one freezes has ended');
  };
  child.on('error', gone).on('exit', gone);
  child.stdin.on('error', () => undefined);
  // Not as an argument, which every user of the machine can read.
  child.stdin.write(`${orders}\n`);
  return {
    ready: new Promise((resolve) => child.stdout.once('data', (line) => resolve(JSON.parse(line).failure))),
    alert,
    dismiss() {
      isDismissed = true;
      clearInterval(beating);
      child.kill('SIGKILL');
    },
  };
}
