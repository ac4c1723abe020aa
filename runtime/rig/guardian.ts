import { spawn } from 'node:child_process';
import type { LastResort } from '../../core/contracts/define-driver.ts';
import { builtFile } from '../../core/files/package-folder.ts';

const PROGRAM = builtFile('runtime/rig/guardian-process.js');

export interface Orders {
  readonly lastResorts: readonly LastResort[];
  /** Seconds without a beat after which the run is taken to be frozen. */
  readonly frozenAfter: number;
  /** The path of the checkpoint that a freeze must mark as stopped. */
  readonly checkpoint: string | undefined;
}

/** A second process, which makes the actuators safe if this one freezes or is killed. */
export interface Guardian {
  /** Resolves once it is watching, or with the reason why it cannot. */
  readonly ready: Promise<string | undefined>;
  /** After a beat it expects another. After a rest it acts only if this process dies. */
  tell(sign: 'beat' | 'rest'): void;
  /** It ends without acting. */
  dismiss(): void;
  /** It acts, and then ends. Resolves when it has. */
  trigger(): Promise<unknown>;
}

/** `lost` is called if the guardian goes before it is told to. */
export function startGuardian(orders: Orders, lost: (reason: string) => void): Guardian {
  // In a session of its own, so that what a terminal sends to this job does not reach it.
  const child = spawn(process.execPath, [PROGRAM], {
    detached: true,
    stdio: ['pipe', 'pipe', 'ignore'],
    env: { ...process.env, NODE_OPTIONS: '' },
  });
  let isLeaving = false;
  const gone = new Promise((resolve) => child.on('error', resolve).on('exit', resolve));
  void gone.then(() => isLeaving || lost('the process that stops the actuators if this one freezes has ended'));
  child.stdin.on('error', () => undefined);
  const lastResorts = orders.lastResorts.map((it) => ('bytes' in it ? { ...it, bytes: [...it.bytes] } : it));
  // Not as an argument, which every user of the machine can read.
  child.stdin.write(`${JSON.stringify({ ...orders, lastResorts })}\n`);
  return {
    ready: new Promise((resolve) => child.stdout.once('data', (line) => resolve(JSON.parse(line).failure))),
    tell: (sign) => void (isLeaving || child.stdin.write(`${sign}\n`)),
    dismiss() {
      isLeaving = true;
      child.kill('SIGKILL');
    },
    trigger() {
      isLeaving = true;
      child.stdin.end();
      return gone;
    },
  };
}
