import fc from 'fast-check';
import { loadTree } from '../../../trees/index.ts';
import {
  BehaviorTree,
  CooldownDecorator,
  Decorator,
  FAILURE,
  InvertDecorator,
  LoopDecorator,
  Parallel,
  Random,
  RUNNING,
  Selector,
  Sequence,
  SUCCESS,
  scripted,
  Task,
} from './package.ts';

let calls: string[];
beforeEach(() => {
  calls = [];
});

const ticks = (tree, count: number) => Array.from({ length: count }, () => tree.tick());

test('a halt ends each open node once, innermost first, and the next tick starts afresh', () => {
  BehaviorTree.register('walk', scripted('walk', 'R', calls));
  const inner = new Selector({ nodes: ['walk'], end: () => calls.push('end selector') });
  const tree = loadTree(new BehaviorTree({ tree: new Sequence({ nodes: [scripted('bark', 'S', calls), inner] }) }));
  expect(ticks(tree, 3)).toEqual(['running', 'running', 'running']);
  tree.halt();
  tree.halt();
  expect(calls.splice(0)).toEqual(['start bark', 'end bark', 'start walk', 'end walk', 'end selector']);
  tree.tick();
  expect(calls).toEqual(['start bark', 'end bark', 'start walk']);
});

test('a guard of ours pre-empts a task, whose end is called', () => {
  const actions = { walk: scripted('walk', 'R', calls) };
  const tree = loadTree('reactive-sequence: [condition: clear, walk]', { actions, blackboard: { clear: true } });
  tree.tick();
  tree.blackboard.set('clear', false);
  expect(tree.tick()).toBe('failure');
  expect(calls).toEqual(['start walk', 'end walk']);
});

test('a task that a guard of theirs cuts off is ended too, though the tree goes on', () => {
  class IfClear extends Decorator {
    decorate(run, blackboard) {
      return blackboard.clear ? run() : FAILURE;
    }
  }
  const nodes = [new IfClear({ node: scripted('walk', 'R', calls) }), scripted('sit', 'R', calls)];
  const tree = loadTree(new Selector({ nodes }), { blackboard: { clear: true } });
  tree.tick();
  tree.blackboard.set('clear', false);
  expect(tree.tick()).toBe('running');
  expect(calls).toEqual(['start walk', 'start sit', 'end walk']);
});

test('whenever any tree is halted, every start has had exactly one end', () => {
  const kinds = [Sequence, Selector, ...(Parallel ? [Parallel] : [])];
  const task = fc
    .tuple(fc.constantFrom('a', 'b'), fc.constantFrom('S', 'F', 'RS', 'RRF', 'R'))
    .map(([name, script]) => {
      const answers = { S: SUCCESS, F: FAILURE, R: RUNNING };
      return new Task({
        start: () => calls.push(`start ${name}`),
        run: (board) => answers[script[board.tick % script.length]],
        end: () => calls.push(`end ${name}`),
      });
    });
  const node = (depth: number) =>
    depth === 0
      ? fc.oneof(
          task,
          task.map((child) => new InvertDecorator({ node: child })),
        )
      : fc
          .tuple(fc.constantFrom(...kinds), fc.array(node(depth - 1), { minLength: 1, maxLength: 3 }))
          .map(([Kind, nodes]) => new Kind({ nodes: [...nodes, nodes[0]] }));
  const count = (call: string) => calls.filter((other) => other === call).length;
  fc.assert(
    fc.property(node(2), fc.array(fc.integer({ min: 1, max: 5 }), { maxLength: 3 }), (root, spells) => {
      calls = [];
      const tree = loadTree(root);
      for (const spell of spells) {
        for (let tick = 0; tick < spell; tick++) {
          tree.blackboard.set('tick', tick);
          tree.tick();
        }
        tree.halt();
        expect([count('end a'), count('end b')]).toEqual([count('start a'), count('start b')]);
      }
    }),
  );
});

