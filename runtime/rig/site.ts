import type { Actuator, Device } from '../../core/device.ts';
import { messageOf } from '../../core/problem.ts';
import type { RigPlan, RobotRig } from '../../language/rig/plan.ts';
import { realCalendar } from '../calendars.ts';
import type { Site, SiteContext } from '../site.ts';
import { Gate } from './gate.ts';
import { governed } from './governor.ts';
import { type Guardian, startGuardian } from './guardian.ts';
import { Hardware } from './hardware.ts';
import { Hold } from './hold.ts';
import { guardProcess } from './process.ts';
import { watchStopKey } from './stop-key.ts';

type Devices = Readonly<Record<string, Device>>;

/**
 * Real devices, within a site that gives the link and whatever is simulated. A command goes from its lease and the
 * filters through a gate, which a pause shuts, and a governor, which keeps the limits, to its driver.
 */
export async function openRigSite(context: SiteContext, rig: RigPlan, simulated: Site): Promise<Site> {
  const { plan, queue, log } = context;
  let endStart = (): void => undefined;
  const cutShort = new Promise<undefined>((resolve) => (endStart = () => resolve(undefined)));
  let isStopped = false;
  const once = (stop: () => void): void => {
    if (isStopped) return;
    isStopped = true;
    endStart();
    stop();
  };
  const emergencyStop = (reason: string): void =>
    once(() => context.command({ type: 'emergency-stop', reason: reason.slice(0, 1000) }));
  const abort = (reason: string): void => once(() => context.abort({ status: 'failure', reason }));
  const refused = (error: unknown): void => abort(`an actuator has refused: ${messageOf(error)}`);

  const hold = new Hold(queue, refused);
  const hardware = new Hardware(hold, emergencyStop);
  let guardian: Guardian | undefined;
  const close = async (): Promise<void> => {
    hold.each((gate) => gate.lock());
    const closed = hardware.close();
    releaseKey?.();
    await closed;
    guardian?.dismiss();
    await simulated.close();
  };
  const releaseKey = rig.stopKey ? watchStopKey(() => emergencyStop('emergency stop: the space bar')) : undefined;
  const exiting = (): void => {
    abort('the process is exiting');
    void close();
  };
  // Until the log ends, so that a signal cuts off neither the last bytes nor the recording.
  log.events$.subscribe({ complete: guardProcess({ signalled: emergencyStop, crashed: abort, exiting }) });

  const alert = (): void => guardian?.alert();
  const isCommanded = (): boolean => hold.gates.some((gate) => gate.isCommanded);
  const fit = (robot: string, own: RobotRig): Devices => {
    const devices = combine(own, hardware.open(robot, own), simulated.robots.get(robot) ?? {});
    return Object.fromEntries(
      devices.map(([name, it]) => [name, gated(governed(it, own.limits, refused), hold, alert)]),
    );
  };
  try {
    const robots = new Map([...rig.robots].map(([robot, own]) => [robot, fit(robot, own)]));
    if (hardware.lastResorts.length > 0) guardian = startGuardian(hardware.lastResorts, isCommanded, abort);
    const ready = hardware.ready(rig.startUp).then((reason) => reason ?? guardian?.ready);
    const reason = await Promise.race([ready, cutShort]);
    // Ahead of the robots' first tick, so that nothing of the mission runs.
    if (reason !== undefined) queue.soon(() => context.intervene({ type: 'abort', status: 'failure', reason }));
    queue.soon(() => hardware.startWatching());
    const [robot = ''] = robots.keys();
    if (releaseKey) log.add({ type: 'note', robot, path: '', level: 'info', text: 'Space is the emergency stop.' });
    return {
      ...simulated,
      ...{ robots, close, isReal: true, places: plan.places, calendar: realCalendar(plan) },
      pause: (isPaused) => (isPaused ? hold.pause() : hold.resume()),
    };
  } catch (error) {
    await close();
    throw error;
  }
}

/** A real actuator's twin gets its commands too, so that the robot's simulated body moves as the real one should. */
function combine({ simulated }: RobotRig, real: Devices, twins: Devices): [string, Device][] {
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

function gated(device: Device, { gates }: Hold, beforeCommand: () => void): Device {
  if (!device.actuator) return device;
  const gate = new Gate(device, device.actuator, beforeCommand);
  gates.push(gate);
  return { ...device, actuator: gate };
}
