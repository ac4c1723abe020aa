import { z } from 'zod';
import { createRandom } from '../../core/kernel/random.ts';
import { length } from '../../core/values/quantities.ts';
import type { Relief } from './relief.ts';

const MOST_WAVES = 16;

export const hillsSchema = z
  .strictObject({
    seed: z
      .number()
      .default(1)
      .describe("Picks the hills. For new ones in each trial, give it a mission's drawn param."),
    height: length.nonnegative().default('1 m').describe('The ground rolls between this far below zero and above.'),
    shortest: length.positive().default('8 m').describe('The least wavelength.'),
    longest: length.positive().default('20 m').describe('The greatest wavelength.'),
    waves: z
      .int()
      .min(1)
      .max(MOST_WAVES)
      .default(3)
      .describe('With more waves, the full height is reached less often.'),
  })
  .refine(({ shortest, longest }) => shortest <= longest, {
    path: ['shortest'],
    message: 'It must be no more than longest, which is 20 m unless given.',
  });

/** A sum of straight waves that are equally steep. Each runs in its own share of the compass, so they make hills, not ridges. */
export function hillsRelief({ seed, height, shortest, longest, waves }: z.output<typeof hillsSchema>): Relief {
  const random = createRandom(seed).fork('hills');
  const first = random.uniform(0, Math.PI);
  const drawn = Array.from({ length: waves }, (_, index) => ({
    wavelength: random.uniform(shortest, longest),
    direction: first + (Math.PI * (index + random.uniform())) / waves,
    phase: random.uniform(0, 2 * Math.PI),
  }));
  const total = drawn.reduce((sum, { wavelength }) => sum + wavelength, 0);
  const terms = drawn.map(({ wavelength, direction, phase }) => ({
    amplitude: (height * wavelength) / total,
    perX: (2 * Math.PI * Math.cos(direction)) / wavelength,
    perY: (2 * Math.PI * Math.sin(direction)) / wavelength,
    phase,
  }));
  return (x, y) => {
    let sum = 0;
    for (const { amplitude, perX, perY, phase } of terms) sum += amplitude * Math.sin(perX * x + perY * y + phase);
    return sum;
  };
}
