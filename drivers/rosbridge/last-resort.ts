// The guardian's process imports this, and calls it if the run freezes or is killed.
import { setTimeout as sleep } from 'node:timers/promises';
import { actuatorsOf } from './actuators.ts';
import { Session } from './session.ts';
import type { Settings } from './settings.ts';

const LONGEST_CONNECT_MS = 6000;
/** The run's last command or goal may still have been on its way, and so arrive after the first stop. */
const AGAIN_AFTER_MS = 500;

/** Gives every actuator an emergency stop, on connections of its own. */
export default async function stopAll(settings: Settings): Promise<void> {
  const waiting = new AbortController();
  const outlet = { publish: () => undefined, fault: () => undefined, recover: () => waiting.abort() };
  const session = new Session(settings, actuatorsOf(settings), outlet);
  const stop = (): void => {
    for (const actuator of Object.values(session.actuators ?? {})) actuator.stop('emergency');
  };
  stop();
  await sleep(LONGEST_CONNECT_MS, undefined, waiting).catch(() => undefined);
  await sleep(AGAIN_AFTER_MS);
  stop();
  await session.close();
}
