import { catchError, concat, defer, filter, finalize, map, NEVER, type Subscription, throwError } from 'rxjs';
import { chooseDevice } from '../contracts/device.ts';
import { REPLY_WITHIN } from '../contracts/talk.ts';
import type { Tools } from '../contracts/tools.ts';
import { matchName, suggest } from '../values/names.ts';
import { copyData } from '../values/plain-data.ts';
import type { Lease } from './actuator-slot.ts';
import { Branch } from './branch.ts';
import { asScheduler, elapsed, every } from './clock.ts';
import type { Outcome } from './event-log.ts';
import { Handover } from './handover.ts';
import { Lifetime, type Step } from './lifetime.ts';
import type { Fitting, Spot } from './robot.ts';
import { type Data, joinPath, runTask, safely, type Task, type TaskScope } from './task.ts';
import { NO_CHECKPOINT } from './task-progress.ts';

export interface Needs {
  readonly reads: readonly string[];
  readonly mayRead?: readonly string[];
  readonly drives: readonly string[];
  readonly emits: readonly string[];
}

/** One stretch of a user's code: it holds the leases, hands out the devices and tools, and takes them all back. */
export class Activity {
  /** For the tasks that it runs. */
  readonly handover: Handover;
  readonly branch: Branch;
  readonly #scope: TaskScope;
  readonly #needs: Needs;
  readonly #life: Lifetime;
  readonly #leases = new Map<string, Lease>();
  #abort: AbortController | undefined;
  #ended = false;
  #knowsSurroundings = false;

  /** `fail` is called at a misuse, such as a command of NaN, wherever in the user's callbacks it happens. */
  constructor(scope: TaskScope, needs: Needs, fail: (error: unknown) => void) {
    this.#scope = scope;
    this.#needs = needs;
    this.#life = new Lifetime(scope.robot.clock, (error) => (this.#ended ? this.warnOfLate(error) : fail(error)));
    this.handover = new Handover(scope.robot.clock);
    this.branch = new Branch(scope.branch, { wake: () => fail(new Error(this.branch.failure)) });
  }

