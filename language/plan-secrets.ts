import { type Secret, Secrets, secretsIn } from '../core/files/known-secrets.ts';
import { HIDDEN } from '../core/files/secrets.ts';
import type { RunEvent } from '../core/kernel/event-log.ts';
import type { Data, Task } from '../core/kernel/task.ts';
import { matchName } from '../core/values/names.ts';
import { mapValues } from '../core/values/plain-data.ts';
import type { Machine } from '../machines/define-machine.ts';
import { stringifyExact } from '../recording/exact-json.ts';
import { fixedValue } from '../trees/binding.ts';
import { nodesOf } from '../trees/blueprint.ts';
import type { TreeTask } from '../trees/tree-task.ts';
import type { Plan } from './plan.ts';

/** `$name`, `$(name)`, or a BehaviorTree.CPP port's `{name}`. */
const REFERENCE = /\$\(?([\p{L}_][\p{L}\d_]*(?:-[\p{L}\d_]+)*)|^\{(.*)\}$/gu;
/** What tells an event from others. It is never a secret's place, and readers depend on it. */
const STRUCTURE = ['type', 'robot', 'path', 'phase', 'status', 'kind', 'level', 'cause'];

/** What a run must keep out of all that it writes, and its params as they may be shown. */
interface PlanSecrets {
  /** The rig's and the mission's. */
  readonly all: Secrets;
  /** Those that the mission's logic sees, and so may keep on a blackboard. */
  readonly ofMission: Secrets;
  readonly params: Data;
  readonly rigParams: Data;
  readonly set: Data;
  /** The names in `set` whose values are hidden, in whole or in part. */
  readonly withheld: readonly string[];
}

const known = new WeakMap<Plan, PlanSecrets>();

export function secretsOf(plan: Plan): PlanSecrets {
  const secrets = known.get(plan) ?? findSecrets(plan);
  known.set(plan, secrets);
  return secrets;
}

export function eventWithoutSecrets<Event extends RunEvent>(event: Event, { all }: Pick<PlanSecrets, 'all'>): Event {
  const hidden = all.hideIn(event);
  if (hidden === event) return event;
  return { ...hidden, ...Object.fromEntries(Object.entries(event).filter(([key]) => STRUCTURE.includes(key))) };
}

export function resultWithoutSecrets<Result extends { readonly params: Data }>(result: Result, plan: Plan): Result {
  const { all, params: shown } = secretsOf(plan);
  if (all.isEmpty) return result;
  const params = mapValues(result.params, (value, name) => (shown[name] === plan.params[name] ? value : shown[name]));
  const { reason } = result as { reason?: string };
  return { ...result, ...(reason && { reason: all.hide(reason) }), params };
}

function findSecrets(plan: Plan): PlanSecrets {
  const { rig, origin } = plan;
  const drivers = [...(rig?.robots.values() ?? [])].flatMap(({ drivers }) => drivers);
  const rigs = secretsOfRig(
    rig?.params ?? {},
    drivers.map(({ settings }) => settings),
  );
  // A param that the mission shares with the rig is a secret of the mission's too, if it is one of the rig's.
  const sure = new Secrets(rigs.filter(({ isCertain }) => isCertain));
  const shared = Object.entries(plan.params).flatMap(([name, value]) =>
    rig && matchName(name, Object.keys(rig.params)) && sure.isPartOfOne(value) ? [wholeSecret(value)] : [],
  );
  const { written, words } = readLogic(plan);
  const missions = [...secretsIn(plan.params, 'mission'), ...shared, ...written.flatMap((it) => resolved(it, plan))];

  const names = [plan.name, ...words, ...Object.keys(plan.places), ...drivers.flatMap((it) => [...it.names.values()])];
  const all = new Secrets([...missions, ...rigs], names.join('\n'));
  const ofMission = new Secrets(missions, names.join('\n'));
  // A count or a choice that happens to be like a secret must stay, or the run could not be replayed.
  const isMissions = (value: unknown): boolean => String(value).length > 3 && ofMission.isPartOfOne(value);
  const show = (given: Data, isSecret: (value: unknown) => boolean, secrets: Secrets): Data =>
    mapValues(secrets.hideIn(given), (value, name) => (isSecret(given[name]) ? HIDDEN : value));
  const params = show(plan.params, (value) => isMissions(value) && !names.includes(String(value)), ofMission);
  const rigParams = show(rig?.params ?? {}, (value) => all.isPartOfOne(value), all);

  const set = mapValues(origin.set, (value, name) => {
    const own = matchName(name.normalize(), Object.keys(params));
    const [before, after] = own === undefined ? [rig?.params ?? {}, rigParams] : [plan.params, params];
    const param = own ?? matchName(name.normalize(), Object.keys(after)) ?? name;
    return after[param] === before[param] ? value : after[param];
  });
  const withheld = Object.keys(set).filter((name) => !Object.is(set[name], origin.set[name]));
  return { all, ofMission, params, rigParams, set, withheld };
}

const wholeSecret = (value: unknown): Secret => ({ before: '', value: String(value), after: '', isCertain: true });

/** The secrets in a rig's params and its drivers' settings. */
export function secretsOfRig(params: Data, settings: unknown): Secret[] {
  const found = secretsIn([params, settings], 'rig');
  if (found.length === 0) return found;
  // A param with a sign such as `&` falls into several parts of its URL. It is secret if hiding those breaks it up.
  const secrets = new Secrets(found);
  const [before, after] = [stringifyExact(settings), stringifyExact(secrets.hideIn(settings))];
  const count = (text: string, value: string): number => text.split(JSON.stringify(value).slice(1, -1)).length;
  const isCut = (value: unknown): boolean =>
    typeof value === 'string' &&
    /[&#@?:\s]/.test(value) &&
    !value.includes('://') &&
    count(after, value) < count(before, value);
  const wholes = Object.values(params).filter(isCut).map(wholeSecret);
  const inUrls = wholes.flatMap((whole) =>
    found.filter(({ value }) => whole.value.startsWith(value)).map(({ before }) => ({ ...whole, before })),
  );
  return [...found, ...wholes, ...inUrls];
}

/** What stands where a secret belongs may name a param, which is then the secret, or a key of the blackboard. */
function resolved(secret: Secret, { params }: Plan): Secret[] {
  const names = [...secret.value.matchAll(REFERENCE)].map(([, plain, braced]) => plain ?? braced ?? '');
  if (names.length === 0) return [secret];
  return names.flatMap((name) =>
    Object.hasOwn(params, name) && params[name] !== HIDDEN ? [wholeSecret(params[name])] : [],
  );
}

/** The secrets that the trees and machines spell out, and the names that they use. */
function readLogic({ robots, tasks }: Plan): { written: Secret[]; words: string[] } {
  const written: Secret[] = [];
  const words = robots.map(({ name }) => name);
  const companions = robots.flatMap(({ companions }) => companions.map(({ inputs }) => inputs));
  written.push(...secretsIn(companions, 'mission'));
  const all = new Set<Task>([...robots.flatMap(({ tree }) => tree ?? []), ...tasks.values()]);
  for (const task of all) {
    words.push(task.name);
    if (task.kind === 'machine') written.push(...secretsIn((task as Machine).config, 'mission'));
    if (task.kind !== 'tree') continue;
    for (const { definition, name, inputs } of nodesOf((task as TreeTask).blueprint)) {
      if ('task' in definition) all.add(definition.task as Task);
      if (name) words.push(name);
      for (const [port, input] of Object.entries(inputs))
        written.push(...secretsIn(input.fixed ? fixedValue(input) : (input.written ?? input.text), 'mission', port));
    }
  }
  return { written, words };
}
