import { defineMachine } from 'marsupial-robotics';
import { assign } from 'xstate';

/** A lock. It serves the robot that has waited longest or, if `isUnfair`, least. With a `lease` it takes the lock back. */
const keeper = (id, { isUnfair = false, lease } = {}) =>
  defineMachine({
    config: {
      id,
      context: { holder: '', waiting: [] },
      initial: 'free',
      on: { want: { actions: 'enqueue' } },
      states: {
        free: { always: { guard: 'isWanted', target: 'held', actions: 'serve' } },
        held: {
          entry: { type: 'send', params: { to: '$holder', event: 'grant', confirmed: true } },
          exit: 'clear',
          on: { leave: { guard: 'isHolder', target: 'free' } },
          ...(lease && { after: { [lease]: 'free' } }),
        },
      },
    },
    guards: {
      isWanted: ({ context }) => context.waiting.length > 0,
      isHolder: ({ context, event }) => event.from === context.holder,
    },
    actions: {
      enqueue: assign({
        waiting: ({ context: { waiting }, event }) => (isUnfair ? [event.from, ...waiting] : [...waiting, event.from]),
      }),
      serve: assign(({ context: { waiting } }) => ({ holder: waiting[0], waiting: waiting.slice(1) })),
      clear: assign({ holder: '' }),
    },
  });

export const fair = keeper('fair');
export const unfair = keeper('unfair', { isUnfair: true });
export const leasing = keeper('leasing', { lease: 5000 });
