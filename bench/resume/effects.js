import { appendFileSync } from 'node:fs';
import { defineSkill, z } from 'marsupial-robotics';

/** Milliseconds for which an effect holds up the process, so that many kills land after it and before the next save. */
const LINGER = 4;

async function leave(line, clock) {
  await clock.sleep(0.1);
  appendFileSync('effects.log', `${line}\n`);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, LINGER);
}

export const effect = defineSkill({
  name: 'effect',
  summary: 'Appends a line to effects.log in the working folder.',
  inputs: { line: z.string() },
  run: ({ inputs, clock }) => leave(inputs.line, clock),
});

export const inject = defineSkill({
  name: 'inject',
  summary: 'An effect that is at-most-once wherever it is used.',
  atMostOnce: true,
  inputs: { visit: z.string() },
  run: ({ inputs, clock }) => leave(`once injection ${inputs.visit}`, clock),
});

export const doubtInjection = defineSkill({
  name: 'doubt-injection',
  summary: 'Reports that an injection may or may not have been given.',
  inputs: { visit: z.string() },
  run: ({ inputs, clock }) => leave(`doubt injection ${inputs.visit}`, clock),
});
