import { matchName } from '../../core/values/names.ts';
import type { Plan } from '../../language/plan.ts';
import { secretsOf } from '../../language/plan-secrets.ts';
import type { CheckpointContent, Identity } from '../../recording/checkpoint/format.ts';
import { shapeOf } from './change/shape.ts';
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
