import { first } from 'rxjs';
import { z } from 'zod';
import { defineDevice, defineSkill, duration } from '../../core/index.ts';
import { failAfter } from '../../skills/watchdog.ts';

export const parcelLatch = defineDevice({
  kind: 'parcel-latch',
  summary: 'A latch that holds a parcel on the deck, with a switch on its bolt. When stopped, it stays as it is.',
  spec: { travel: duration.default('0.8 s').describe('How long the bolt takes to move.') },
  sample: { closed: z.boolean() },
  onChange: true,
  command: z.boolean(),
  verb: 'close',
  stop: 'halt',
  idempotent: true,
  state: { closed: z.boolean().default(false) },
  simulate({ spec, state, clock }) {
    let move: { readonly closed: boolean; readonly until: number } | undefined;
    return {
      command(closed) {
        if (closed !== move?.closed) move = { closed, until: clock.now() + spec.travel };
      },
      stop() {
        move = undefined;
      },
      follow() {
        if (move && clock.now() >= move.until) [state.closed, move] = [move.closed, undefined];
      },
      read: () => ({ closed: state.closed }),
    };
  },
});

declare module '../../core/index.ts' {
  interface Devices {
    'parcel-latch': typeof parcelLatch;
  }
}

/**
 * It may run again after a restart, since a latch that is there already stays so.
 *
 * @example { set-latch: closed }
 */
export const setLatch = defineSkill({
  name: 'set-latch',
  summary: 'Closes or opens a parcel latch, and waits for its switch to say so.',
  inputs: {
    to: z.enum(['closed', 'open']).describe('Closed takes a parcel aboard, and open hands it over.'),
    within: duration.positive().default('5 s').describe('It fails if the bolt takes longer.'),
  },
  reads: ['parcel-latch'],
  drives: ['parcel-latch'],
  run({ inputs: { to, within }, 'parcel-latch': latch, clock }) {
    latch.close(to === 'closed');
    const there$ = latch.samples$.pipe(first(({ closed }) => closed === (to === 'closed')));
    return failAfter(there$, clock, within, `the latch is not ${to} after ${within} s. Is it jammed?`);
  },
});
