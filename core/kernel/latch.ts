import type { Observable } from 'rxjs';
import type { Latching } from '../contracts/define-device.ts';
import { messageOf } from '../files/problem.ts';
import type { ActuatorSlot } from './actuator-slot.ts';
import type { Branch, Output, OutputSetting } from './branch.ts';
import type { Clock } from './clock.ts';
import { cutOff } from './cut-off.ts';

const RESTORE = 'If it may be set again unasked, give it "restore: true"';
const WAS_ON = ' was on when the run was cut off';

/** Whether a task has failed for an output that `restore` would have given back after the restart. */
export const isLostOutput = (error: unknown): boolean => messageOf(error).includes(cutOff(WAS_ON));

/** Keeps one output at its value after the lease has gone back, for as long as the branch that owns it wants that. */
export class Latch implements Output {
  readonly name: string;
  setting: OutputSetting | undefined;
  owner: Branch | undefined;
  isLost = false;
  readonly #slot: ActuatorSlot;
  readonly #latching: Partial<Latching>;
  readonly #clock: Clock;
  /** Whether the device should have the setting now. */
  #isDue = false;
  /** What the device has been given, past the filters, unless it is known to be safe. */
  #given: unknown;
  #fault: string | undefined;

  constructor(name: string, slot: ActuatorSlot, latching: Partial<Latching>, clock: Clock) {
    this.name = name;
    this.#slot = slot;
    this.#latching = latching;
    this.#clock = clock;
    slot.limits$.subscribe(() => this.#settle());
  }

  get isKept(): boolean {
    return Boolean(this.setting?.keep || this.#latching.holdsLoad);
  }

  /** Why it must not be switched off for a reload, if it is on and may not be set again. */
  get hindrance(): string | undefined {
    return this.setting && !this.#latching.restore ? `${this.name} is on. ${RESTORE}` : undefined;
  }

  /** Call it after the command. */
  set(setting: OutputSetting, owner: Branch): void {
    const allowed = this.#slot.limited(setting.value);
    if (allowed !== undefined) this.#given = this.#isSafe(allowed) ? undefined : allowed;
    if (this.#isSafe(setting.value)) this.#take(undefined, undefined);
    else this.#take(setting, owner);
    this.#isDue = this.setting !== undefined;
    if (allowed === undefined) this.#switchOff();
  }

  /** Goes safe, unless a successor sets it in the same instant. */
  drop(): void {
    this.#take(undefined, undefined);
    this.#clock.last(() => this.#settle());
  }

  /** Gives a branch that carries on after a halt its value back, once `turn$` completes. */
  regain(setting: OutputSetting, owner: Branch, turn$: Observable<never>): void {
    owner.awaited.set(this.name, setting);
    const complete = (): void => {
      owner.awaited.delete(this.name);
      if (owner.isOver && !setting.keep) return;
      this.#take(setting, owner);
      this.#isDue = true;
      this.setFault(this.#fault);
      owner.wake();
    };
    turn$.subscribe({ complete });
  }

  /** The same after a restart on a rig, which has switched it off. */
  resume(setting: OutputSetting, owner: Branch, turn$: Observable<never>): void {
    if (this.#latching.restore) this.regain(setting, owner, turn$);
    else {
      this.#take(setting, owner);
      this.#lose(`${cutOff(this.name + WAS_ON)}. ${RESTORE}`);
    }
  }

  /** A device that has been unplugged or reset has lost its value. */
  setFault(reason: string | undefined): void {
    const hasRecovered = this.#fault !== undefined && reason === undefined;
    this.#fault = reason;
    if (reason === undefined) this.#settle(hasRecovered);
    else if (this.#isDue && !this.#latching.restore)
      this.#lose(`${this.name} has failed while it was on: ${reason.replace(/\.$/, '')}. ${RESTORE}`);
  }

  #take(setting: OutputSetting | undefined, owner: Branch | undefined): void {
    [this.setting, this.owner, this.isLost, this.#isDue] = [setting, undefined, false, false];
    owner?.adopt(this);
  }

  #lose(reason: string): void {
    [this.isLost, this.#isDue] = [true, false];
    this.#clock.last(() => this.#settle());
    this.owner?.fail(reason);
  }

  /** Brings the device to what is due, as far as the filters allow. */
  #settle(hasForgotten = false): void {
    const setting = this.#isDue ? this.setting : undefined;
    const allowed = setting && this.#slot.limited(setting.value);
    if (!setting || allowed === undefined) this.#switchOff();
    else if (this.#fault === undefined && (allowed !== this.#given || hasForgotten)) this.#give(setting, allowed);
  }

  #give({ value, path }: OutputSetting, allowed: unknown): void {
    try {
      this.#slot.commandOnce(path, value);
      this.#given = allowed;
    } catch (error) {
      this.#lose(`${this.name} could not be set again: ${messageOf(error)}`);
    }
  }

  #switchOff(): void {
    if (this.#given === undefined || this.#latching.holdsLoad) return;
    try {
      this.#slot.makeSafe(this.#latching.safe);
    } catch (cause) {
      if (this.#fault === undefined)
        throw new Error(`${this.name} could not be made safe: ${messageOf(cause)}`, { cause });
    }
    // A device that has failed may not have heard, so it is told again when it recovers.
    if (this.#fault === undefined) this.#given = undefined;
  }

  #isSafe(value: unknown): boolean {
    return this.#latching.safe === undefined ? !value : value === this.#latching.safe;
  }
}
