import type { Saved } from '../../core/kernel/savepoint.ts';
import type { Plan } from '../../language/plan.ts';
import { secretsOf } from '../../language/plan-secrets.ts';

/** Progress as it is stored: a blackboard may hold a param that is a secret. */
export const sealed = (progress: Saved, plan: Plan): Saved => secretsOf(plan).ofMission.seal(progress);

/** Puts the plan's secrets back. It works in place, since the savepoints are made before there is a plan. */
export function unseal(progress: Saved | undefined, plan: Plan): void {
  for (const part of Object.values(progress?.below ?? {})) Object.assign(part, secretsOf(plan).ofMission.unseal(part));
}
