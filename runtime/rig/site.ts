import type { Actuator, Device } from '../../core/contracts/device.ts';
import { messageOf } from '../../core/files/problem.ts';
import type { Ending } from '../../core/kernel/operator-command.ts';
import { USUAL_FROZEN_AFTER } from '../../language/rig/format.ts';
import type { RigPlan, RobotRig } from '../../language/rig/plan.ts';
import { realCalendar } from '../calendars.ts';
import type { Site, SiteContext } from '../site.ts';
import { calibrated } from './calibrated.ts';
import { withComposed } from './composed.ts';
import { FreezeWatch } from './freeze-watch.ts';
import { Gate, RigPause } from './gate.ts';
import { governed } from './governor.ts';
import { type Guardian, startGuardian } from './guardian.ts';
import { Hardware } from './hardware.ts';
import { guardProcess, watchStopKey } from './process.ts';

/** What a run gives a rig's site, beyond what every site gets. */
export interface RigHooks {
  /** The real path of the run's checkpoint. */
  readonly checkpointPath?: string | undefined;
  /** However the run now ends, it can be resumed without a person's clearing. */
  keepResumable?(): void;
  /** An emergency stop that needs no clearing. */
  suspend?(reason: string): void;
  /** Corrects the run's result, by what comes to light after its ending was decided. */
  overrule?(correct: (ending: Ending) => Ending): void;
}

type Devices = Readonly<Record<string, Device>>;

/**
 * Real devices, within a site that gives the link and whatever is simulated. A command goes from its lease and the
 * filters through a gate, which a pause shuts, and a governor, which keeps the limits, to its driver.
 */
