import { voltage } from '../../core/values/quantities.ts';

/** The highest reading of an Arduino's ADC. */
export const FULL_READING = 1023;

/** A battery that is measured through a divider on an analog pin. */
export const batteryFields = {
  fullScale: voltage.positive().describe("The battery's voltage at which the pin would read its highest."),
  empty: voltage.nonnegative().describe('Its voltage at level 0.'),
  full: voltage.positive().describe('Its voltage at level 1.'),
};

type Battery = Readonly<Record<keyof typeof batteryFields, number>>;

export const isMeasurable = ({ fullScale, empty, full }: Battery): boolean => empty < full && full <= fullScale;
export const UNMEASURABLE = 'The voltages must rise from empty to full, and full must be at most fullScale.';

export const levelOf = ({ fullScale, empty, full }: Battery, reading: number): number =>
  ((reading / FULL_READING) * fullScale - empty) / (full - empty);
