import { HIDDEN } from '../../core/files/secrets.ts';
import type { Saved } from '../../core/kernel/savepoint.ts';
import { matchName } from '../../core/values/names.ts';
import type { Plan } from '../../language/plan.ts';
import { secretsOf } from '../../language/plan-secrets.ts';
import type { CheckpointContent, Identity } from '../../recording/checkpoint/format.ts';
import { stringifyExact } from '../../recording/exact-json.ts';
import { type Carried, carryOver } from './change/carry-over.ts';
import { Misfit } from './change/carry-tree.ts';
import { MOST_SHAPED_NODES, shapeOf } from './change/shape.ts';
import { fingerprintOf, hashesOf, shippedGraphs } from './fingerprint.ts';

export function identityOf(plan: Plan): Identity {
  const { name, seed } = plan;
  const { set: shown, params, withheld } = secretsOf(plan);
  const set = Object.fromEntries(Object.entries(shown).filter(([key]) => !withheld.includes(key)));
  const marks = { fingerprint: fingerprintOf(plan), graphs: hashesOf(shippedGraphs()), shape: shapeOf(plan) };
  return { name, ...marks, seed, set, params, ...(withheld.length > 0 && { withheld }) };
}

/** Why a run cannot resume a checkpoint, whatever progress that holds. */
export function missionMismatch(then: Identity, now: Identity): string | undefined {
  const given = [...Object.keys(now.set), ...(now.withheld ?? [])];
  const lacking = then.withheld?.find((name) => matchName(name, given) === undefined);
  if (lacking !== undefined && then.name === now.name)
    return `"${lacking}" held a secret, which a checkpoint does not store. Give it again with --set ${lacking}=...`;
  if (then.seed !== now.seed) return `The checkpoint is of seed ${then.seed}, not ${now.seed}. Leave out the seed`;
  if (then.name !== now.name && then.fingerprint !== now.fingerprint)
    return `The checkpoint is of the mission "${then.name}", not "${now.name}". Run that, or give this one that "name"`;
  return undefined;
}

/** A secret is not stored, so only the fingerprint tells of a change in it. */
function changedParams(then: Identity, now: Identity): Identity['params'] {
  const differs = ([key, value]: [string, unknown]): boolean =>
    stringifyExact(then.params[key]) !== stringifyExact(value) && !stringifyExact(value).includes(HIDDEN);
  return Object.fromEntries(Object.entries(now.params).filter(differs));
}

export const isChanged = (then: Identity, now: Identity): boolean =>
  then.fingerprint !== now.fingerprint || Object.keys(changedParams(then, now)).some((key) => key in then.params);

/** The progress of one mission as the other takes it up, or why it cannot. */
export function carry(progress: Saved, then: Identity, now: Identity): Carried | string {
  if (!now.shape) return `a mission of over ${MOST_SHAPED_NODES} different nodes cannot be changed`;
  if (!then.shape)
    return 'the checkpoint does not hold the shape of its mission. It will after one resume without the change';
  try {
    return carryOver(progress, { before: then.shape, after: now.shape, params: changedParams(then, now) });
  } catch (error) {
    if (error instanceof Misfit) return error.message;
    throw error;
  }
}

/** Why a run cannot resume a checkpoint where it is now, if it cannot. Robots that only one mission has do not count. */
export function siteMismatch(then: Omit<CheckpointContent, 'seconds'>, now: typeof then): string | undefined {
  const inWords = ({ robots, isReal, hasRig }: CheckpointContent['site']): string =>
    `${robots.join(', ')} ${hasRig ? 'on a rig' : isReal ? 'in real time without a rig' : 'in simulation'}`;
  const inBoth = ({ site }: typeof then, { mission: { shape } }: typeof then) => ({
    ...site,
    robots: site.robots.filter((robot) => !shape || Object.hasOwn(shape.robots, robot)).sort(),
  });
  const [before, after] = [inBoth(then, now), inBoth(now, then)];
  return after.robots.length > 0 && inWords(before) === inWords(after)
    ? undefined
    : `The checkpoint is of ${inWords(then.site)}, not of ${inWords(now.site)}. Run it as before`;
}