export async function openRigSite(context: SiteContext & RigHooks, rig: RigPlan, simulated: Site): Promise<Site> {
  const { plan, queue, log } = context;
  const { frozenAfter = USUAL_FROZEN_AFTER } = rig;
  let endStart = (): void => undefined;
  const cutShort = new Promise<undefined>((resolve) => (endStart = () => resolve(undefined)));
  let stopped: 'for good' | 'by a signal' | undefined;
  const stop = (how: typeof stopped, act: () => void): void => {
    stopped = how;
    endStart();
    act();
  };
  // It still counts after a signal, since it must be cleared.
  const emergencyStop = (reason: string): void => {
    if (stopped !== 'for good')
      stop('for good', () => context.command({ type: 'emergency-stop', reason: reason.slice(0, 1000) }));
  };
  const abort = (reason: string): void => {
    if (!stopped) stop('for good', () => context.abort({ status: 'failure', reason }));
  };
  const signalled = (reason: string): void => {
    if (!stopped) stop('by a signal', () => context.suspend?.(reason));
  };
  const refused = (error: unknown): void => abort(`an actuator has refused: ${messageOf(error)}`);

  const rigPause = new RigPause(queue, refused);
  let guardian: Guardian | undefined;
  const realGates: Gate[] = [];
  let mustReadPins = false;
  const freeze = new FreezeWatch({
    limit: frozenAfter,
    isCritical: () => mustReadPins || realGates.some((gate) => gate.isActive),
    tell: (sign) => guardian?.tell(sign),
    frozen(seconds) {
      const reason = `emergency stop: the process froze for ${seconds.toFixed(1)} s. The rig's "frozenAfter" allows ${frozenAfter} s`;
      rigPause.each((gate) => gate.lock());
      // The run's clock skips the freeze, so that no overdue timer starts a step ahead of the stop.
      queue.setSpeed(1);
      emergencyStop(reason);
      context.overrule?.((ending) => (ending.status === 'success' ? { status: 'stopped', reason } : ending));
    },
  });
  const wasFrozen = (): boolean => freeze.check();
  const hardware = new Hardware(plan.kinds, rigPause, emergencyStop, wasFrozen);
  const close = async (): Promise<void> => {
    rigPause.each((gate) => gate.lock());
    freeze.stop();
    const closed = hardware.close();
    releaseKey?.();
    const troubles = await closed;
    if (troubles.length === 0) guardian?.dismiss();
    else {
      context.overrule?.(({ reason }) => ({ status: 'failure', reason: [reason ?? [], troubles].flat().join('; ') }));
      await guardian?.trigger();
    }
    await simulated.close();
  };
  const releaseKey = rig.stopKey ? watchStopKey(() => emergencyStop('emergency stop: the space bar')) : undefined;
  const exiting = (): void => {
    signalled('the process is exiting');
    void close();
  };
  log.events$.subscribe({
    // A step that froze the process must not be followed by another.
    next: wasFrozen,
    // Not before the log ends, so that a signal cuts off neither the last bytes nor the recording.
    complete: guardProcess({ signalled, crashed: abort, exiting }),
  });

  const fit = (robot: string, own: RobotRig): Devices => {
    const around = { robot, kinds: plan.kinds, clock: queue, entrance: rigPause };
    const real = calibrated(withComposed(hardware.open(robot, own), own, around), own.calibration);
    const devices = combine(own, real, simulated.robots.get(robot) ?? {}).map(([name, it]) => {
      const kind = plan.kinds.get(it.kind);
      const device = kind?.movesRobot ? governed(it, own.limits, { fail: refused, wasFrozen }) : it;
      if (!device.actuator) return [name, device];
      const gate = new Gate(device, kind, device.actuator, () => freeze.review());
      rigPause.gates.push(gate);
      if (Object.hasOwn(real, name)) realGates.push(gate);
      return [name, { ...device, actuator: gate }];
    });
    return Object.fromEntries(devices);
  };
  try {
    const robots = new Map([...rig.robots].map(([robot, own]) => [robot, fit(robot, own)]));
    // A coordinator that was added to the team has no devices, so a rig for all the others does not list it.
    if (plan.shared && robots.size === plan.robots.length - 1 && !plan.robots.at(-1)?.tree)
      robots.set(plan.shared.coordinator, robots.get(plan.shared.coordinator) ?? {});
    const orders = { lastResorts: hardware.lastResorts, frozenAfter, checkpoint: context.checkpointPath };
    if (orders.lastResorts.length > 0 || orders.checkpoint !== undefined) guardian = startGuardian(orders, abort);
    const ready = hardware.ready(rig.startUp).then((reason) => reason ?? guardian?.ready);
    const reason = await Promise.race([ready, cutShort]);
    if (reason !== undefined) {
      // A port that is late after a reboot must not cost the mission its progress.
      context.keepResumable?.();
      // Ahead of the robots' first tick, so that nothing of the mission runs.
      queue.soon(() => context.intervene({ type: 'abort', status: 'failure', reason }));
    }
    queue.soon(() => {
      hardware.startWatching();
      mustReadPins = [...rig.robots.values()].some(({ stopPins }) => stopPins.length > 0);
      freeze.review();
    });
    const [robot = ''] = robots.keys();
    if (releaseKey) log.add({ type: 'note', robot, path: '', level: 'info', text: 'Space is the emergency stop.' });
    return {
      ...simulated,
      ...{ robots, close, isReal: true, places: plan.places, calendar: realCalendar(plan) },
      pause: (isPaused) => (isPaused ? rigPause.pause() : rigPause.resume()),
    };
  } catch (error) {
    await close();
    throw error;
  }
}

/** A real actuator's twin gets its commands too, so that the robot's simulated body moves as the real one should. */
export function combine({ simulated }: RobotRig, real: Devices, twins: Devices): [string, Device][] {
  const isTaken = (name: string): boolean => simulated === 'all' || simulated.some((it) => it.name === name);
  const mirrored = Object.entries(real).map(([name, device]): [string, Device] => {
    const twin = twins[name]?.kind === device.kind ? twins[name].actuator : undefined;
    return [name, device.actuator && twin ? { ...device, actuator: both(device.actuator, twin) } : device];
  });
  return [...Object.entries(twins).filter(([name]) => isTaken(name) && !Object.hasOwn(real, name)), ...mirrored];
}

const both = (real: Actuator, twin: Actuator): Actuator => ({
  command(command) {
    real.command(command);
    twin.command(command);
  },
  stop(cause) {
    real.stop(cause);
    twin.stop(cause);
  },
});
