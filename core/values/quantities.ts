import { z } from 'zod';
import { innermostOf } from './schema-definition.ts';
import { describeDimension, KINDS, type Kind, parseMeasure, sameDimension } from './units.ts';

/** A schema that takes a number in SI units, or text with a unit, and gives a number in SI units. */
export interface Quantity extends Omit<z.ZodType<number, number | string>, 'default'> {
  default(value: number | string): z.ZodPrefault<z.ZodType<number, number | string>>;
  positive(): Quantity;
  nonnegative(): Quantity;
}

type QuantityDefinition = z.core.$ZodPipeDef & { readonly quantity: Kind };

// A class of its own, so that these methods survive `describe` and `refine`, which make copies.
const QuantitySchema = z.core.$constructor<z.ZodPipe, QuantityDefinition>('Quantity', (schema, definition) => {
  z.ZodPipe.init(schema, definition);
  const methods = {
    // Zod's own `default` would hand '30 deg/s' on unparsed.
    default: (value: unknown) => z.prefault(schema, value),
    positive: () => schema.refine((value) => Number(value) > 0, 'It must be above zero.'),
    nonnegative: () => schema.refine((value) => Number(value) >= 0, 'It must not be negative.'),
  };
  for (const [name, value] of Object.entries(methods)) Object.defineProperty(schema, name, { value });
});

function quantity(kind: Kind): Quantity {
  const { dimension, example } = KINDS[kind];
  const wanted = `Write ${describeDimension(dimension)}, such as "${example}".`;
  const toSI = (written: number | string, context: z.core.ParsePayload): number => {
    const measure = typeof written === 'number' ? { value: written } : parseMeasure(written);
    let cause = measure;
    if (typeof measure !== 'string') {
      if (!measure.dimension || sameDimension(measure.dimension, dimension)) return measure.value;
      cause = `"${written}" is ${describeDimension(measure.dimension)}.`;
    }
    context.issues.push({ code: 'custom', input: written, message: `${cause} ${wanted}` });
    return z.NEVER;
  };
  const written = z.union([z.number(), z.string()], { error: wanted });
  return new QuantitySchema({
    type: 'pipe',
    quantity: kind,
    in: written,
    out: z.transform(toSI),
  }) as unknown as Quantity;
}

/** The kind of quantity that a schema takes, seen through `optional` and `default`. */
export const kindOf = (schema: Pick<z.core.$ZodType, '_zod'>): Kind | undefined => innermostOf(schema).quantity;

/** Metres. @example inputs: { distance: length.default('50 cm') } */
export const length: Quantity = quantity('length');
/** Seconds, never negative. @example inputs: { patience: duration.default('2 min') } */
export const duration: Quantity = quantity('duration').nonnegative();
/** Radians, counter-clockwise. @example inputs: { by: angle.default('90 deg') } */
export const angle: Quantity = quantity('angle');
/** Metres a second. @example inputs: { top: speed.positive().default('0.2 m/s') } */
export const speed: Quantity = quantity('speed');
/** Radians a second. @example inputs: { rate: angularSpeed.default('30 deg/s') } */
export const angularSpeed: Quantity = quantity('angular speed');
/** Metres a second squared. @example inputs: { braking: acceleration.default('1 m/s^2') } */
export const acceleration: Quantity = quantity('acceleration');
/** Hertz, above zero. @example inputs: { rate: frequency.default('10 Hz') } */
export const frequency: Quantity = quantity('frequency').positive();
/** Kilograms. @example inputs: { payload: mass.default('300 g') } */
export const mass: Quantity = quantity('mass');
/** Volts. @example inputs: { cutOff: voltage.default('11.1 V') } */
export const voltage: Quantity = quantity('voltage');
/** Amperes. @example inputs: { stall: current.default('4 A') } */
export const current: Quantity = quantity('current');
/** A fraction, in which `20 %` is 0.2. @example inputs: { until: ratio.default('90 %') } */
export const ratio: Quantity = quantity('ratio');
