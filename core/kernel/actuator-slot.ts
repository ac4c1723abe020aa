import { isDeepStrictEqual } from 'node:util';
import { BehaviorSubject, type Observable, Subject } from 'rxjs';
import type { Actuator, StopCause } from '../contracts/device.ts';
import { OPERATOR } from '../contracts/link.ts';
import { messageOf } from '../files/problem.ts';
import { copyData } from '../values/plain-data.ts';
import type { Clock } from './clock.ts';
import type { EventLog } from './event-log.ts';

/** Turns what a skill asks for into what the actuator gets. Returning nothing is a veto. */
export type Limit<Command = unknown> = (command: Command) => Command | undefined;

/** The right to command one actuator. */
export interface Lease {
  /** The path of the task that holds it. */
  readonly holder: string;
  /** The lease that this one was borrowed from, and goes back to. */
  readonly lender: Lease | undefined;
  /** Whether its holder has been told to push on against a closed bumper. */
  readonly pushes?: boolean | undefined;
  /** Whether its holder has been told to go right up to what a lidar sees. */
  readonly approaches?: boolean | undefined;
  /** Fails its holder. */
  readonly fail?: (error: unknown) => void;
  /** Why its standing command is not obeyed, if that is a failure. */
  refusal?: string | undefined;
  ended: boolean;
}

interface SlotContext {
  readonly robot: string;
  readonly clock: Clock;
  readonly log: EventLog;
}

/** The only way to one actuator: it knows who holds the lease, applies the filters, and stops what nobody drives. */
export class ActuatorSlot {
  readonly #name: string;
  readonly #actuator: Actuator;
  readonly #context: SlotContext;
  readonly #limits = new Map<object, Limit>();
  #lease: Lease | undefined;
  /** The holder's standing command, before the filters. */
  #wanted: { readonly command: unknown } | undefined;
  /** An operator's, which stands in for it while they have taken over. */
  #byHand: { readonly command: unknown } | undefined;
  readonly #isTakenOver = new BehaviorSubject(false);
  /** Whether an operator has the actuator: at once, and then each change. */
  readonly isTakenOver$: Observable<boolean> = this.#isTakenOver;
  readonly #limitsChanged = new Subject<void>();
  /** Emits when a filter's limit has changed. */
  readonly limits$: Observable<void> = this.#limitsChanged;
  readonly #commands = new Subject<unknown>();
  /** Each command that reaches the actuator. */
  readonly commands$: Observable<unknown> = this.#commands;
  #acting: unknown;
  #locked = false;

  constructor(name: string, actuator: Actuator, context: SlotContext) {
    this.#name = name;
    this.#actuator = actuator;
    this.#context = context;
  }

