import { EMPTY, ignoreElements, map, merge, type Observable, retry } from 'rxjs';
import type { ActuatorSlot, Lease } from '../core/kernel/actuator-slot.ts';
import type { Clock } from '../core/kernel/clock.ts';
import type { Fitting, Robot } from '../core/kernel/robot.ts';
import type { Twist } from '../core/values/pose.ts';
import type { SwitchesSpec } from '../devices/specs.ts';

const BUMPER = /bump/i;
/** As a word of its own or before "bump", so not as in "feedback". */
const AT_THE_REAR = /(^|[^a-z]|bump(er)?)(rear|back|tail)([^a-z]|bump|$)/;
/** Seconds after which a skill that is still refused fails. */
const TIMEOUT = 2;
/** Metres a second toward a bumper that are only rounding. */
const NO_SPEED = 1e-6;

/**
 * Keeps a robot's bases from pushing on into a closed bumper: a switch or an input with "bump" in its name. It stands
 * after the filters. `filtered` names the switches that one of those sees to.
 */
export function guardBumpers(robot: Robot, filtered: readonly unknown[]): Observable<never> {
  const fittings = [...robot.devices];
  const sensors = fittings.filter(
    ([name, fitting]) => fitting.declared?.contacts && (!isSingle(fitting) || BUMPER.test(name)),
  );
  const slots = fittings.flatMap(([, { declared, slot }]) => (declared?.movesRobot && slot ? [slot] : []));
  if (sensors.length === 0 || slots.length === 0) return EMPTY;

  /** The direction in which each closed bumper faces. One that can no longer be read stays as it was. */
  const closed = new Map<string, number>();
  const guards = slots.map((slot) => new Guard(slot, closed, robot.clock));
  const watch = ([device, fitting]: [string, Fitting]): Observable<void> => {
    const note = (name: string, isClosed: unknown): void => {
      const key = name === device ? name : `${device}.${name}`;
      if ((isClosed === true || isClosed === 1) === closed.has(key) || filtered.includes(name)) return;
      if (!closed.delete(key)) closed.set(key, facingOf(name, fitting));
      // By then a skill has answered the bumper itself, and needs no stop in between.
      for (const guard of guards) robot.clock.last(() => guard.review());
    };
    const hasOneContact = isSingle(fitting);
    return (fitting.samples$ ?? EMPTY).pipe(
      retry({ delay: () => fitting.recovered$ }),
      map((sample) => {
        const states = Object(sample);
        if (hasOneContact) note(device, states.value);
        else for (const name in states) if (BUMPER.test(name) || BUMPER.test(device)) note(name, states[name]);
      }),
    );
  };
  return merge(...sensors.map(watch)).pipe(ignoreElements());
}

/** Its one field is `value`, so the contact goes by the device's name. */
const isSingle = ({ declared, spec }: Fitting): boolean =>
  Object.keys(declared?.sampleOf(spec) ?? {}).join() === 'value';

/** A model says where a switch is. Otherwise its name does. */
function facingOf(name: string, { spec }: Fitting): number {
  const { at, size } = (spec as Partial<SwitchesSpec> | undefined)?.switches?.[name] ?? {};
  if (!at || !size) return AT_THE_REAR.test(name.replace(/(?<=[a-z])(?=[A-Z])/g, ' ').toLowerCase()) ? Math.PI : 0;
  // A bumper is a strip along one side. Its place along that side does not count.
  const isAlongSide = at.y !== 0 && (at.x === 0 || size.length > size.width);
  return isAlongSide ? Math.atan2(at.y, 0) : Math.atan2(0, at.x);
}

class Guard {
  readonly #slot: ActuatorSlot;
  readonly #closed: ReadonlyMap<string, number>;
  readonly #clock: Clock;
  #wanted: Twist = {};
  #refusal: { readonly lease: Lease | undefined; readonly cancel: () => void } | undefined;

  constructor(slot: ActuatorSlot, closed: ReadonlyMap<string, number>, clock: Clock) {
    this.#slot = slot;
    this.#closed = closed;
    this.#clock = clock;
    slot.limit(this, this.#limit);
  }

  /** Puts the standing command through it again, if the answer has changed. */
  review(): void {
    if ((this.#pressed() === undefined) === (this.#refusal === undefined)) return;
    this.#clearRefusal();
    this.#slot.limit(this, this.#limit);
  }

  readonly #limit = (twist: unknown): unknown => {
    this.#wanted = twist as Twist;
    const bumper = this.#pressed();
    const { lease } = this.#slot;
    if (bumper === undefined || this.#refusal?.lease !== lease) this.#clearRefusal();
    if (bumper === undefined) return twist;
    const reason = `${bumper} is closed, and it does not push on. If it should, give the step "pushes: true"`;
    if (lease) lease.refusal = reason;
    this.#refusal ??= {
      lease,
      cancel: this.#clock.after(TIMEOUT, () => lease && this.#slot.lease === lease && lease.fail?.(new Error(reason))),
    };
    return undefined;
  };

  /** The closed bumper that the command drives into, if any. */
  #pressed(): string | undefined {
    if (this.#closed.size === 0 || this.#slot.lease?.pushes) return undefined;
    const { forward = 0, sideways = 0 } = this.#wanted;
    const isToward = (facing: number): boolean => forward * Math.cos(facing) + sideways * Math.sin(facing) > NO_SPEED;
    return [...this.#closed].find(([, facing]) => isToward(facing))?.[0];
  }

  #clearRefusal(): void {
    if (this.#refusal?.lease) this.#refusal.lease.refusal = undefined;
    this.#refusal?.cancel();
    this.#refusal = undefined;
  }
}
