// In `linking` both robots spin, but neither may until it knows that the child is clear of the mother. The spin is still
// the initial state within `linking`, and has its id, because a checkpoint may say no more than `linking`.
import { assign } from 'xstate';

/** The context of a machine that has only just started. */
export const NEW = { isNew: true };

/** A transition that only such a machine takes. */
export const atFirst = (target: string) => ({
  guard: ({ context }: { context: Readonly<Record<string, unknown>> }) => context.isNew === true,
  target,
  actions: assign({ isNew: false }) as never,
});

/** The id that XState gives to what `linking` itself invokes. */
export const linkingId = (machine: string): string => `0.${machine}.linking`;
