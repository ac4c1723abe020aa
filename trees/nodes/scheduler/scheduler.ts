import { exchange } from '../../../core/contracts/talk.ts';
import { defineNode } from '../../define-node.ts';
import { EMPTY_AGENDA } from './agenda.ts';
import { SENSED_BEARINGS } from './bearings.ts';
import { SCHEDULER_INPUTS, SCHEDULER_OUTPUTS } from './ports.ts';
import { JOBS } from './tasks.ts';
import { Turn } from './turn.ts';

export const scheduler = defineNode({
  name: 'scheduler',
  summary:
    'Works through tasks: travels to the goal of each, and runs its action. Forced tasks go in order, and the rest by priority and then the nearest first. A task that has used up its tries is dropped. With none left, it goes to its fallback place and succeeds.',
  kind: 'control',
  inputs: SCHEDULER_INPUTS,
  outputs: SCHEDULER_OUTPUTS,
  memory: EMPTY_AGENDA,
  foresee: (_, { stays, actions }) => ({ success: !stays && !actions?.includes(JOBS), failure: true }),
  outline: ({ restart }) => ({ talks: restart === undefined ? [] : [exchange('await', restart)] }),
  tick: (node) => new Turn(node, SENSED_BEARINGS).tick(),
  halt: (node) => new Turn(node, SENSED_BEARINGS).halt(),
});
