import type { Savepoint } from '../core/kernel/savepoint.ts';
import type { Body } from './body.ts';
import type { Stance } from './shape.ts';

type SavedBodies = Readonly<Record<string, { readonly stance: Stance; readonly heldBy?: string | undefined }>>;

/** Puts each body where it was before a restart, in the gripper that held it, and keeps where it is from now on. */
export function keepBodies(bodies: readonly Body[], savepoint: Savepoint): void {
  const named = new Map(bodies.map((body) => [body.name, body]));
  for (const [name, { stance, heldBy }] of Object.entries(savepoint.recall<SavedBodies>() ?? {}))
    Object.assign(named.get(name) ?? {}, { stance, heldBy: heldBy && named.get(heldBy) });
  savepoint.keep(
    (): SavedBodies =>
      Object.fromEntries(bodies.map(({ name, stance, heldBy }) => [name, { stance, heldBy: heldBy?.name }])),
  );
}
