import { defineSkill, duration, z } from 'marsupial-robotics';

export const flash = defineSkill({
  name: 'flash',
  summary: 'Flashes the lamp.',
  inputs: {
    times: z.int().positive().describe('How many flashes.'),
    period: duration.default('1 s').describe('From one flash to the next.'),
  },
  drives: ['output'],
  async run({ inputs, output, clock }) {
    for (let flashes = 0; flashes < inputs.times; flashes++) {
      output.set(true);
      await clock.sleep(inputs.period / 2);
      output.set(false);
      await clock.sleep(inputs.period / 2);
    }
  },
  // If it is halted in mid-flash, the lamp must not stay lit.
  windDown: { within: '1 s', run: ({ output }) => output.set(false) },
});
