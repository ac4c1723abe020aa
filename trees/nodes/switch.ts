import { z } from 'zod';
import { show } from '../../core/values/ports.ts';
import { defineNode } from '../define-node.ts';
import { matchesText } from '../expression/values.ts';

function caseFor(value: unknown, cases: readonly string[]): number {
  const match = cases.findIndex((text) => matchesText(value, text));
  return match < 0 ? cases.length : match;
}

export const switchNode = defineNode({
  name: 'switch',
  summary:
    'Runs the case that matches a value, or the default. It chooses anew at every tick, and halts the old case first. With no match and no default it fails.',
  kind: 'control',
  inputs: {
    value: z.unknown().describe('What is compared with each case.'),
    cases: z.array(z.string()).describe('One for each child. A further child is the default.'),
  },
  chooses: ({ value, cases }) => (value !== undefined && Array.isArray(cases) ? caseFor(value, cases) : undefined),
  tick(node) {
    const value = node.watch('value');
    const chosen = node.children[caseFor(value, node.input('cases'))];
    if (!chosen) return node.fail(`there is no case for ${show(value)}`);
    node.resetChildren(chosen);
    return chosen.tick();
  },
});
