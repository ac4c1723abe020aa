import { HIDDEN } from '../../core/files/secrets.ts';
import { matchName } from '../../core/values/names.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import { show } from '../../core/values/ports.ts';
import type { Plan } from '../../language/plan.ts';
import { secretsOf } from '../../language/plan-secrets.ts';
import { type CheckpointContent, type Identity, sha256 } from '../../recording/checkpoint/format.ts';
import { stringifyExact } from '../../recording/exact-json.ts';
import { fingerprintOf, type Graphs, releasedGraphs, shippedGraphs } from './fingerprint.ts';

/** A value from `--set` that holds a secret is not stored. Only its name is, so that a resume can ask for it. */
type RedactedIdentity = Identity & { readonly withheld?: readonly string[] };

export function identityOf(plan: Plan): RedactedIdentity {
  const { name, seed } = plan;
  const { set: shown, params, withheld } = secretsOf(plan);
  const set = Object.fromEntries(Object.entries(shown).filter(([key]) => !withheld.includes(key)));
  const marks = { fingerprint: fingerprintOf(plan), graphs: hashesOf(shippedGraphs()) };
  return { name, ...marks, seed, set, params, ...(withheld.length > 0 && { withheld }) };
}

const hashesOf = (graphs: Graphs): Record<string, string> =>
  mapValues(graphs, (graph) => sha256(stringifyExact(graph)).slice(0, 8));

/** The shipped machines whose state graphs an upgrade has changed since the checkpoint was saved. */
export function upgradedSince({ graphs = hashesOf(releasedGraphs()) }: Identity): Set<string> {
  const now = hashesOf(shippedGraphs());
  return new Set(Object.keys(graphs).filter((name) => graphs[name] !== now[name]));
}

/** Params to which the shipped missions have given other defaults since 0.1.0. */
const DEFAULTS_CHANGED = ['robotTasks', 'partnerTasks'];

/** The params to resume with: those that were set, and the former defaults in a checkpoint of 0.1.0, which has no `graphs`. */
export function keptParams({ graphs, params, set }: Identity): Identity['set'] {
  const former = Object.entries(params).filter(([name]) => !graphs && DEFAULTS_CHANGED.includes(name));
  return { ...Object.fromEntries(former), ...set };
}

/** Why a run cannot resume a checkpoint of this mission, if it cannot. */
export function missionMismatch(then: RedactedIdentity, plan: Plan): string | undefined {
  const now = identityOf(plan);
  const given = [...Object.keys(now.set), ...(now.withheld ?? [])];
  const lacking = then.withheld?.find((name) => matchName(name, given) === undefined);
  if (lacking !== undefined && then.name === now.name)
    return `"${lacking}" held a secret, which a checkpoint does not store. Give it again with --set ${lacking}=...`;
  if (then.seed !== now.seed) return `The checkpoint is of seed ${then.seed}, not ${now.seed}. Leave out the seed`;
  const differs = (key: string): boolean => {
    const [before, after] = [stringifyExact(then.params[key]), stringifyExact(now.params[key])];
    // A checkpoint may hold a secret in full, which must not be quoted. The fingerprint covers it.
    return before !== after && !after.includes(HIDDEN);
  };
  const param = Object.keys(then.params).find((key) => Object.hasOwn(now.params, key) && differs(key));
  if (param !== undefined)
    return `In the checkpoint "${param}" is ${show(then.params[param])}, not ${show(now.params[param])}. Put it back`;
  if (then.fingerprint === (then.graphs ? now.fingerprint : fingerprintOf(plan, releasedGraphs()))) return undefined;
  if (then.name !== now.name) return `The checkpoint is of the mission "${then.name}". Run that`;
  const what = stringifyExact(now.params).includes(HIDDEN) ? 'The mission, or a secret in its params,' : 'The mission';
  return `${what} has changed since the checkpoint was saved. Undo the change`;
}

/** Why a run cannot resume a checkpoint where it is now, if it cannot. */
export function siteMismatch(then: CheckpointContent['site'], now: CheckpointContent['site']): string | undefined {
  const inWords = ({ robots, isReal, hasRig }: typeof then): string =>
    `${robots.join(', ')} ${hasRig ? 'on a rig' : isReal ? 'in real time without a rig' : 'in simulation'}`;
  return inWords(then) === inWords(now)
    ? undefined
    : `The checkpoint is of ${inWords(then)}, not of ${inWords(now)}. Run it as before`;
}
