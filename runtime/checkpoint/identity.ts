import { HIDDEN } from '../../core/files/secrets.ts';
import type { Task } from '../../core/kernel/task.ts';
import { matchName } from '../../core/values/names.ts';
import { show } from '../../core/values/ports.ts';
import type { Plan } from '../../language/plan.ts';
import { secretsOf } from '../../language/plan-secrets.ts';
import type { Machine } from '../../machines/define-machine.ts';
import { tasksOf } from '../../machines/sources.ts';
import { type CheckpointContent, type Identity, sha256 } from '../../recording/checkpoint/format.ts';
import { stringifyExact } from '../../recording/exact-json.ts';
import { fixedValue } from '../../trees/binding.ts';
import { type Blueprint, nodesOf } from '../../trees/blueprint.ts';
import type { TreeTask } from '../../trees/tree-task.ts';

/** A value from `--set` that holds a secret is not stored. Only its name is, so that a resume can ask for it. */
type RedactedIdentity = Identity & { readonly withheld?: readonly string[] };

/** The fingerprint is of what the mission says, not of its files, so comments, layout and paths do not count. */
export function identityOf(plan: Plan): RedactedIdentity {
  const { name, seed, timeout, deadline, places, asWritten } = plan;
  const tasks = new Map<string, unknown>();
  const add = (task: Task | undefined): void => {
    if (!task || tasks.has(`${task.kind} ${task.name}`)) return;
    tasks.set(`${task.kind} ${task.name}`, null);
    tasks.set(`${task.kind} ${task.name}`, meaningOf(task, plan, add));
  };
  const robots = plan.robots.map(({ name, start, tree, companions }) => [
    ...[name, start, tree && meaningOf(tree, plan, add)],
    companions.map(({ companion, inputs }) => [companion.name, inputs]),
  ]);
  const map = plan.map
    ? [[plan.map.width, plan.map.resolution, plan.map.origin, sha256(Buffer.from(plan.map.cells).toString('latin1'))]]
    : [];
  const referees =
    plan.referees?.flatMap(({ referee, inputs, byWorld }) => (byWorld ? [] : [[referee.name, inputs]])) ?? [];
  const meaning = [robots, [...tasks], timeout, deadline, places, asWritten, ...map, ...referees];
  const fingerprint = sha256(stringifyExact(meaning));
  const { set: shown, params, withheld } = secretsOf(plan);
  const set = Object.fromEntries(Object.entries(shown).filter(([key]) => !withheld.includes(key)));
  return { name, fingerprint, seed, set, params, ...(withheld.length > 0 && { withheld }) };
}

/** A skill's code is left out: it starts afresh anyway, so it may be mended between a crash and the resume. */
function meaningOf(task: Task, { tasks }: Plan, add: (task: Task | undefined) => void): unknown {
  if (task.kind === 'skill') return task.atMostOnce ?? false;
  if (task.kind === 'machine') {
    const { config, logic } = task as Machine;
    for (const { name } of tasksOf(logic)) add(tasks.get(name));
    return config;
  }
  const nodes = nodesOf((task as TreeTask).blueprint);
  for (const { definition } of nodes) if ('task' in definition) add(definition.task as Task);
  return nodes.map(meaningOfNode);
}

function meaningOfNode({ definition, name, inputs, outputs, scope, children }: Blueprint): unknown {
  const given = Object.entries(inputs).map(([port, input]) => [
    port,
    input.fixed ? fixedValue(input) : (input.written ?? input.text),
  ]);
  // `startsBlank` follows from the rest, and stored fingerprints are without it.
  const { startsBlank: _, ...written } = scope ?? {};
  return [definition.name, name, given, outputs, scope && written, children.length];
}

/** Why a run cannot resume a checkpoint of this mission, if it cannot. */
export function missionMismatch(then: RedactedIdentity, now: RedactedIdentity): string | undefined {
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
  if (then.fingerprint === now.fingerprint) return undefined;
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
