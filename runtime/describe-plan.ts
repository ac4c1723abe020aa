import { blocksOf } from '../algorithms/planning/occupancy.ts';
import {
  DESCRIPTION_VERSION,
  type DeviceDescription,
  type FieldDescriptions,
  type MachineDescription,
  type MissionDescription,
  type NodeDescription,
  type TreeDescription,
} from '../core/contracts/description.ts';
import { withoutOwnSecrets } from '../core/files/known-secrets.ts';
import { joinPath, type Task } from '../core/kernel/task.ts';
import { mapValues } from '../core/values/plain-data.ts';
import type { Ports } from '../core/values/ports.ts';
import { definitionOf, innermostOf, isText } from '../core/values/schema-definition.ts';
import { KINDS, siUnit } from '../core/values/units.ts';
import type { DeviceFacts } from '../language/check-devices.ts';
import type { Plan } from '../language/plan.ts';
import { secretsOf } from '../language/plan-secrets.ts';
import type { Machine } from '../machines/define-machine.ts';
import { type Blueprint, childLabels, labelOf } from '../trees/blueprint.ts';
import type { TreeTask } from '../trees/tree-task.ts';
import { describeMachine } from './describe-machine.ts';

/**
 * All that is fixed about a run, as plain JSON and without its secrets.
 *
 * @example
 * describePlan(mission.plan({ seed: 7 })).machines.map(({ name }) => name); // ['courier', 'desk']
 */
export function describePlan(plan: Plan): MissionDescription {
  const { name, seed, world, places } = plan;
  const { all: secrets, params } = secretsOf(plan);
  const described = new TaskDescriptions(plan.tasks);
  const robots = plan.robots.map(({ name, model, errors, devices, start, tree }) => ({
    name,
    model,
    errors,
    devices: devices && Object.fromEntries([...devices].map(([device, facts]) => [device, describeDevice(facts)])),
    start,
    tree: tree && described.describeTree(tree),
  }));
  const { machines, trees } = described;
  const whole: MissionDescription = {
    version: DESCRIPTION_VERSION,
    ...{ name, seed, params, robots, machines, trees, world, places },
    shared: plan.shared && mapValues(plan.shared.things, ({ capacity, area }) => ({ capacity, area })),
    map: plan.map && blocksOf(plan.map).map(({ x, y, heading, length, width }) => [x, y, heading, length, width]),
  };
  // So that it is the same before and after it is stored.
  return secrets.hideIn(JSON.parse(JSON.stringify(whole)));
}

export function describeDevice({ kind, declared, sensor, actuator, sample }: DeviceFacts): DeviceDescription {
  const command = declared?.command && (definitionOf(declared.command).shape ?? { '': declared.command });
  return {
    kind,
    frames: declared?.frames || undefined,
    onChange: declared?.onChange,
    movesRobot: declared?.movesRobot,
    sample: describeFields(sensor ? sample : {}),
    command: actuator ? describeFields(command ?? {}) : undefined,
  };
}

function describeFields(ports: Ports): FieldDescriptions {
  const fields = Object.entries(ports).flatMap(([field, port]) => {
    const { type, quantity } = innermostOf(port);
    if (quantity) return [[field, { type: 'number', unit: siUnit(KINDS[quantity].dimension) }]];
    if (isText(port)) return [[field, { type: 'string' }]];
    return type === 'number' || type === 'boolean' ? [[field, { type }]] : [];
  });
  return Object.fromEntries(fields);
}

/** Some machines or trees, and all that they lead to. `tasks` holds what their states invoke. */
export function describeTasks(
  some: readonly Task[],
  tasks: Plan['tasks'],
): Pick<MissionDescription, 'machines' | 'trees'> {
  const described = new TaskDescriptions(tasks);
  for (const task of some) described.add(task);
  return withoutOwnSecrets({ machines: described.machines, trees: described.trees });
}

/** Gathers each machine and tree once, however often it is used. */
class TaskDescriptions {
  readonly machines: MachineDescription[] = [];
  readonly trees: TreeDescription[] = [];
  readonly #tasks: Plan['tasks'];
  readonly #seen = new Set<string>();

  constructor(tasks: Plan['tasks']) {
    this.#tasks = tasks;
  }

  add(task: Task | undefined): void {
    if (!task || this.#seen.has(`${task.kind} ${task.name}`)) return;
    this.#seen.add(`${task.kind} ${task.name}`);
    if (task.kind === 'tree') this.trees.push(this.describeTree(task as TreeTask));
    if (task.kind !== 'machine') return;
    const machine = describeMachine((task as Machine).logic, (name) => this.#tasks.get(name)?.kind ?? 'skill');
    this.machines.push(machine);
    for (const { name } of machine.states.flatMap(({ invokes }) => invokes)) this.add(this.#tasks.get(name));
  }

  describeTree({ name, blueprint: root }: TreeTask): TreeDescription {
    const nodes: NodeDescription[] = [];
    const visit = (blueprint: Blueprint, path: string, parent?: number): void => {
      const { definition, name, place, children } = blueprint;
      const task = 'task' in definition ? (definition.task as Task) : undefined;
      const id = nodes.length + 1;
      nodes.push({
        ...{ id, parent, path, type: definition.name, name, kind: definition.kind, ports: portsOf(blueprint), place },
        task: task && { kind: task.kind, name: task.name },
      });
      this.add(task);
      const labels = childLabels(blueprint);
      for (const [index, child] of children.entries()) visit(child, joinPath(path, labels[index] ?? ''), id);
    };
    visit(root, labelOf(root));
    return { name, nodes };
  }
}

const portsOf = ({ inputs, outputs }: Blueprint): Record<string, string> =>
  Object.fromEntries([
    ...Object.entries(outputs).map(([port, key]) => [port, `{${key}}`]),
    ...Object.entries(inputs).map(([port, { text }]) => [port, text]),
  ]);
