// What the stock firmware keeps for itself. It checks neither a pin's number nor a servo's.
import { z } from 'zod';
import { type Pin, safeOf } from './pins.ts';

/** The fork sets these high as it starts, and never again. */
const MOTOR_ENABLES = [12, 13];
const RESERVED_PINS: readonly (readonly [pins: readonly number[], use: string])[] = [
  [MOTOR_ENABLES, "enables a motor in joshnewans's firmware"],
  [[5, 6, 9, 10], "drives a motor in joshnewans's firmware"],
  [[3, 4], "has a servo in hbrobotics's firmware"],
  [[2], "reads an encoder in joshnewans's firmware"],
];
const ANOTHER_PIN = 'Use another pin. If your build leaves this one alone, list it under "freePins".';

export const firmwareSettings = {
  servos: z.int().min(0).max(48).default(2).describe('How many servos the firmware has: its N_SERVOS.'),
  freePins: z.array(z.int()).default([]).describe('Pins that the stock firmware uses, and your build does not.'),
};

interface Wiring {
  readonly pins: Readonly<Record<string, Pin>>;
  readonly servos: number;
  readonly freePins: readonly number[];
}

/** The firmware would write past the end of its list. */
export function checkServos({ pins, servos }: Wiring): void {
  for (const [name, entry] of Object.entries(pins)) {
    if (entry.kind !== 'servo' || entry.id < servos) continue;
    const fix = 'Ids count from 0. If your build has more, set "servos" to its N_SERVOS.';
    throw new RangeError(`"${name}" is servo ${entry.id}, and the firmware has ${servos}. ${fix}`);
  }
}

const digitalPins = ({ pins, freePins }: Wiring) =>
  Object.entries(pins).flatMap(([name, entry]) =>
    (entry.kind === 'digital-input' || 'safe' in entry) && !freePins.includes(entry.pin) ? [{ name, entry }] : [],
  );

export const clashesOf = (wiring: Wiring): string[] =>
  digitalPins(wiring).flatMap(({ name, entry: { pin } }) =>
    RESERVED_PINS.flatMap(([pins, use]) =>
      pins.includes(pin) ? `"${name}" is on pin ${pin}, which ${use}. ${ANOTHER_PIN}` : [],
    ),
  );

/** A pin that must read low before it is set up. */
export interface Probe {
  readonly pin: number;
  readonly ifHigh: string;
}

/** Pulling a motor's enable low would leave the robot turning on one wheel. */
export const probesOf = (wiring: Wiring): Probe[] =>
  digitalPins(wiring).flatMap(({ name, entry }) => {
    const { pin } = entry;
    if (!MOTOR_ENABLES.includes(pin) || safeOf(entry)[0]?.values?.[1] !== 0) return [];
    return {
      pin,
      ifHigh: `Pin ${pin}, which "${name}" is on, is high from the start: it enables a motor. ${ANOTHER_PIN}`,
    };
  });
