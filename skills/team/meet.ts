import { z } from 'zod';
import { defineSkill, exchange } from '../../core/index.ts';

/** Waits for other robots. @example { meet: ready-to-lift, among: [left, right], timeout: 1 min } */
export const meet = defineSkill({
  name: 'meet',
  summary: 'Waits at a meeting point until the other robots have come to it too.',
  inputs: {
    point: z.string().describe('What the meeting point is called.'),
    among: z.array(z.string()).min(1).describe('The robots that meet. It may list this one.'),
  },
  talks: ({ point, among }) => [among].flat().map((peer) => exchange('meet', point, peer)),
  run: ({ link, inputs }) => link.meet(inputs.point, inputs.among),
});
