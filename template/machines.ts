import { fromTask } from 'marsupial-robotics';
import { goTo } from 'marsupial-robotics/skills';
import { assign, setup } from 'xstate';
import { flash } from './skills.ts';

export const callAt = setup({
  types: {
    input: {} as { place: string; flashes: number },
    context: {} as { place: string; flashes: number; answered: boolean },
    events: {} as { type: 'answer' },
    output: {} as { answered: boolean },
  },
  // The compiler checks what each of these is given, and what is read from its output.
  actors: { goTo: fromTask(goTo), flash: fromTask(flash) },
}).createMachine({
  id: 'call-at',
  description: 'Drives to a place, flashes, and waits a little for an answer.',
  context: ({ input }) => ({ place: input.place, flashes: input.flashes, answered: false }),
  initial: 'driving',
  states: {
    driving: {
      invoke: { src: 'goTo', input: ({ context }) => ({ to: context.place }), onDone: 'flashing', onError: 'lost' },
    },
    flashing: {
      invoke: { src: 'flash', input: ({ context }) => ({ times: context.flashes }), onDone: 'waiting' },
    },
    waiting: {
      on: { answer: { target: 'over', actions: assign({ answered: true }) } },
      after: { 5000: 'over' },
    },
    over: { type: 'final' },
    lost: { type: 'final', tags: ['failure'], description: 'it never got there' },
  },
  output: ({ context }) => ({ answered: context.answered }),
});
