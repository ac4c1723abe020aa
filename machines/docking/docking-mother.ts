import { z } from 'zod';
import { duration } from '../../core/index.ts';
import { defineMachine } from '../define-machine.ts';

/** How long she gives a switch that should be right already. */
const SWITCH_WAIT = '2 s';

/** The body of the state `name`, which sends `event` on entry and again until the state is left. */
const repeating = (name: string, event: string) =>
  ({
    entry: { type: 'send', params: { to: '$child', event } },
    after: { repeat: { target: name, reenter: true } },
  }) as const;

/**
 * The mother's half of cooperative docking. No way leads back from `directing`, nor from any state within it. So what
 * she has once told the child stays true, however late or often the message arrives.
 *
 * @example { machine: docking-mother, with: { child: scout } }
 */
export const dockingMother = defineMachine({
  summary: 'Turns her entrance toward a child, holds still while it boards, and lifts it to its bay.',
  inputs: {
    child: z.string().describe('The robot that runs docking-child.'),
    platformSwitch: z.string().default('platform').describe('The switch that a child on the platform closes.'),
    bay: z.string().default('bay').describe("The name of the lift's level at the bay, and of the switch in it."),
    silence: duration.positive().default('2 s').describe('She searches again after so long without a sighting.'),
    repeatEvery: duration.positive().default('0.1 s').describe('How often she repeats an unanswered message.'),
    linger: duration.positive().default('10 s').describe('How long she repeats her last message at most.'),
    patience: duration.positive().default('5 min').describe('She gives up if the whole docking takes longer.'),
  },
  listensTo: ['$child'],
  delays: {
    silence: ({ context }) => context.silence * 1000,
    repeat: ({ context }) => context.repeatEvery * 1000,
    linger: ({ context }) => context.linger * 1000,
    patience: ({ context }) => context.patience * 1000,
  },
  config: {
    id: 'docking-mother',
    initial: 'linking',
    after: { patience: '.abandoned' },
    states: {
      linking: {
        invoke: { src: 'show-dock' },
        on: { sighted: 'aligning' },
      },
      aligning: {
        invoke: { src: 'align-dock', input: { child: '$child' } },
        on: { 'lined-up': 'directing' },
        initial: 'listening',
        states: {
          // C4 needs no message, which could be lost: the child's silence says it.
          listening: {
            on: { sighted: { target: 'listening', reenter: true } },
            after: { silence: '#docking-mother.linking' },
          },
        },
      },
      directing: {
        invoke: { src: 'hold-still' },
        initial: 'inspecting',
        states: {
          // A bay that is taken would pass for this child's arrival.
          inspecting: {
            invoke: {
              src: 'await-switch',
              input: { name: '$bay', closed: false, within: SWITCH_WAIT },
              onDone: 'lowering',
            },
          },
          lowering: { invoke: { src: 'move-lift', input: { height: 0 }, onDone: 'holding' } },
          holding: { ...repeating('holding', 'holding'), on: { aboard: 'checking' } },
          checking: {
            invoke: { src: 'await-switch', input: { name: '$platformSwitch', within: SWITCH_WAIT }, onDone: 'lifting' },
          },
          lifting: { invoke: { src: 'move-lift', input: { level: '$bay' }, onDone: 'admitting' } },
          admitting: {
            invoke: { src: 'await-switch', input: { name: '$bay' }, onDone: 'confirming' },
            initial: 'calling',
            states: { calling: repeating('calling', 'enter') },
          },
          // Her switch has told her that the child is in, so she succeeds with or without its answer.
          confirming: {
            on: { parked: '#docking-mother.docked' },
            after: { linger: '#docking-mother.docked' },
            initial: 'calling',
            states: { calling: repeating('calling', 'stowed') },
          },
        },
      },
      docked: { type: 'final' },
      abandoned: { type: 'final', tags: 'failure', description: 'she ran out of patience before the child was stowed' },
    },
  },
});
