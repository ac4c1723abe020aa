import { wrapAngle } from '../../algorithms/geometry/angles.ts';
import { distanceBetween } from '../../algorithms/geometry/pose.ts';
import type { Device } from '../../core/contracts/device.ts';
import type { CreateSimulator, OutsideSimulator } from '../../core/contracts/outside-simulator.ts';
import { messageOf } from '../../core/files/problem.ts';
import type { Ending } from '../../core/kernel/operator-command.ts';
import type { RigPlan } from '../../language/rig/plan.ts';
import { Mirror } from '../../sim/mirror.ts';
import { openSimulatedSite } from '../simulated-site.ts';
import type { Site, SiteContext } from '../site.ts';
import { calibrated } from './calibrated.ts';
import { withComposed } from './composed.ts';
import { governed } from './governor.ts';
import { Hardware } from './hardware.ts';
import { guardProcess, watchStopKey } from './process.ts';
import { combine, type RigHooks } from './site.ts';

/** Metres and radians by which a robot may stand off its start without a warning. */
const AT_START = 0.05;

/**
 * A rig whose devices are in an outside simulator. The run's clock and the simulator's take turns, so a pause, a freeze
 * or a busy computer changes nothing but the wall time.
 */
export async function openLockstepSite(
  context: SiteContext & RigHooks,
  rig: RigPlan,
  create: CreateSimulator,
): Promise<Site> {
  const { plan, queue, log, random } = context;
  const simulator = await create({ clock: queue, random: random.fork('outside') });
  const emergencyStop = (reason: string): void => context.command({ type: 'emergency-stop', reason });
  const fail = (error: unknown): void => context.abort({ status: 'failure', reason: messageOf(error) });
  const entrance = { now: () => queue.now(), input: (action: () => void) => void queue.after(0, action) };
  const wasFrozen = (): boolean => false;
  const hardware = new Hardware(plan.kinds, entrance, emergencyStop, wasFrozen, { simulator, clock: queue });
  const opened = [...rig.robots].map(([robot, own]) => {
    const around = { robot, kinds: plan.kinds, clock: queue, entrance };
    return { robot, own, devices: calibrated(withComposed(hardware.open(robot, own), own, around), own.calibration) };
  });
  const releaseKey = rig.stopKey ? watchStopKey(() => emergencyStop('emergency stop: the space bar')) : undefined;
  const leave = async (): Promise<void> => {
    releaseKey?.();
    await Promise.all([hardware.close(), simulator.close()]);
  };

  let isStarting = true;
  let stopped: Ending | undefined;
  const signalled = (reason: string): void => {
    stopped ??= { status: 'stopped', reason };
    context.suspend?.(reason);
    if (isStarting) void simulator.close();
  };
  log.events$.subscribe({ complete: guardProcess({ signalled, crashed: fail, exiting: () => void leave() }) });

  try {
    const trouble = await simulator.start(rig.startUp).catch(messageOf);
    isStarting = false;
    const simulated = await openSimulatedSite(
      context,
      trouble ? undefined : (_, space) => new Mirror(simulator, space),
    );
    if (trouble) {
      context.keepResumable?.();
      // Ahead of the robots' first tick, so that nothing of the mission runs.
      queue.soon(() => context.intervene({ type: 'abort', ...(stopped ?? { status: 'failure', reason: trouble }) }));
    } else {
      if (!context.isResumed) queue.soon(() => warnOfStarts(simulator, context));
      hardware.startWatching();
      keepInStep(simulator, context, fail);
    }
    const robots = opened.map(({ robot, own, devices }) => {
      const fitted = combine(own, devices, simulated.robots.get(robot) ?? {}).map(([name, device]) => {
        if (!plan.kinds.get(device.kind)?.movesRobot) return [name, device];
        const isIdle = !Object.hasOwn(devices, name) && simulator.truth.poses.has(robot);
        return [
          name,
          isIdle ? refusing(device, robot) : governed(device, own.limits, { fail, wasFrozen, clock: queue }),
        ];
      });
      return [robot, Object.fromEntries(fitted)] as const;
    });
    const setGrip = (): never => {
      throw new Error("wheels cannot be made to slip in an outside simulator. Lower its world's friction instead");
    };
    return {
      ...simulated,
      robots: new Map(robots),
      ...(simulated.disturb && { disturb: { ...simulated.disturb, setGrip } }),
      ...(trouble && { verdict: () => ({}) }),
      close: () => leave().finally(() => simulated.close()),
    };
  } catch (error) {
    await leave();
    throw error;
  }
}

/** Simulated wheels cannot move a body that the outside simulator has. */
function refusing(device: Device, robot: string): Device {
  const command = (): never => {
    throw new Error(`${robot}'s body is in the outside simulator, so its wheels must come from that one's driver`);
  };
  return { ...device, actuator: { command, stop: () => undefined } };
}

/** Each step keeps its place in the queue, so nothing later happens until the simulator has caught up. */
function keepInStep(simulator: OutsideSimulator, { queue }: SiteContext, fail: (error: unknown) => void): void {
  queue.after(simulator.period, function step() {
    const fill = queue.reserve();
    simulator.step().then(
      (handOut) =>
        fill(() => {
          handOut();
          queue.after(simulator.period, step);
        }),
      (error) => fill(() => fail(error)),
    );
  });
}

/** A robot's odometry, and so its idea of every place, is counted from the mission's start. */
function warnOfStarts({ truth }: OutsideSimulator, { plan, log }: SiteContext): void {
  for (const { name: robot, start } of plan.robots) {
    const pose = truth.poses.get(robot);
    if (!pose || Math.max(distanceBetween(pose, start), Math.abs(wrapAngle(pose.heading - start.heading))) < AT_START)
      continue;
    const [here, there] = [pose, start].map(({ x, y, heading }) =>
      [x, y, heading].map((it) => it.toFixed(2)).join(', '),
    );
    const text = `stands at (${here}) in the simulator, but the mission starts it at (${there})`;
    log.add({ type: 'note', robot, path: 'world', level: 'warning', text });
  }
}
