import { nextTick } from 'node:process';
import type { AnyActorLogic, AnyActorRef, AnyActorScope, AnyEventObject, Snapshot } from 'xstate';
import type { RealTime } from '../core/kernel/clock.ts';
import type { Robot } from '../core/kernel/robot.ts';
import { orNothing } from '../core/values/plain-data.ts';

const SLOWED =
  'waits on the wall clock, as with setTimeout, a file or the network. So the simulation keeps real time while it ' +
  'runs, and may not repeat exactly. Wait with "after", or in a skill with clock.sleep';
const OVERTAKEN =
  'starts a timer on the wall clock, as with setTimeout, and the simulation does not wait for it. ' +
  'Wait with "after", or with a delayed "raise"';

/** What each robot has been warned of, so that a loop says it once. */
const warned = new WeakMap<Robot, Set<string>>();

function warnOnce(robot: Robot, path: string, text: string): void {
  const said = warned.get(robot) ?? new Set();
  if (!said.has(text)) robot.warn(path, text);
  warned.set(robot, said.add(text));
}

/** Runs an action. It has no end at which a simulation could speed up again, so one that starts a timer is only named. */
export function warnOfTimers<Result>(action: () => Result, robot: Robot, pathOf: () => string): Result {
  const before = countTimers();
  const result = action();
  const realTime = countTimers() > before ? robot.clock.keepRealTime?.() : undefined;
  realTime?.release();
  if (realTime?.slowsRun) warnOnce(robot, pathOf(), `an action of ${pathOf()} ${OVERTAKEN}`);
  return result;
}

/**
 * The logic for one run of a machine's own actor. A simulation would race past one that waits outside the run, so it
 * keeps real time from when the actor opens a timer, a file or a socket, or its promise outlasts the instant.
 */
export function onWallClock(logic: AnyActorLogic, robot: Robot, pathOf: () => string): AnyActorLogic {
  const { start } = logic;
  if (!start) return logic;
  let realTime: RealTime | undefined;
  const isActive = (actor: AnyActorRef): boolean => actor.getSnapshot().status === 'active';

  const keepRealTime = (self: AnyActorRef): void => {
    if (realTime || !isActive(self)) return;
    realTime = robot.clock.keepRealTime?.();
    const release = (): void => realTime?.release();
    self.subscribe({ error: release, complete: release });
    if (realTime?.slowsRun) warnOnce(robot, pathOf(), `the actor ${pathOf()} ${SLOWED}`);
  };
  const watched = <Result>(self: AnyActorRef, work: () => Result): Result => {
    const before = countHandles();
    const result = work();
    const check = (): unknown => countHandles() > before && keepRealTime(self);
    check();
    // A tick that a promise asks for comes once all promises have settled, so it shows what follows an `await`.
    void Promise.resolve().then(() => nextTick(check));
    return result;
  };

  return {
    ...logic,
    start(snapshot, scope) {
      const { self, system } = scope;
      // XState's actors say everything through `_relay`. What comes from outside the run must enter by the queue.
      const _relay = (from: AnyActorRef, to: AnyActorRef, event: AnyEventObject): void => {
        const relay = (): void => (system as unknown as { _relay: typeof _relay })._relay(from, to, event);
        if (realTime) realTime.input(() => isActive(self) && relay());
        else relay();
      };
      if (isPromise(logic, snapshot, scope)) robot.clock.last(() => keepRealTime(self));
      watched(self, () => start.call(logic, snapshot, { ...scope, system: { ...system, _relay } }));
    },
    transition: (snapshot, event, scope) => watched(scope.self, () => logic.transition(snapshot, event, scope)),
  };
}

/** The queue itself turns on immediates. */
const countHandles = (): number => process.getActiveResourcesInfo().filter((kind) => kind !== 'Immediate').length;
const countTimers = (): number => process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;

/** Only by how it takes its result can the logic of `fromPromise` be told from the others. */
const isPromise = (logic: AnyActorLogic, snapshot: Snapshot<unknown>, scope: AnyActorScope): boolean =>
  orNothing(() => logic.transition(snapshot, { type: 'xstate.promise.resolve' }, scope).status) === 'done';
