import { z } from 'zod';
import { splitField } from '../../core/contracts/composition.ts';
import type { Values } from '../../core/values/ports.ts';

/** The settings by which a composed device reads a digital or an analog input as true or false. */
export const thresholdFields = {
  input: z.string().describe('The input that it is read from, or a field of another sensor, as in `switches.front`.'),
  threshold: z
    .number()
    .optional()
    .describe("An analog input is true above this. By default, half of the input's `fullScale`, or else 0.5."),
  inverted: z.boolean().default(false).describe('Whether it is true while the input is false, or low.'),
};

type Threshold = Values<typeof thresholdFields>;
type SpecOf = (part: string) => { readonly fullScale?: unknown };

const fullScaleOf = ({ input }: Threshold, specOf: SpecOf) =>
  specOf(splitField(input)[0]).fullScale as number | undefined;

/** Throws if the input gives neither a number nor a truth value. */
export function isSet(sensor: Threshold, { read, specOf }: { read(field: string): unknown; specOf: SpecOf }): boolean {
  const { input, inverted, threshold = (fullScaleOf(sensor, specOf) ?? 1) / 2 } = sensor;
  const value = read(input);
  if (typeof value === 'boolean') return value !== inverted;
  if (!Number.isFinite(value)) throw new TypeError(`${input} is neither a number nor true or false.`);
  return (value as number) > threshold !== inverted;
}

/** Why an input could never cross its threshold, if it could not. */
export function thresholdFault(sensor: Threshold, specOf: SpecOf): string | undefined {
  const [{ input, threshold }, fullScale] = [sensor, fullScaleOf(sensor, specOf)];
  if (threshold === undefined || !fullScale || (threshold / fullScale >= 0 && threshold / fullScale < 1)) return;
  return `${input} reads from 0 to ${fullScale}. Give a threshold between those, or give the input a "fullScale".`;
}
