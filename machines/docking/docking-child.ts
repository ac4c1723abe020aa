import { type AnyEventObject, assign } from 'xstate';
import { z } from 'zod';
import { duration, length, speed } from '../../core/index.ts';
import { bayAt, boardingPace, platformAt } from '../bays/steps.ts';
import { defineMachine } from '../define-machine.ts';

const tell = (event: string) => ({ type: 'send', params: { to: '$mother', event } }) as const;

const sight = { controller: '$controller', markerWidth: '$markerWidth' };
/** C4 leads back to `linking`. Until then, each sighting keeps the mother in `aligning`. */
const whileInSight = { 'marker-seen': { actions: tell('sighted') }, 'marker-lost': 'linking' };
/** `course` and `marker` go from one skill to the next through the context. No transition depends on them. */
const estimates = ({ event }: { event: AnyEventObject }): object => ({ ...event.output });

/**
 * The child's half of cooperative docking. Each of its two moves toward the bay waits for the mother's message, and ends
 * by dead reckoning, so a lost message can only delay it.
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
    enteringPace: speed.positive().default('2.5 cm/s').describe('How fast it drives into the bay.'),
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
        invoke: { src: 'search-for-dock', input: sight, onDone: 'approaching' },
      },
      approaching: {
        invoke: { src: 'approach-dock', input: { ...sight, mother: '$mother' }, onDone: 'matching' },
        on: whileInSight,
      },
      matching: {
        on: { ...whileInSight, 'out-of-line': '.facing' },
        initial: 'facing',
        states: {
          facing: {
            invoke: { src: 'match-dock', input: { ...sight, mother: '$mother' }, onDone: 'creeping' },
            // She has taken an earlier request, and will turn no more: the child must line up alone.
            on: { holding: 'creeping' },
          },
          creeping: {
            invoke: { src: 'close-on-dock', input: sight, onDone: { target: 'asking', actions: assign(estimates) } },
          },
          // C3 is only a request, which it repeats for as long as C3 holds.
          asking: {
            invoke: {
              src: 'check-dock',
              input: { ...sight, marker: '$marker', settle: 0 },
              onDone: { target: 'asking', reenter: true, actions: tell('lined-up') },
            },
            on: { holding: '#docking-child.directed' },
          },
        },
      },
      directed: {
        initial: 'checking',
        states: {
          // She may have turned between the child's last look and her message.
          checking: {
            invoke: { src: 'check-dock', input: { ...sight, marker: '$marker' }, onDone: 'boarding' },
            on: { 'out-of-line': '#docking-child.matching', 'marker-lost': '#docking-child.linking' },
          },
          boarding: {
            invoke: {
              src: 'drive-blind',
              input: { from: '$course', to: '$platformAt', pace: '$boardingPace' },
              onDone: { target: 'riding', actions: assign(estimates) },
            },
          },
          riding: {
            entry: tell('aboard'),
            after: { repeat: { target: 'riding', reenter: true } },
            on: { enter: 'entering' },
          },
          entering: {
            invoke: { src: 'drive-blind', input: { from: '$course', to: '$bayAt', pace: '$enteringPace' } },
            on: { stowed: '#docking-child.docked' },
          },
        },
      },
      docked: { type: 'final', entry: tell('parked') },
      abandoned: {
        type: 'final',
        tags: 'failure',
        description: 'it ran out of patience before the mother said that it was stowed',
      },
    },
  },
});
