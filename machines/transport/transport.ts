import { z } from 'zod';
import { duration, length } from '../../core/index.ts';
import { defineMachine } from '../define-machine.ts';

const patience = duration.positive().default('5 min').describe('It gives up if it has to wait for longer.');

const tellBoth = (event: string) =>
  ['$left', '$right'].map((to) => ({ type: 'send', params: { to, event, confirmed: true } }) as const);

const search = { 'box-lost': '#transport-watcher.waiting.searching' };

/**
 * The robot that leads a box to its goal. It needs the service `find-route`, and a `tracker`, as `track-box` gives.
 *
 * @example { machine: transport-watcher, with: { left: left-pusher, right: right-pusher } }
 */
export const transportWatcher = defineMachine({
  summary: 'Leads a box and its two pushers along a route, and holds them while they re-form.',
  inputs: {
    left: z.string().describe('The robot that runs transport-pusher on the left.'),
    right: z.string().describe('The one on the right.'),
    patience,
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
        on: { 'off-course': 'turning', 'box-behind': 'waiting', ...search },
      },
      turning: { invoke: { src: 'face-route', onDone: 'leading' }, on: search },
      waiting: {
        after: { patience: 'abandoned' },
        initial: 'for-box',
        states: {
          'for-box': { invoke: { src: 'await-box', onDone: '#transport-watcher.leading' }, on: search },
          searching: { invoke: { src: 'search-for-box', onDone: '#transport-watcher.leading' } },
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
    patience,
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
          staging: {
            invoke: { src: 'stage-behind-box', input: place, onDone: 'closing' },
            on: { 'box-lost': 'searching' },
          },
          searching: { invoke: { src: 'search-for-box', onDone: 'staging' } },
          closing: {
            invoke: { src: 'close-on-box', input: place, onDone: '#transport-pusher.waiting.in-place' },
            // It may be too near the box to turn.
            on: { 'box-lost': 'backing' },
          },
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
