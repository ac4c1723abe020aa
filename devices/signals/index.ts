import { z } from 'zod';
import { defineDevice } from '../../core/contracts/define-device.ts';
import {
  acceleration,
  angle,
  angularSpeed,
  current,
  duration,
  frequency,
  kindOf,
  length,
  mass,
  type Quantity,
  ratio,
  speed,
  voltage,
} from '../../core/values/quantities.ts';
import { KINDS, type Kind, parseMeasure, sameDimension } from '../../core/values/units.ts';
import { outputFields, signal } from './spec.ts';

const QUANTITIES = [length, duration, angle, speed, angularSpeed, acceleration, frequency, mass, voltage, current];

/** The quantity that a text such as "0 kg" is of. */
function quantityIn(written: string): Quantity | undefined {
  const measure = parseMeasure(written);
  const dimension = typeof measure === 'string' ? undefined : measure.dimension;
  return QUANTITIES.find((it) => dimension && sameDimension(KINDS[kindOf(it) as Kind].dimension, dimension));
}

/** A quantity stays as it is written, for its unit. Other text than "" is most likely a mistyped truth value. */
const firstValue = z.union([signal, z.string().refine((text) => text === '' || quantityIn(text), { abort: true })], {
  error: 'Write true, false, a number, a quantity such as "0 kg", or "" for text.',
});

function valuesLike(initial: unknown): z.ZodType<number | boolean> {
  if (typeof initial === 'boolean') return z.boolean();
  if (typeof initial === 'number') return ratio as never;
  return (typeof initial === 'string' ? (quantityIn(initial) ?? z.string()) : z.unknown()) as never;
}

export const input = defineDevice({
  kind: 'input',
  summary: "A button or a gauge, which a world's script sets.",
  spec: {
    initial: firstValue
      .default(false)
      .describe('Its first value: true or false if it is digital, a number or a quantity if analog, "" for text.'),
  },
  sample: ({ initial }) => ({ value: typeof initial === 'number' ? z.number() : valuesLike(initial) }),
  onChange: true,
  contacts: true,
  state: ({ initial }) => ({ value: z.prefault(valuesLike(initial), initial) }),
  simulate: ({ state }) => ({ read: () => state, changesOnlyWhenSet: true }),
});

export const output = defineDevice({
  kind: 'output',
  summary: 'A lamp, a relay or an analog line. It goes safe when the branch that set it is halted or fails.',
  spec: outputFields,
  command: z.union([z.number(), z.boolean()], { error: 'Give true, false or a number.' }),
  verb: 'set',
  stop: ({ safe, holdsLoad, restore }) => ({ safe, holdsLoad, restore }),
  checkCommand(value, { name, spec: { safe, max } }) {
    if (safe !== undefined && typeof value !== typeof safe) {
      const takes = typeof safe === 'boolean' ? 'digital, and takes true or false' : 'analog, and takes a number';
      throw new TypeError(`${name} is ${takes}, not ${value}`);
    }
    if (typeof value === 'number' && max !== undefined && (value < 0 || value > max))
      throw new RangeError(`${name} takes a number from 0 to ${max}, not ${value}`);
  },
});
