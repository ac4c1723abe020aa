// Decides whether a changed machine behaves differently, with nothing of `generateTests`: both machines take the same
// random walks under XState's own `createActor`, with data that were written for each machine beforehand.
import { createActor, fromCallback, SimulatedClock } from 'xstate';
import { createRandom } from '../../dist/modules/core/kernel/random.js';
import { stateNodesOf } from '../../dist/modules/machines/state-graph.js';
import { logicOf } from './mutant.js';

const [WALKS, STEPS] = [300, 60];
const SENDERS = ['ann', 'bob', 'cy', 'owner'];
const PAUSES = [50, 500, 1000, 3000, 15_000, 700_000];

/** Returns a function that tells whether another machine ever shows another state, context, child, output or action. */
export function compareWith(machine, { input, samples = {} }, seed) {
  const random = createRandom(seed);
  const pick = (items) => items[Math.floor(random.uniform(0, items.length))];
  const everyType = typesOf(stateNodesOf(logicOf(machine).root));
  const nextMove = (snapshot) => {
    // Mostly what the innermost states wait for, or few walks would get far.
    const innermost = snapshot._nodes.filter(({ type }) => type === 'atomic');
    const types = pick([everyType, ...Array(2).fill(typesOf(snapshot._nodes)), ...Array(7).fill(typesOf(innermost))]);
    if (types.length === 0 || random.uniform() < 0.15) return { pause: pick(PAUSES) };
    const type = pick(types);
    const data = pick(samples[type.match(/^xstate\.(\w+)/)?.[1] ?? type] ?? [{ output: { course: 1 } }]);
    return { event: { ...data, type, from: pick(SENDERS), data } };
  };
  const walks = Array.from({ length: WALKS }, () => {
    const walker = start(machine, input);
    const steps = [{ seen: walker.take({}) }];
    while (steps.length < STEPS && walker.snapshot().status === 'active') {
      const move = nextMove(walker.snapshot());
      steps.push({ ...move, seen: walker.take(move) });
    }
    return steps;
  });
  return (other) =>
    walks.some((steps) => {
      const walker = start(other, input);
      return steps.some((step) => walker.take(step) !== step.seen);
    });
}

const typesOf = (nodes) =>
  nodes.flatMap((node) => [...node.transitions.keys()]).filter((type) => !/^xstate\.(after|done\.state)/.test(type));

const idle = fromCallback(() => {});
const prepared = new WeakMap();

function start(machine, input) {
  const logic = logicOf(machine);
  if (!prepared.has(logic)) {
    const invoked = stateNodesOf(logic.root).flatMap(({ invoke }) => invoke.map(({ src }) => src));
    const names = [...invoked, ...Object.keys(logic.implementations.actors)];
    prepared.set(logic, logic.provide({ actors: Object.fromEntries(names.map((name) => [name, idle])) }));
  }
  const clock = new SimulatedClock();
  const actions = [];
  const inspect = ({ type, action }) => {
    // What XState does for itself shows in the states and the children.
    if (type === '@xstate.action' && !/^xstate\.(raise|cancel|spawnChild|stopChild)/.test(action.type))
      actions.push(action);
  };
  const onClock = (work) => {
    const { now } = Date;
    Date.now = () => 1e12 + clock.now();
    const result = work();
    Date.now = now;
    return result;
  };
  const actor = onClock(() => createActor(prepared.get(logic), { input, clock, inspect }));
  actor.subscribe({ error: () => {} });
  onClock(() => actor.start());
  return {
    snapshot: () => actor.getSnapshot(),
    take({ event, pause = 0 }) {
      if (actor.getSnapshot().status === 'active') onClock(() => (event ? actor.send(event) : clock.increment(pause)));
      const { value, context, status, output, children = {} } = actor.getSnapshot();
      const running = Object.values(children).map(({ src, options }) => [src, options.input]);
      return JSON.stringify([value, context, status, output, running, actions.splice(0)]).replace(/"x:\d+"/g, '');
    },
  };
}
