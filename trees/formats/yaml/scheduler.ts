import { refuseBlank } from '../../../core/files/blanks.ts';
import { Datum } from '../../../core/files/datum.ts';
import { fieldsOf, keysOf, mappingOf, partOf } from '../../../core/files/fields.ts';
import { matchName } from '../../../core/values/names.ts';
import { parsePort } from '../../../core/values/ports.ts';
import { duration } from '../../../core/values/quantities.ts';
import { type Binding, fixedBinding, fixedValue } from '../../binding.ts';
import type { Blueprint } from '../../blueprint.ts';
import { checkPorts } from '../../check-tree.ts';
import { SCHEDULER_OUTPUTS, SCHEDULER_SETTINGS } from '../../nodes/scheduler/agenda.ts';
import { jobQueue } from '../../nodes/scheduler/job-queue.ts';
import { whyUnknown } from '../../nodes/scheduler/restart.ts';
import { JOBS, type QueuedTask, TRAVEL, taskInfoOf, taskList } from '../../nodes/scheduler/tasks.ts';
import { TEAM_JOB_SETTINGS, teamJobs } from '../../nodes/team-queue/team-jobs.ts';
import { bindValue, writtenKey } from './bind.ts';
import type { Context } from './context.ts';
import { type Keys, MOST_EXAMPLES } from './decorators.ts';
import { readInputs, readOutputs } from './ports.ts';

/** The keys under `scheduler` that are not its inputs. */
export const SCHEDULER_PARTS = {
  travel: 'What takes the robot to `$task.goal`.',
  actions: 'A node for each action.',
  jobs: "The jobs that it takes from outside, or `from` a team's queue.",
  as: 'The key for the task under way. By default, `task`.',
};

const NO_TRAVEL = 'Nothing takes the robot there. Add "travel: { go-to: $task.goal }".';

type Fields = Partial<Record<keyof typeof SCHEDULER_PARTS | keyof typeof SCHEDULER_SETTINGS, Datum>>;

/** Reads what stands under `scheduler`. The tasks that are written out are tried on the nodes that will get them. */
export function readScheduler(
  datum: Datum,
  keys: Keys,
  context: Context,
): Pick<Blueprint, 'inputs' | 'outputs' | 'children'> {
  const { problems } = context;
  const fields: Fields = fieldsOf(datum, keysOf<keyof Fields>({ ...SCHEDULER_SETTINGS, ...SCHEDULER_PARTS }), problems);
  const given = keysOf(SCHEDULER_SETTINGS).flatMap((name) => {
    const part = fields[name];
    refuseBlank(name, part, problems);
    return part && !part.isEmpty ? [[name, bindValue(part, context)] as const] : [];
  });
  const inputs: Record<string, Binding> = Object.fromEntries(given);
  const key = writtenKey(fields.as ?? new Datum('task', datum.place), context);
  const tasks = [inputs.forced, inputs.tasks].flatMap(knownTasks);
  const child = (label: string, node: Datum, its: readonly Partial<QueuedTask>[]): Blueprint => {
    const examples = new Map(context.examples).set(
      key,
      its.slice(0, MOST_EXAMPLES).map((task) => taskInfoOf(task)),
    );
    const read = context.read(node, { ...context, examples });
    return { ...(label === TRAVEL ? read : named(read, label)), label };
  };

  const actions = mappingOf(fields.actions, problems);
  const rest = { name: 'fallback', goal: fixedValue(inputs.fallback) as QueuedTask['goal'] };
  const withGoals = [rest, ...tasks].filter(({ goal }) => goal !== undefined);
  const tasksOf = (name: string) => tasks.filter(({ action = '' }) => matchName(action, [name]));
  const children = [
    ...(fields.travel ? [child(TRAVEL, fields.travel, withGoals)] : []),
    ...actions.map(([name, node]) => child(name, node, tasksOf(name))),
    ...(fields.jobs
      ? [
          readJobs(
            fields.jobs,
            actions.map(([name]) => name),
            context,
          ),
        ]
      : []),
  ];
  checkNames(fields, context);
  checkTasks(fields, context);
  return {
    inputs: { ...inputs, actions: fixedBinding(children.map(({ label }) => label)) },
    outputs: { task: key, ...readOutputs(keys.into, Object.keys(SCHEDULER_OUTPUTS), context) },
    children,
  };
}