test('an end that throws does not keep the others from running', () => {
  const end = () => {
    throw new Error('jammed');
  };
  const tree = loadTree(new Sequence({ nodes: [new Task({ run: () => RUNNING, end })], end: () => calls.push('end') }));
  Object.assign(tree.root.host, { warn: (_, text) => calls.push(text) });
  tree.tick();
  tree.halt();
  expect(calls).toEqual(['the end of a Task threw: jammed', 'end']);
});

test.each([
  ['throws', () => JSON.parse('{'), 'JSON'],
  ['is async', async () => SUCCESS, 'must answer at once'],
  ['answers nothing', () => undefined, 'Return SUCCESS, FAILURE or RUNNING'],
])('a task that %s is an error, and is ended once', (_, run, message) => {
  const tree = loadTree(new Task({ run, end: () => calls.push('end') }));
  expect(() => tree.tick()).toThrow(message);
  tree.halt();
  expect(calls).toEqual(['end']);
});

test('an endless LoopDecorator is an error, not a hang', () => {
  const tree = loadTree(new LoopDecorator({ node: new Task({ run: () => RUNNING }) }));
  expect(() => tree.tick()).toThrow('Loop with "repeat"');
});

test('a bare branch that names a registered task says what to export', () => {
  expect(() => loadTree(new Sequence({ nodes: ['walk'] })).tick()).toThrow('new BehaviorTree');
});

test("tasks see and write our blackboard, which the tree's own only fills in", () => {
  class Dog {
    name = 'Rex';
    barks = 0;
    bone = true;
    bark() {
      this.barks += 1;
    }
  }
  const run = (dog) => {
    dog.bark();
    delete dog.bone;
    dog.seen = { ...dog };
    return 'name' in dog;
  };
  const tree = loadTree(new BehaviorTree({ tree: new Task({ run }), blackboard: new Dog() }), {
    blackboard: { name: 'Fido' },
  });
  expect(tree.tick()).toBe('success');
  expect(tree.blackboard.get('seen')).toEqual({ name: 'Fido', barks: 1 });
  tree.tick();
  expect(['barks', 'bone'].map((key) => tree.blackboard.get(key))).toEqual([2, undefined]);
});

test('two trees of one object share no progress, blackboard or state, and leave it untouched', () => {
  const task = new Task({
    seen: [],
    run(board) {
      board.visits.add(this.seen.push(1));
      return this.seen.length < 3 ? RUNNING : SUCCESS;
    },
  });
  const live = new BehaviorTree({ tree: new Sequence({ nodes: [task] }), blackboard: { visits: new Set() } });
  const [one, other] = [loadTree(live), loadTree(live)];
  expect([...ticks(one, 3), other.tick()]).toEqual(['running', 'running', 'success', 'running']);
  expect(other.blackboard.get('visits')).toEqual(new Set([1]));
  expect([live.blackboard.visits.size, task.blueprint.seen, live.lastResult ?? null]).toEqual([0, [], null]);
});

test("a cooldown rests on the run's clock, and for one tree only", () => {
  let time = 0;
  const live = new CooldownDecorator({ config: { cooldown: 3600 }, node: scripted('a', 'S', calls) });
  const tree = loadTree(live, { now: () => time });
  expect([...ticks(tree, 2), loadTree(live).tick()]).toEqual(['success', 'failure', 'success']);
  time = 3600;
  expect(tree.tick()).toBe('success');
});

test('a Random draws from the seed, and stays with a running child', () => {
  const live = new Random({ nodes: [...'abc'].map((name) => scripted(name, 'RS', calls)) });
  const draws = (seed: number) => {
    ticks(loadTree(live, { seed }), 40);
    return calls.splice(0).join();
  };
  expect(draws(1)).toEqual(draws(1));
  expect(draws(1)).not.toEqual(draws(2));
  expect(draws(1)).toMatch(/^(start (\w),end \2,?){20}$/);
});
