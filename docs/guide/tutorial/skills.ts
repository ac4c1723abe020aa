import { defineSkill, duration } from 'marsupial-robotics';

export const unload = defineSkill({
  name: 'unload',
  summary: 'Holds the hatch open while a parcel slides out.',
  inputs: { takes: duration.default('3 s') },
  drives: ['output'],
  async run({ inputs, output, clock }) {
    output.set(true);
    await clock.sleep(inputs.takes);
    output.set(false);
  },
  windDown: { within: '1 s', run: ({ output }) => output.set(false) },
});
