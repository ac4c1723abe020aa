import type { Task } from '../../../core/kernel/task.ts';
import { mapValues } from '../../../core/values/plain-data.ts';
import type { Plan, RobotPlan } from '../../../language/plan.ts';
import { secretsOf } from '../../../language/plan-secrets.ts';
import type { NodeShape, RobotShape, Shape } from '../../../recording/checkpoint/shape.ts';
import { fixedValue } from '../../../trees/binding.ts';
import { type Blueprint, childLabels, labelOf } from '../../../trees/blueprint.ts';
import { JOBS } from '../../../trees/nodes/scheduler/tasks.ts';
import { storedCursor } from '../../../trees/nodes/sequences.ts';
import { hashOf, Meanings, settingsOf } from '../fingerprint.ts';

/** Every save writes the shape, so a mission with more nodes that differ has none, and cannot be changed. */
export const MOST_SHAPED_NODES = 10_000;

export function shapeOf(plan: Plan): Shape | undefined {
  const nodes = new Map<string, { readonly index: number; readonly node: NodeShape }>();
  const tasks = new Map<Task, Pick<NodeShape, 'hash' | 'isOnce'>>();

  function describe(task: Task): Pick<NodeShape, 'hash' | 'isOnce'> {
    const meanings = new Meanings(plan.tasks);
    const hash = hashOf([task.kind, meanings.of(task), [...meanings.below]]);
    return { hash, ...(meanings.hasOnceStep && { isOnce: true }) };
  }

  function add(blueprint: Blueprint, label: string): number {
    const { definition, children } = blueprint;
    const task = 'task' in definition ? (definition.task as Task) : undefined;
    if (task && !tasks.has(task)) tasks.set(task, describe(task));
    const ofTask = task && tasks.get(task);
    const writes = children.length > 0 ? [] : keysWrittenBy(blueprint);
    const labels = childLabels(blueprint);
    const node: NodeShape = {
      ...ofTask,
      type: typeOf(blueprint),
      label,
      hash: hashOf([settingsOf(blueprint), ofTask?.hash]),
      ...(task?.kind === 'skill' && { role: 'skill' }),
      ...(definition.stored === storedCursor && { role: 'sequence' }),
      ...(definition.keepsMemory && { keepsMemory: true }),
      ...(writes.length > 0 && { writes }),
      ...(children.length > 0 && { children: children.map((child, index) => add(child, labels[index] as string)) }),
    };
    const key = JSON.stringify(node);
    const listed = nodes.get(key) ?? { index: nodes.size, node };
    nodes.set(key, listed);
    return listed.index;
  }

  const shapeOfRobot = ({ tree, companions }: RobotPlan): RobotShape => ({
    ...(tree && { tree: add(tree.blueprint, labelOf(tree.blueprint)) }),
    ...(tree?.values && { seeded: Object.keys(tree.values) }),
    companions: companions.map(({ companion }) => `${companion.kind} ${companion.name}`),
    locator: companions.find(({ companion }) => companion.kind === 'service' && companion.device === 'pose')?.companion
      .name,
  });

  const robots = Object.fromEntries(plan.robots.map((robot) => [robot.name, shapeOfRobot(robot)]));
  if (nodes.size > MOST_SHAPED_NODES) return undefined;
  const { ofMission, params } = secretsOf(plan);
  const { things = {}, ...sharers } = plan.shared ?? {};
  return {
    nodes: [...nodes.values()].map(({ node }) => node),
    robots,
    deadline: hashOf([plan.deadline]),
    secrets: hashOf([ofMission.settings, Object.keys(params).filter((name) => params[name] !== plan.params[name])]),
    referees: plan.referees?.flatMap(({ referee, byWorld }) => (byWorld ? [] : referee.name)) ?? [],
    shared: plan.shared && { ...(sharers as typeof plan.shared), capacities: mapValues(things, (it) => it.capacity) },
  };
}

function typeOf({ definition, inputs, scope }: Blueprint): string {
  // It keeps its blackboard under a new name.
  if (scope) return 'subtree';
  // Jobs from one team's queue are not those of another, or the robot's own.
  return definition.name === JOBS && inputs.from ? `${JOBS} from ${inputs.from.text}` : definition.name;
}

function keysWrittenBy({ definition, inputs, outputs }: Blueprint): string[] {
  const values = definition.name === 'set' ? (fixedValue(inputs.values) ?? inputs.values?.written) : undefined;
  const scripted = Object.values(inputs).flatMap(({ writes = [] }) => writes);
  return [...new Set([...Object.values(outputs), ...Object.keys(values ?? {}), ...scripted])];
}
