import { type AnyEventObject, assign } from 'xstate';
import { z } from 'zod';
import { duration } from '../../core/index.ts';
import { defineMachine } from '../define-machine.ts';

/** How long she gives a switch that should be right already. */
const SWITCH_WAIT = '2 s';

/** The body of the state `name`, which sends `event` on entry and again until the state is left. */
const repeating = (name: string, event: string, data?: string) =>
  ({
    entry: { type: 'send', params: { to: '$child', event, ...(data && { data }) } },
    after: { repeat: { target: name, reenter: true } },
  }) as const;

/** A child that is restarted on her lift gets its course back from her. */
const whenAboard = {
  target: '#docking-mother.directing.checking',
  actions: assign(({ event }: { event: AnyEventObject }) => ({ course: event.data })) as never,
};

/**
 * The mother's half of cooperative docking. No way leads back from `directing`, nor from any state within it. So what
 * she has once told the child stays true, however late or often the message arrives. She may be restarted, since she
 * turns only at the child's word, and takes up whichever step it speaks of.
 *
 * @example { machine: docking-mother, with: { child: scout } }
 */
export const dockingMother = defineMachine({
  summary: 'Turns her entrance toward a child, holds still while it boards, and lifts it to its bay.',
  inputs: {
    child: z.string().describe('The robot that runs docking-child.'),
    platformSwitch: z.string().default('platform').describe('The switch that a child on the platform closes.'),
    bay: z.string().default('bay').describe("The name of the lift's level at the bay, and of the switch in it."),
    silence: duration.positive().default('2 s').describe("She stops turning after so long without the child's word."),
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
        on: {
          sighted: 'aligning',
          'lined-up': 'directing',
          aboard: whenAboard,
          'may-step': 'directing.admitting.granting',
        },
        initial: 'inspecting',
        states: {
          // A child on her platform must not be told to search.
          inspecting: {
            invoke: { src: 'await-switch', input: { name: '$platformSwitch', closed: false }, onDone: 'waiting' },
          },
          waiting: { ...repeating('waiting', 'ready'), on: { searching: 'showing' } },
          showing: {
            invoke: { src: 'show-dock' },
            on: { searching: '.listening' },
            initial: 'listening',
            states: { listening: { after: { silence: '#docking-mother.linking.waiting' } } },
          },
        },
      },
      aligning: {
        invoke: { src: 'align-dock', input: { child: '$child' } },
        on: { sighted: '.listening', 'lined-up': 'directing' },
        initial: 'listening',
        states: {
          listening: { after: { silence: 'waiting' } },
          // C4 is no single message, which could be lost: the child says it for as long as it searches.
          waiting: { ...repeating('waiting', 'waiting'), on: { searching: '#docking-mother.linking.showing' } },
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
          holding: { ...repeating('holding', 'holding'), on: { aboard: whenAboard } },
          checking: {
            invoke: { src: 'await-switch', input: { name: '$platformSwitch', within: SWITCH_WAIT }, onDone: 'lifting' },
          },
          lifting: { invoke: { src: 'move-lift', input: { level: '$bay' }, onDone: 'admitting' } },
          admitting: {
            invoke: { src: 'await-switch', input: { name: '$bay' }, onDone: 'confirming' },
            on: { 'may-step': '.granting' },
            initial: 'calling',
            states: {
              calling: repeating('calling', 'enter', '$course'),
              // The child asks at rest, so an open switch means that there is room for one more step.
              granting: {
                invoke: {
                  src: 'await-switch',
                  input: { name: '$bay', closed: false },
                  onDone: { target: 'calling', actions: { type: 'reply', params: { event: 'may-step' } } },
                },
              },
            },
          },
          // Her switch has told her that the child is in, so she succeeds with or without its answer.
          confirming: {
            on: { parked: '#docking-mother.docked', 'may-step': '.refusing' },
            after: { linger: '#docking-mother.docked' },
            initial: 'calling',
            states: { calling: repeating('calling', 'stowed'), refusing: repeating('refusing', 'stowed') },
          },
        },
      },
      docked: { type: 'final' },
      abandoned: { type: 'final', tags: 'failure', description: 'she ran out of patience before the child was stowed' },
    },
  },
});
