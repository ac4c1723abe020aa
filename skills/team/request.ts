import { map } from 'rxjs';
import { z } from 'zod';
import { defineSkill, duration, exchange } from '../../core/index.ts';

/** Asks another robot. @example { request: free-bay, to: mother, within: 2 s, into: bay } */
export const request = defineSkill({
  name: 'request',
  summary: 'Asks another robot, and succeeds with its reply. Fails if none comes in time.',
  inputs: {
    event: z.string().describe('What the request is called.'),
    to: z.string().describe('The robot that it is for.'),
    data: z.unknown().describe('Numbers, text, lists and objects to carry with it.'),
    within: duration.positive().default('10 s').describe('How long it waits for the reply.'),
  },
  outputs: { reply: z.unknown().describe('What the reply carries.') },
  ends: 'later',
  talks: ({ event, to }) => [exchange('request', event, to)],
  run: ({ link, inputs: { to, event, data, within } }) =>
    link.request(to, event, data, within).pipe(map((reply) => ({ reply }))),
});
