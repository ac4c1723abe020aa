import { spawn } from 'node:child_process';
import { join } from 'node:path';
import type { LastResort } from '../core/define-driver.ts';
import { PACKAGE_FOLDER } from '../language/shipped.ts';

const PROGRAM = join(PACKAGE_FOLDER, 'dist', 'runtime', 'rig-guardian-process.js');
const BEAT_MS = 100;

/** A second process, which writes the bases' stop bytes if this one freezes or is killed. */
export interface Guardian {
  /** Resolves once it is watching. */
  readonly ready: Promise<unknown>;
  dismiss(): void;
}

/** `lost` is called if the guardian goes before it is dismissed. */
export function startGuardian(lastResorts: readonly LastResort[], lost: (reason: string) => void): Guardian {
  const orders = JSON.stringify(lastResorts.map(({ port, bytes }) => ({ port, bytes: [...bytes] })));
  // In a session of its own, so that what a terminal sends to this job does not reach it.
  const child = spawn(process.execPath, [PROGRAM, orders], {
    detached: true,
    stdio: ['pipe', 'pipe', 'ignore'],
    env: { ...process.env, NODE_OPTIONS: '' },
  });
  const beat = setInterval(() => child.stdin.writableLength === 0 && child.stdin.write('.'), BEAT_MS);
  let isDismissed = false;
  const gone = (): void => {
    clearInterval(beat);
    if (!isDismissed) lost('the process that stops the wheels if this one freezes has ended');
  };
  child.on('error', gone).on('exit', gone);
  child.stdin.on('error', () => undefined);
  return {
    ready: new Promise((resolve) => child.stdout.once('data', resolve)),
    dismiss() {
      isDismissed = true;
      clearInterval(beat);
      child.kill('SIGKILL');
    },
  };
}
