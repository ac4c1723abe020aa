import { expect, test } from '@jest/globals';
import { generateTests } from 'marsupial-robotics/verify';
import { callAt } from '../machines.ts';

const { paths, run, uncovered } = await generateTests(callAt, {
  inputs: { place: 'door', flashes: 2 },
  keep: 'test/call-at.paths.yaml',
});

test.each([...paths])('$name', (path) => run(path));
test('every state and transition is covered', () => expect(uncovered).toEqual([]));