/** Names a node that has no name, under any decorators, so that a diagram shows which action it is. */
function named(node: Blueprint, name: string): Blueprint {
  const [inner, ...others] = node.children;
  const isWrapper = inner?.label === '' && !node.scope;
  return isWrapper ? { ...node, children: [named(inner, name), ...others] } : { ...node, name: node.name ?? name };
}

function knownTasks(binding: Binding | undefined): QueuedTask[] {
  const parsed = parsePort(taskList, fixedValue(binding));
  return parsed.ok ? (parsed.value as QueuedTask[]).flatMap((task) => [task, ...(task.followedBy ?? [])]) : [];
}

function readJobs(datum: Datum, actions: readonly string[], context: Context): Blueprint {
  const isOfTeam = Object.keys(TEAM_JOB_SETTINGS).some((key) => partOf(datum, key));
  const inputs = readInputs(datum, Object.keys(isOfTeam ? TEAM_JOB_SETTINGS : jobQueue.inputs), context);
  if (isOfTeam) inputs.actions = fixedBinding(actions);
  const definition = isOfTeam ? teamJobs : jobQueue;
  const names = Object.keys(Object(fixedValue(inputs.types)));
  if (inputs.types && names.length > 0) inputs.types = { ...inputs.types, text: names.join(', ') };
  const jobs = { definition, label: JOBS, inputs, outputs: {}, children: [], place: datum.keyPlace };
  checkPorts(jobs, context.problems);
  return jobs;
}

function writtenTasks({ forced, tasks }: Fields): Datum[] {
  const written = [forced, tasks].flatMap((list) => list?.items() ?? []);
  return [...written, ...written.flatMap((first) => partOf(first, 'followedBy')?.items() ?? [])];
}

/** Reports a window that never opens, and goals that nothing goes to. */
function checkTasks(fields: Fields, { problems }: Context): void {
  const { travel, fallback, actions } = fields;
  const written = writtenTasks(fields);
  for (const task of written) {
    const [from, until] = ['from', 'until'].map((key) => duration.safeParse(partOf(task, key)?.value).data);
    if (from !== undefined && until !== undefined && from > until)
      problems.error(task.place, 'This task could never start: its "from" is later than its "until". Swap them.');
  }
  if (travel) return;
  if (fallback) problems.error(fallback.keyPlace, NO_TRAVEL);
  // An action may do its own travelling.
  const goal = written.map((task) => partOf(task, 'goal')).find(Boolean);
  if (goal && !/\.goal\b/i.test(JSON.stringify(actions?.value ?? {}))) problems.warn(goal.keyPlace, NO_TRAVEL);
}

/** Reports each action and zone that is named but not there. */
function checkNames(fields: Fields, { problems }: Context): void {
  const { actions, jobs, zones, blocked } = fields;
  const namesIn = (mapping: Datum | undefined): string[] => mapping?.entries().map(([name]) => name) ?? [];
  const check = (what: string, { value, place }: Pick<Datum, 'value' | 'place'>, known: Datum | undefined): void => {
    const isSettled = value !== undefined && typeof known?.value !== 'string' && !String(value).includes('$');
    const fault = isSettled && whyUnknown(what, String(value), namesIn(known));
    if (fault)
      problems.error(
        place,
        namesIn(known).length > 0 ? fault : `There is no ${what} "${value}". Add it under "${what}s".`,
      );
  };
  for (const action of writtenTasks(fields).flatMap((task) => partOf(task, 'action') ?? []))
    check('action', action, actions);
  for (const [value, { keyPlace }] of jobs?.at('types').entries() ?? [])
    check('action', { value, place: keyPlace }, actions);
  const whenLow = jobs && partOf(jobs, 'whenLow');
  if (whenLow) check('action', whenLow, actions);
  for (const name of blocked?.items() ?? []) check('zone', name, zones);
  for (const [name, { keyPlace }] of actions?.entries() ?? [])
    if (matchName(name, [TRAVEL, JOBS])) problems.error(keyPlace, `An action cannot be called "${name}". Rename it.`);
}
