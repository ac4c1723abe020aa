import { createMachine, spawnChild, stopChild } from 'xstate';
import { z } from 'zod';
import { defineMachine } from '../../machines/define-machine.ts';
import { defineNode } from '../../trees/define-node.ts';
import { treeTask } from '../../trees/tree-task.ts';
import { treeOf } from '../support/trees.ts';
import { unrulySkill } from './unruly-skill.ts';

export const ACTUATORS = ['base', 'gripper'];

const explode = () => {
  throw new Error('it exploded');
};

/** Reports each time that its child is entered, or resumed. */
const mark = defineNode({
  name: 'mark',
  summary: '',
  kind: 'decorator',
  inputs: { as: z.string() },
  tick(node) {
    const { robot } = node.host.scope;
    if (!node.isHolding) {
      robot.log.add({ type: 'report', robot: robot.name, path: node.path, name: 'mark', value: node.input('as') });
      node.hold(() => undefined);
    }
    return node.child.tick();
  },
});
const NODES = [mark, defineNode({ name: 'explode', summary: '', tick: explode })];

const childThatInvokes = (src) =>
  createMachine({ initial: 'busy', states: { busy: { invoke: { src, onDone: 'over' } }, over: { type: 'final' } } });

/** Makes a plan into real tasks. Branches that run together share out the actuators, unless they may be `rivals`. */
export function build(root, { rivals = false } = {}) {
  const tasks = [];
  let count = 0;

  function task(plan, allowed, above) {
    const name = `${plan.kind}${++count}`;
    const made = { skill, machine, tree }[plan.kind](plan, name, allowed, above);
    tasks.push(made);
    return made;
  }

  function skill(plan, name, allowed, above) {
    const drives = plan.child ? allowed : plan.drives.filter((actuator) => allowed.includes(actuator));
    const child = plan.child && task(plan.child, drives, [...above, name]);
    return Object.assign(unrulySkill(plan, { name, drives, above, child }), { windsDown: Boolean(plan.windDown) });
  }

  function machine(plan, id, allowed, above) {
    const states = plan.states.map(({ task: invoked, after, catches, starts, explodes }, index) => {
      const next = {
        target: `s${index + 1}`,
        ...(explodes === 'action' && { actions: explode }),
        ...(explodes === 'guard' && { guard: explode }),
      };
      const { name } = task(invoked, allowed, above);
      const own = (key, action) => ({
        [key]: [explodes === key ? explode : [], starts === 'spawned' ? action : []].flat(),
      });
      const src = starts === 'by a child' ? childThatInvokes(name) : name;
      return {
        ...(starts !== 'spawned' && { invoke: { id: name, src } }),
        ...own('entry', spawnChild(name, { id: name })),
        ...own('exit', stopChild(name)),
        on: { next, [`xstate.done.actor.${name}`]: next, ...(catches && { [`xstate.error.actor.${name}`]: next }) },
        ...(after && { after: { [after * 1000]: next } }),
      };
    });
    const named = [...states, { type: 'final' }].map((state, index) => [`s${index}`, state]);
    return defineMachine({ config: { id, initial: 's0', states: Object.fromEntries(named) } });
  }

  function tree(plan, name, allowed, above) {
    const text = JSON.stringify(node(plan.node, allowed, above));
    return treeTask({ name, blueprint: treeOf(text, [...NODES, ...tasks]).blueprint });
  }

  function node(plan, allowed, above) {
    if (plan.kind === 'explode') return 'explode';
    if (plan.kind === 'condition') return { condition: 'battery.level > 0.5' };
    if (plan.kind === 'decorated') return { do: node(plan.node, allowed, above), ...plan.keys };
    if (plan.kind === 'finally') {
      const id = ++count;
      const cleanUp = { do: node(plan.cleanUp, allowed, above), mark: `clean-up ${id}` };
      return { do: node(plan.node, allowed, above), mark: `body ${id}`, finally: cleanUp, grace: plan.grace };
    }
    if (plan.kind !== 'control') return task(plan, allowed, above).name;
    const isShared = !rivals && (plan.type === 'parallel' || plan.type === 'race');
    const share = (index) => (isShared ? allowed.slice(index, index + 1) : allowed);
    return { [plan.type]: plan.children.map((child, index) => node(child, share(index), above)) };
  }

  return { root: task(root, ACTUATORS, []), tasks };
}
