import { z } from 'zod';
import { duration, length } from '../../core/index.ts';
import { defineMachine } from '../define-machine.ts';

const tell = (event: string) => ({ type: 'send', params: { to: '$watcher', event, confirmed: true } }) as const;

const place = { side: '$side', spacing: '$spacing', reach: '$reach' };
const heed = { src: 'heed-watcher', input: { watcher: '$watcher' } };
const pushing = (push: string) => ({
  invoke: { src: 'push-box', input: { push, side: '$side', spacing: '$spacing' } },
});
const orders = {
  forward: '#transport-pusher.pushing.forward',
  'turn-left': '#transport-pusher.pushing.turn-left',
  'turn-right': '#transport-pusher.pushing.turn-right',
};

/**
 * Either of the two robots that push a box. A re-forming is one round of confirmed messages: `slipped`, then the
 * watcher's `hold`, `in-place` from each pusher, and the watcher's `resume`. So it is the same if both slip at once.
 *
 * @example { machine: transport-pusher, with: { watcher: watcher, side: left } }
 */
export const transportPusher = defineMachine({
  summary: 'Pushes one side of a box after a watcher, and gets back into its place when it has slipped.',
  inputs: {
    watcher: z.string().describe('The robot that runs transport-watcher.'),
    side: z.enum(['left', 'right']).describe('Its side, as seen from behind the box.'),
    spacing: length.positive().default('1.6 m').describe("Between the two pushers' centres."),
    reach: length.positive().default('59 cm').describe("Half of the box's length and the pusher's together."),
    patience: duration.positive().default('5 min').describe('It gives up if it has to wait for longer.'),
  },
  listensTo: ['$watcher'],
  delays: { patience: ({ context }) => context.patience * 1000 },
  config: {
    id: 'transport-pusher',
    initial: 'waiting',
    on: { delivered: '.done' },
    states: {
      pushing: {
        invoke: [heed, { src: 'watch-slip', input: place, onDone: 'waiting.slipped' }],
        on: {
          forward: '.forward',
          'turn-left': '.turn-left',
          'turn-right': '.turn-right',
          stop: 'waiting',
          hold: 'waiting.checking',
        },
        initial: 'forward',
        states: { forward: pushing('forward'), 'turn-left': pushing('turn-left'), 'turn-right': pushing('turn-right') },
      },
      rearranging: {
        initial: 'backing',
        states: {
          backing: { invoke: { src: 'back-from-box', onDone: 'staging' } },
          staging: { invoke: { src: 'stage-behind-box', input: place, onDone: 'closing' } },
          closing: { invoke: { src: 'close-on-box', input: place, onDone: '#transport-pusher.waiting.in-place' } },
        },
      },
      waiting: {
        after: { patience: 'abandoned' },
        initial: 'idle',
        states: {
          idle: { invoke: heed, on: { ...orders, hold: 'checking' } },
          slipped: { entry: tell('slipped'), on: { hold: '#transport-pusher.rearranging' } },
          // The other has slipped. If the box has slid across them both, this one is out of place too.
          checking: {
            invoke: { src: 'check-place', input: place, onDone: 'in-place' },
            on: { 'out-of-place': '#transport-pusher.rearranging' },
          },
          'in-place': { entry: tell('in-place'), on: { resume: 'idle' } },
        },
      },
      done: { type: 'final' },
      abandoned: {
        type: 'final',
        tags: 'failure',
        description: 'it ran out of patience while it waited for the watcher',
      },
    },
  },
});
