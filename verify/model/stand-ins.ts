import { concat, Observable, type Subscriber } from 'rxjs';
import { z } from 'zod';
import { defineSkill, type Skill } from '../../core/contracts/define-skill.ts';
import type { Data, Task, TaskScope } from '../../core/kernel/task.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import type { Ports } from '../../core/values/ports.ts';
import type { Machine } from '../../machines/define-machine.ts';
import { type TreeTask, treeTask } from '../../trees/tree-task.ts';
import type { Notes } from './notes.ts';
import { UNKNOWN, unknownsIn } from './unknown.ts';
import { lettingUnknownsPass, watchMachine } from './watch-machine.ts';
import { type TreeWatch, watchTree } from './watch-tree.ts';

/** A skill that has started, and does only what a step tells it to. */
export interface SkillStub {
  readonly skill: Skill;
  readonly scope: TaskScope;
  readonly inputs: Data;
  /** Absent for a skill that only talks, and so runs as it is. */
  readonly subscriber?: Subscriber<unknown>;
}

export interface StubContext extends Omit<TreeWatch, 'standIn'> {
  /** Lists a stub until the result is called. */
  addStub(stub: SkillStub): () => void;
  startMachine(machine: Machine, scope: TaskScope, inputs: Data): Observable<unknown>;
}

const ONLY_TALK = ['request', 'meet'];

/** Gives, for each task of a robot, what runs in its place: watched trees and machines, and stubs for skills. */
export function standInsFor(stubbing: StubContext): (task: Task) => Task {
  const made = new Map<Task, Task>();
  const make = (task: Task): Task => {
    if (task.kind === 'skill') return skillStandIn(task as Skill, stubbing);
    if (task.kind === 'machine') {
      const machine = watchMachine(task as Machine, stubbing.notes);
      return { ...machine, start: (scope, inputs) => stubbing.startMachine(machine, scope, inputs) };
    }
    const { name, blueprint } = task as TreeTask;
    const [inputs, outputs] = [lettingUnknownsPass(task.inputs), lettingUnknownsPass(task.outputs)];
    if (blueprint.definition.missing) return unknownSkill(name, task.inputs, stubbing);
    const watched = watchTree(blueprint, { ...stubbing, standIn });
    return treeTask({ name, inputs, outputs, blueprint: watched, period: Number.POSITIVE_INFINITY });
  };
  const standIn = (task: Task): Task => {
    if (!made.has(task)) made.set(task, make(task));
    return made.get(task) as Task;
  };
  return standIn;
}

function skillStandIn(skill: Skill, { addStub, isOwn, notes }: StubContext): Task {
  const isReal = ONLY_TALK.includes(skill.name) && !isOwn(skill.name);
  const start = (scope: TaskScope, inputs: Data): Observable<unknown> => {
    const run$ = new Observable((subscriber) => {
      subscriber.add(addStub({ skill, scope, inputs, ...(!isReal && { subscriber }) }));
      if (isReal && unknownsIn({ ...inputs, data: null }) > 0)
        notes.cut(`an input of ${scope.path} is data that it cannot bound`);
      return isReal ? skill.start(scope, inputs).subscribe(subscriber) : undefined;
    });
    return skill.drives.length > 0 ? concat(scope.handover.turn$, run$) : run$;
  };
  return { ...skill, inputs: lettingUnknownsPass(skill.inputs), outputs: lettingUnknownsPass(skill.outputs), start };
}

/** A machine file on its own may invoke skills that only its mission has. */
function unknownSkill(name: string, inputs: Ports, stubbing: StubContext): Task {
  const skill = defineSkill({ name, summary: '', inputs, run: () => undefined });
  return skillStandIn(skill, stubbing);
}

/** What a stub hands back: each value of a truth value or a choice in turn, and otherwise an unknown one. */
export function outputsOf({ name, outputs, choices }: Skill, inputs: Data, notes: Notes): Data {
  const declared = choices?.(inputs);
  const value = (output: string, port: Ports[string]): unknown => {
    const byType = port instanceof z.ZodBoolean ? [true, false] : port instanceof z.ZodEnum ? port.options : [];
    const options = declared?.[output] ?? byType;
    return options.length > 0 ? notes.choose<unknown>(`the ${output} of ${name}`, options) : UNKNOWN;
  };
  return mapValues(outputs, (port, output) => value(output, port));
}
