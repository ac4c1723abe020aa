import { z } from 'zod';
import { duration } from '../../core/index.ts';
import { defineMachine } from '../define-machine.ts';

const tellBoth = (event: string) =>
  ['$left', '$right'].map((to) => ({ type: 'send', params: { to, event, confirmed: true } }) as const);

/**
 * The robot that leads a box to its goal. It needs the service `find-route`.
 *
 * @example { machine: transport-watcher, with: { left: left-pusher, right: right-pusher } }
 */
export const transportWatcher = defineMachine({
  summary: 'Leads a box and its two pushers along a route, and holds them while they re-form.',
  inputs: {
    left: z.string().describe('The robot that runs transport-pusher on the left.'),
    right: z.string().describe('The one on the right.'),
    patience: duration.positive().default('5 min').describe('It gives up if it has to wait for longer.'),
  },
  listensTo: ['$left', '$right'],
  delays: { patience: ({ context }) => context.patience * 1000 },
  config: {
    id: 'transport-watcher',
    initial: 'leading',
    invoke: { src: 'direct-pushers', input: { pushers: ['$left', '$right'] }, onDone: '.arrived' },
    on: { slipped: '.waiting.re-forming' },
    states: {
      leading: {
        invoke: { src: 'lead-box' },
        on: { 'off-course': 'turning', 'box-behind': 'waiting' },
      },
      turning: { invoke: { src: 'face-route', onDone: 'leading' } },
      waiting: {
        after: { patience: 'abandoned' },
        initial: 'for-box',
        states: {
          'for-box': { invoke: { src: 'await-box', onDone: '#transport-watcher.leading' } },
          // Each pusher answers a hold with just one in-place, so two of them mean both.
          're-forming': {
            entry: tellBoth('hold'),
            // A second slip belongs to this round: it was sent before its pusher heard the hold.
            on: { slipped: {} },
            initial: 'both',
            states: {
              both: { on: { 'in-place': 'one' } },
              one: { on: { 'in-place': { target: '#transport-watcher.leading', actions: tellBoth('resume') } } },
            },
          },
        },
      },
      arrived: { type: 'final', entry: tellBoth('delivered') },
      abandoned: {
        type: 'final',
        tags: 'failure',
        description: 'it ran out of patience while it waited for the pushers',
      },
    },
  },
});
