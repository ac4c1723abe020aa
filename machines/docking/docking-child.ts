import { type AnyEventObject, assign } from 'xstate';
import { z } from 'zod';
import { duration, length } from '../../core/index.ts';
import { bayAt, bayPace, boardingPace, platformAt, straightAt } from '../bays/steps.ts';
import { intoBay } from '../bays/stepwise.ts';
import { defineMachine } from '../define-machine.ts';

/** The child matches from afar, since a long creep teaches it the most about its tracks. */
const [NEIGHBOURHOOD, STANDOFF] = ['1 m', '90 cm'];
/** Milliseconds in which anything that it said before a restart has had its effect. */
const WAKING = 300;

const tell = (event: string, more = {}) => ({ type: 'send', params: { to: '$mother', event, ...more } }) as const;

const sight = { controller: '$controller', markerWidth: '$markerWidth' };
/** C4 leads back to `linking`. Until then, each sighting keeps the mother in `aligning`. */
const whileInSight = { 'marker-seen': { actions: tell('sighted') }, 'marker-lost': 'linking.searching' };
/** `course`, `marker` and `edges` go from one skill to the next through the context. No transition depends on them. */
const estimates = ({ event }: { event: AnyEventObject }): object => ({ ...event.output });
const lastLook = { ...sight, marker: '$marker', edges: '$edges' };
const whenStowed = { stowed: '#docking-child.docked' };

/**
 * The child's half of cooperative docking. Each blind move waits for the mother's message, and ends by itself short of
 * any wall, so a lost message can only delay it. It starts by listening, since it may have been restarted in her bay.
 *
 * @example { machine: docking-child, with: { mother: mother } }
 */
export const dockingChild = defineMachine({
  summary: 'Finds the mother by sight, lines up with her help, and drives into her bay.',
  inputs: {
    mother: z.string().describe('The robot that runs docking-mother.'),
    controller: z.enum(['filtered', 'published']).default('filtered').describe('Ours, or the one in the thesis.'),
    markerWidth: length.positive().default('16 cm').describe('The width of the whole marker.'),
    platformAt,
    bayAt,
    boardingPace,
    enteringPace: bayPace.describe('How fast it drives into the bay.'),
    repeatEvery: duration.positive().default('0.2 s').describe('How often it repeats an unanswered message.'),
    patience: duration.positive().default('5 min').describe('It gives up if the whole docking takes longer.'),
  },
  listensTo: ['$mother'],
  delays: { repeat: ({ context }) => context.repeatEvery * 1000, patience: ({ context }) => context.patience * 1000 },
  config: {
    id: 'docking-child',
    initial: 'linking',
    after: { patience: '.abandoned' },
    states: {
      linking: {
        initial: 'waking',
        states: {
          waking: { after: { [WAKING]: 'listening' } },
          // Whatever the mother is repeating tells it where it is.
          listening: {
            on: {
              ready: 'searching',
              waiting: '#docking-child.matching.backing',
              holding: '#docking-child.matching.backing',
              enter: {
                target: '#docking-child.directed.entering.stopped',
                actions: assign(({ context, event }) => ({ course: event.data ?? straightAt(context.platformAt) })),
              },
              ...whenStowed,
            },
          },
          searching: {
            invoke: {
              src: 'search-for-dock',
              input: { ...sight, mother: '$mother' },
              onDone: '#docking-child.approaching',
            },
          },
        },
      },
      approaching: {
        invoke: {
          src: 'approach-dock',
          input: { ...sight, mother: '$mother', neighbourhood: NEIGHBOURHOOD },
          onDone: 'matching',
        },
        on: whileInSight,
      },
      matching: {
        on: { ...whileInSight, 'out-of-line': '.facing' },
        initial: 'facing',
        states: {
          facing: {
            invoke: {
              src: 'match-dock',
              input: { ...sight, mother: '$mother', standoff: STANDOFF },
              onDone: 'creeping',
            },
            // She has taken an earlier request, and will turn no more: the child must line up alone.
            on: { holding: 'creeping' },
          },
          creeping: {
            invoke: {
              src: 'close-on-dock',
              input: { ...sight, pace: '$boardingPace' },
              onDone: { target: 'asking', actions: assign(estimates) },
            },
          },
          // C3 is only a request, which it repeats for as long as C3 holds.
          asking: {
            invoke: {
              src: 'check-dock',
              input: { ...lastLook, settle: 0 },
              onDone: { target: 'asking', reenter: true, actions: tell('lined-up') },
            },
            on: { holding: '#docking-child.directed', 'out-of-line': 'backing' },
          },
          backing: { invoke: { src: 'back-off-dock', input: sight, onDone: 'facing' } },
        },
      },
      directed: {
        initial: 'checking',
        states: {
          // She may have turned between the child's last look and her message.
          checking: {
            invoke: { src: 'check-dock', input: lastLook, onDone: 'boarding' },
            on: { 'out-of-line': '#docking-child.matching.backing', 'marker-lost': '#docking-child.linking.searching' },
          },
          boarding: {
            invoke: {
              src: 'drive-blind',
              input: { from: '$course', to: '$platformAt', pace: '$boardingPace' },
              onDone: { target: 'riding', actions: assign(estimates) },
            },
          },
          riding: {
            // She keeps its course, in case it is restarted.
            entry: tell('aboard', { data: '$course' }),
            after: { repeat: { target: 'riding', reenter: true } },
            on: { enter: 'entering' },
          },
          entering: { ...intoBay('enteringPace'), on: whenStowed },
        },
      },
      docked: { type: 'final', entry: tell('parked', { confirmed: true }) },
      abandoned: {
        type: 'final',
        tags: 'failure',
        description: 'it ran out of patience before the mother said that it was stowed',
      },
    },
  },
});