  /** What is thrown after the end can fail nothing, but the operator should hear of it. */
  warnOfLate(error: unknown): void {
    safely(this.#scope, () => {
      if (!isAbort(error)) throw error;
    });
  }

  /** Why a command of its is not being obeyed. */
  get refusal(): string | undefined {
    return [...this.#leases.values()].find(({ refusal }) => refusal)?.refusal;
  }

  /** Takes the leases, and builds the argument of the user's function. */
  begin(inputs: Data): Data {
    const devices: Record<string, object> = {};
    for (const role of this.#needs.reads) devices[role] = this.#sensor(role, inputs);
    const has = (role: string): boolean => [...this.#scope.robot.devices.values()].some(({ kind }) => kind === role);
    for (const role of this.#needs.mayRead ?? [])
      if (inputs[role] !== undefined || has(role)) devices[role] = this.#sensor(role, inputs);
    for (const role of this.#needs.drives) devices[role] = { ...devices[role], ...this.#actuator(role, inputs) };
    return Object.assign(this.#tools(), devices, { inputs });
  }

  /** The leases go first, so that nothing in `cleanUp` can move the robot or keep it moving. */
  end(outcome: Outcome, cleanUp?: () => void): void {
    if (this.#ended) return;
    this.#ended = true;
    // A child's wind-down borrows from these leases before they end.
    safely(this.#scope, () => this.#life.end());
    for (const [name, lease] of this.#leases) this.#scope.robot.devices.get(name)?.slot?.release(lease);
    this.branch.end(outcome);
    if (cleanUp) safely(this.#scope, cleanUp);
    this.#abort?.abort();
    this.#life.closeStreams();
  }

  #find(role: string, inputs: Data): [string, Fitting] {
    const { robot } = this.#scope;
    const choice = chooseDevice(robot.devices, role, inputs[role] as string | undefined);
    if ('why' in choice) throw new Error(`${robot.name} ${choice.why}`);
    const fitting = robot.devices.get(choice.name) as Fitting;
    if (this.#needs.drives.length > 0) this.#dependOn(fitting);
    return [choice.name, fitting];
  }

  /** What drives must not go on blind, so it fails with any of its devices, whether or not it is listening to that one. */
  #dependOn({ failure$ }: Fitting): void {
    let standing: unknown;
    failure$.subscribe({ error: (error) => (standing = error) }).unsubscribe();
    if (standing) throw standing;
    this.#life.stream(failure$).subscribe({ error: this.#life.fault });
  }

  #sensor(role: string, inputs: Data): object {
    const [name, { declared, spec, samples$ }] = this.#find(role, inputs);
    if (!samples$) throw new Error(`${name} is not a sensor, so it cannot be read`);
    this.#knowsSurroundings ||= !declared?.relative;
    return { spec, [declared?.frames ? 'frames$' : 'samples$']: this.#life.stream(samples$) };
  }

  #actuator(role: string, inputs: Data): object {
    const [name, { declared, spec, slot, latch }] = this.#find(role, inputs);
    const { path, leases, pushes, approaches, keepsOutputs, progress } = this.#scope;
    if (!slot) throw new Error(`${name} is not an actuator, so it cannot be driven`);
    if (leases && !leases.has(name)) throw new Error(`the skill that runs it does not list "${role}" in its drives`);
    const lease = slot.acquire(path, leases?.get(name), { pushes, approaches, fail: this.#life.fault });
    this.#leases.set(name, lease);
    let postponed: Subscription | undefined;
    const give = (value: unknown, keep = keepsOutputs): void => {
      slot.command(lease, value);
      if (lease.ended) return;
      latch?.set({ value, path, ...(keep && { keep }) }, this.branch);
      if (progress && declared?.movesRobot && !this.#knowsSurroundings) progress.mark('hasMovedBlind');
    };
    const command = (value: unknown, options?: { keep?: boolean }): void => {
      // Code that runs while the children are being halted is too late, though the lease has not gone back yet.
      if (this.#ended && !lease.ended) return;
      postponed?.unsubscribe();
      if (this.#ended || this.handover.isClear || slot.isHeldBy(lease))
        this.#life.guard(() => give(value, options?.keep || undefined));
      // A halted child is still winding down. The newest command takes effect when the actuator comes back.
      else
        postponed = this.handover.clear$.subscribe({ complete: () => slot.isHeldBy(lease) && command(value, options) });
    };
    // A role that is a device's own name, such as "pump", says nothing of its kind, so its type has only `command`.
    return { spec, command, [declared?.verb ?? 'command']: command };
  }

  #observe(role: string): object {
    const { robot } = this.#scope;
    const choice = chooseDevice(robot.devices, role);
    const { spec, slot } = robot.devices.get('name' in choice ? choice.name : role) ?? {};
    if (!slot) throw new Error(`${robot.name} has no actuator "${role}" to observe`);
    return { spec, commands$: this.#life.stream(slot.commands$.pipe(map((command) => copyData(command)))) };
  }

  #tools(): Tools {
    const { robot, path, emit } = this.#scope;
    const { clock, link, log } = robot;
    const signal = (): AbortSignal => this.#signal();
    const shared = robot.shared?.(path);
    const inbox$ = this.#life.stream(link.inbox(robot.name));
    return {
      robot: robot.name,
      random: robot.random,
      size: robot.size,
      floorMap: robot.floorMap,
      shared: shared && { ...shared, take: (...request) => this.#life.step(shared.take(...request)) },
      checkpoint: this.#scope.checkpoint ?? NO_CHECKPOINT,
      get signal() {
        return signal();
      },
      clock: {
        now: () => clock.now(),
        began: this.#scope.began ?? clock.now(),
        sleep: (seconds) => this.#life.step(elapsed(clock, seconds)),
        every: (seconds) => this.#life.stream(every(clock, seconds)),
        scheduler: asScheduler({
          now: () => clock.now(),
          after: (seconds, action) => clock.after(seconds, () => this.#unlessEnded(action)),
        }),
      },
      link: {
        send: (to, event, data) => this.#unlessEnded(() => link.send({ from: robot.name, to, event, data })),
        sendConfirmed: (to, event, data) =>
          this.#life.step(this.#ended ? NEVER : robot.talk.confirmation(to, robot.talk.sendConfirmed(to, event, data))),
        request: (to, event, data, within = REPLY_WITHIN) =>
          this.#life.step(robot.talk.request(to, event, data, within)),
        reply: (request, data) => this.#unlessEnded(() => robot.talk.reply(request, data)),
        meet: (point, among) => this.#life.step(robot.talk.meet(point, among)),
        messages: (event) => inbox$.pipe(filter((message) => event === undefined || message.event === event)),
      },
      place: (name) => {
        const known = matchName(name, Object.keys(robot.places));
        if (known !== undefined) return { ...(robot.places[known] as Spot) };
        throw new Error(`there is no place "${name}". ${suggest(name, Object.keys(robot.places))}`);
      },
      observe: (name) => this.#observe(name) as never,
      run: (task, inputs) => this.#run(task, inputs) as Step<never>,
      emit: (event, data) =>
        this.#unlessEnded(() => {
          if (!this.#needs.emits.includes(event)) throw new Error(`it emitted "${event}", which is not in its emits`);
          emit?.(event, data);
        }),
      report: (name, value) => log.add({ type: 'report', robot: robot.name, path, name, value }),
      log: (text) => log.add({ type: 'note', robot: robot.name, path, level: 'info', text }),
    };
  }

  #run(task: Task, inputs: Data | undefined): Step<Data> {
    const path = joinPath(this.#scope.path, task.name);
    const { handover, branch } = this;
    const scope = { ...this.#scope, path, handover, branch, leases: this.#leases, watch: undefined };
    const run$ = defer(() => {
      const { progress } = scope;
      if (!progress || task.kind !== 'skill') return runTask(task, scope, inputs);
      const savepoint = progress.openChild(task.name, (task as Task & Needs).drives.length > 0);
      return runTask(task, { ...scope, savepoint }, inputs).pipe(finalize(() => progress.closeChild(savepoint)));
    });
    // What a task leaves winding down still holds the actuators, which the skill expects to have back.
    const failLater = (error: unknown) =>
      concat(
        handover.clear$,
        throwError(() => error),
      );
    return this.#life.step(concat(run$.pipe(catchError(failLater)), handover.clear$));
  }

  #unlessEnded(action: () => void): void {
    if (!this.#ended) this.#life.guard(action);
  }

  /** Node turns a listener's throw into an uncaught exception, so each listener is wrapped. */
  #signal(): AbortSignal {
    if (this.#abort) return this.#abort.signal;
    this.#abort = new AbortController();
    if (this.#ended) this.#abort.abort();
    return containListeners(this.#abort.signal, (listener) => safely(this.#scope, listener));
  }
}

/** What an `await` throws when its skill has ended: of a step, or of RxJS's `firstValueFrom` on a stream that was closed. */
const isAbort = (error: unknown): boolean => ['AbortError', 'EmptyError'].includes(Object(error).name);

function containListeners(signal: AbortSignal, contain: (listener: () => void) => void): AbortSignal {
  type Listener = Parameters<AbortSignal['addEventListener']>[1];
  const wrappers = new WeakMap<Listener, Listener>();
  const wrap = (listener: Listener): Listener => {
    const call = (event: Event): void =>
      contain(() => (typeof listener === 'function' ? listener.call(signal, event) : listener.handleEvent(event)));
    if (!wrappers.has(listener)) wrappers.set(listener, call);
    return wrappers.get(listener) as Listener;
  };
  for (const method of ['addEventListener', 'removeEventListener'] as const) {
    const original = signal[method].bind(signal);
    signal[method] = (type: string, listener: Listener, options?: object | boolean) =>
      original(type, wrap(listener), options);
  }
  return signal;
}