  /** Throws if a task other than the lender holds the actuator. */
  acquire(holder: string, lender?: Lease, terms?: Pick<Lease, 'pushes' | 'approaches' | 'fail'>): Lease {
    if (this.#lease && this.#lease !== heirOf(lender)) throw this.#taken(this.#lease);
    const lease = { holder, lender, ...terms, ended: false };
    this.#handTo(lease);
    return lease;
  }

  /** The lease whose commands it obeys. There is none while an operator has it. */
  get lease(): Lease | undefined {
    return this.#isTakenOver.value ? undefined : this.#lease;
  }

  /** The command that the actuator has, unless it has been stopped. */
  get acting(): unknown {
    return this.#acting;
  }

  /** Whether a command stands, be it obeyed or not. */
  get isCommanded(): boolean {
    return this.#standing !== undefined;
  }

  isHeldBy(lease: Lease): boolean {
    return this.#lease === lease;
  }

  release(lease: Lease): void {
    lease.ended = true;
    if (this.#lease === lease) this.#handTo(heirOf(lease));
  }

  /** Drops a late command. Throws on one from a task that has lent the actuator out. */
  command(lease: Lease, command: unknown): void {
    const { robot, log } = this.#context;
    if (lease.ended || this.#locked) {
      log.add({ type: 'dropped', robot, actuator: this.#name, command, path: lease.holder });
      return;
    }
    if (this.#lease && this.#lease !== lease) throw this.#taken(this.#lease);
    if (command === undefined) throw new TypeError(`a command to ${this.#name} is missing its value`);
    if (!isFiniteThroughout(command)) throw new RangeError(`a command to ${this.#name} holds NaN or Infinity`);
    this.#wanted = { command: copyData(command) };
    if (!this.#isTakenOver.value) this.#apply();
  }

  /** Commands on behalf of a step that has ended, unless it still holds the lease. Throws if another task does. */
  commandOnce(holder: string, command: unknown): void {
    const held = this.#lease?.holder === holder ? this.#lease : undefined;
    const lease = held ?? this.acquire(holder);
    try {
      this.command(lease, command);
    } finally {
      if (!held) this.release(lease);
    }
  }

  /** Gives an output its safe value, whatever the filters say. Later commands still count. */
  makeSafe(safe: unknown): void {
    if (this.#locked) return;
    const about = { robot: this.#context.robot, actuator: this.#name };
    this.#actuator.stop('emergency');
    this.#context.log.add(
      safe === undefined ? { type: 'stop', ...about, cause: 'release' } : { type: 'command', ...about, command: safe },
    );
  }

  /** Obeys an operator in place of any task, until `handBack`. Without a command it stops. The filters still apply. */
  takeOver(command: unknown): void {
    const { robot, log } = this.#context;
    if (this.#locked) return;
    if (!this.#isTakenOver.value) {
      this.#isTakenOver.next(true);
      log.add({ type: 'lease', robot, actuator: this.#name, holder: OPERATOR });
    }
    this.#byHand = command === undefined ? undefined : { command };
    if (this.#byHand) this.#apply();
    else if (this.#isActing) this.#stop('release');
  }

  handBack(): void {
    const { robot, log } = this.#context;
    this.takeOver(undefined);
    log.add({ type: 'lease', robot, actuator: this.#name, holder: this.#lease?.holder ?? null });
    this.#isTakenOver.next(false);
    this.#apply();
  }

  /** Sets one filter's limit, which at once bears on the standing command too. */
  limit(filter: object, limit: Limit): void {
    this.#limits.set(filter, limit);
    this.#apply();
    this.#limitsChanged.next();
  }

  /** Puts the standing command through the filters again, and passes it on if they make something else of it. */
  review(): void {
    this.#apply(this.#acting);
  }

  /** What the filters make of a command: nothing, if one vetoes it. */
  limited(wanted: unknown): unknown {
    let command = wanted;
    for (const limit of this.#limits.values()) {
      // A filter may change what it is given, or keep what it returns.
      command = copyData(limit(command === wanted ? copyData(wanted) : command));
      if (command === undefined || !isFiniteThroughout(command)) return undefined;
    }
    return command;
  }

  /** Stops at once, and for good. */
  lock(cause: StopCause): void {
    this.#locked = true;
    this.#byHand = undefined;
    this.#wanted = undefined;
    if (cause === 'emergency' || this.#isActing) this.#stop(cause);
  }

  #handTo(lease: Lease | undefined): void {
    const { robot, clock, log } = this.#context;
    this.#lease = lease;
    this.#wanted = undefined;
    if (this.#isTakenOver.value) return;
    log.add({ type: 'lease', robot, actuator: this.#name, holder: lease?.holder ?? null });
    if (!this.#isActing) return;
    // Waiting out the instant lets a successor take over without a jolt.
    clock.last(() => {
      try {
        if (this.#isActing && !this.#standing) this.#stop('release');
      } catch (cause) {
        throw new Error(`${robot}: ${this.#name} could not be stopped: ${messageOf(cause)}`, { cause });
      }
    });
  }

  get #isActing(): boolean {
    return this.#acting !== undefined;
  }

  get #standing(): { readonly command: unknown } | undefined {
    return this.#isTakenOver.value ? this.#byHand : this.#wanted;
  }

  #apply(unless?: unknown): void {
    const standing = this.#standing;
    if (!standing) return;
    let command: unknown;
    try {
      command = this.limited(standing.command);
    } finally {
      // A filter that throws has allowed nothing.
      if (command === undefined && this.#isActing) this.#stop('release');
    }
    if (command === undefined || (unless !== undefined && isDeepStrictEqual(command, unless))) return;
    this.#acting = command;
    this.#actuator.command(command);
    this.#context.log.add({ type: 'command', robot: this.#context.robot, actuator: this.#name, command });
    this.#commands.next(command);
  }

  #stop(cause: StopCause): void {
    this.#actuator.stop(cause);
    this.#acting = undefined;
    this.#context.log.add({ type: 'stop', robot: this.#context.robot, actuator: this.#name, cause });
  }

  #taken({ holder }: Lease): Error {
    return new Error(`${this.#name} is being driven by ${holder}, and an actuator has one owner at a time`);
  }
}

/** The lease itself or, if that has ended, the nearest of its lenders that has not. */
const heirOf = (lease: Lease | undefined): Lease | undefined => (lease?.ended ? heirOf(lease.lender) : lease);

function isFiniteThroughout(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value);
  return typeof value !== 'object' || value === null || Object.values(value).every(isFiniteThroughout);
}
