import { z } from 'zod';
import { show } from '../../core/values/ports.ts';
import { defineNode } from '../define-node.ts';
import { matchesText } from '../expression/values.ts';

export const switchNode = defineNode({
  name: 'switch',
  summary:
    'Runs the case that matches a value, or the default. It chooses anew at every tick, and halts the old case first. With no match and no default it fails.',
  kind: 'control',
  inputs: {
    value: z.unknown().describe('What is compared with each case.'),
    cases: z.array(z.string()).describe('One for each child. A further child is the default.'),
  },
  tick(node) {
    const [value, cases] = [node.watch('value'), node.input('cases')];
    const match = cases.findIndex((text) => matchesText(value, text));
    const chosen = node.children[match < 0 ? cases.length : match];
    if (!chosen) return node.fail(`there is no case for ${show(value)}`);
    node.resetChildren(chosen);
    return chosen.tick();
  },
});
