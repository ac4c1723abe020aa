import { expect, test } from '@jest/globals';
import { ask } from '../../skills/index.ts';

test.each([
  [{}, ['yes']],
  [{ answers: ['left', 'right'], otherwise: 'LEFT' }, ['left', 'right']],
  // An XML attribute gives a list as text.
  [{ answers: 'left;right', otherwise: 'wait' }, ['left', 'right', 'wait']],
  [{ answers: 'typed' }, undefined],
  [{ answers: ['left'], otherwise: {} }, undefined],
])('verify is told the answers that ask can give for %j', (inputs, answers) => {
  expect(ask.choices?.(inputs).answer).toEqual(answers);
});
