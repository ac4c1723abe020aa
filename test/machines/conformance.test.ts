import fc from 'fast-check';
import { assign, cancel, createActor, createMachine, raise, sendParent, sendTo, spawnChild, stopChild } from 'xstate';
import { adoptMachine } from '../../machines/define-machine.ts';
import { nameOfState } from '../../machines/state-graph.ts';
import { workbench } from '../support/workbench.ts';

const EVENTS = ['a', 'b', 'c'];
const UNTIL = 3000;
const event = fc.constantFrom(...EVENTS);
const delay = fc.integer({ min: 1, max: 8 }).map((tenths) => tenths * 100);
const sometimes = (arbitrary, one = 2) => fc.oneof({ arbitrary: fc.constant(undefined), weight: one - 1 }, arbitrary);
const action = fc.record({ kind: fc.constantFrom('count', 'raise', 'cancel', 'tell', 'spawn', 'stop'), event, delay });
const transition = fc.record({
  to: fc.nat(),
  reenter: fc.boolean(),
  odd: sometimes(fc.boolean(), 3),
  action: sometimes(action),
});

const stateAt = (depth) =>
  fc.record({
    isParallel: fc.boolean(),
    isFinal: sometimes(fc.constant(true), 8),
    history: sometimes(fc.constantFrom('shallow', 'deep')),
    children:
      depth === 0 ? fc.constant([]) : fc.array(stateAt(depth - 1), { minLength: depth > 1 ? 2 : 0, maxLength: 3 }),
    on: fc.dictionary(fc.constantFrom(...EVENTS, '*'), transition, { maxKeys: 2 }),
    after: sometimes(fc.tuple(delay, transition)),
    always: sometimes(transition, 4),
    onDone: sometimes(transition),
    entry: sometimes(action),
  });

/** `child` is the machine that it spawns. One that has none is itself a child, and tells its parent. */
function machineOf(plan, child) {
  const targets = [];
  const collect = ({ children, history }, id) => {
    if (id !== 'm') targets.push(id);
    if (history && children.length > 0) targets.push(`${id}h`);
    for (const [index, inner] of children.entries()) collect(inner, id + index);
  };
  collect(plan, 'm');
  const count = assign({ count: ({ context }) => context.count + 1 });
  const actionsOf = ({ kind, event: type, delay } = {}) =>
    ({
      count: [count],
      // A delayed event replaces its like, or they could double at each step.
      raise: [cancel(type), raise({ type }, { delay, id: type })],
      cancel: [cancel(type)],
      tell: [
        cancel(`tell ${type}`),
        child
          ? sendTo(({ context, self }) => context.kid ?? self, { type }, { delay, id: `tell ${type}` })
          : sendParent({ type }, { delay, id: `tell ${type}` }),
      ],
      spawn: child && [
        stopChild('kid'),
        delay > 400
          ? spawnChild('child', { id: 'kid' })
          : assign({ kid: ({ spawn }) => spawn('child', { id: 'kid' }) }),
      ],
      stop: [stopChild('kid')],
    })[kind] ?? [];
  const transitionOf = ({ to, reenter, odd, action }) => ({
    target: `#${targets[to % targets.length]}`,
    reenter,
    actions: actionsOf(action),
    ...(odd !== undefined && { guard: ({ context }) => context.count % 2 === Number(odd) }),
  });
  // Each takes one step of the count, so that few circles are endless. `maxIterations` ends those.
  const bounded = (given) => ({
    ...transitionOf(given),
    guard: ({ context }) => context.count % 5 < 3,
    actions: count,
  });
  const stateOf = ({ children, isParallel, isFinal, history, on, after, always, onDone, entry }, id) => {
    if (isFinal && children.length === 0) return { id, type: 'final' };
    const states = Object.fromEntries(children.map((inner, index) => [id + index, stateOf(inner, id + index)]));
    return {
      id,
      entry: id === 'm' ? actionsOf({ kind: 'spawn', delay: 500 }) : actionsOf(entry),
      on: Object.fromEntries(
        Object.entries(on).map(([type, given]) => [type, (type === '*' ? bounded : transitionOf)(given)]),
      ),
      ...(after && { after: { [after[0]]: transitionOf(after[1]) } }),
      ...(always && { always: bounded(always) }),
      ...(children.length > 0 && {
        ...(isParallel ? { type: 'parallel' } : { initial: `${id}0` }),
        ...(onDone && id !== 'm' && { onDone: bounded(onDone) }),
        states: { ...states, ...(history && { [`${id}h`]: { id: `${id}h`, type: 'history', history } }) },
      }),
    };
  };
  return createMachine(
    { ...stateOf(plan, 'm'), context: { count: 0 }, options: { maxIterations: 50 } },
    { actors: child ? { child } : {} },
  );
}

/** Notes each microstep of a machine and of its children. */
const tracing = (trace, now) => (step) => {
  if (step.type !== '@xstate.microstep' || step.event.type === 'xstate.stop') return;
  const { value, context } = step.snapshot;
  trace.push([now(), step.actorRef._parent ? 'child' : 'top', step.event.type, nameOfState(value), context.count]);
};

/** XState's own `SimulatedClock` misses a timer that another has set, so the timers are kept here. */
function runPlainly(logic, messages) {
  const [trace, timers] = [[], new Set()];
  let now = 0;
  const setTimeout = (action, delay) => {
    const timer = { action, due: now + delay };
    timers.add(timer);
    return timer;
  };
  const clock = { setTimeout, clearTimeout: (timer) => timers.delete(timer) };
  const actor = createActor(logic, { clock, inspect: tracing(trace, () => now) });
  actor.subscribe({ error: () => undefined });
  for (const [at, type] of messages) setTimeout(() => actor.send({ type }), at);
  actor.start();
  for (; now <= UNTIL; now++) for (const timer of timers) if (timer.due === now && timers.delete(timer)) timer.action();
  return { trace, status: { active: 'running', done: 'success', error: 'failure' }[actor.getSnapshot().status] };
}

async function runOnRobot(logic, messages) {
  const bench = workbench({ robots: ['rover', 'boss'] });
  const trace = [];
  const inspect = tracing(trace, () => Math.round(bench.clock.now() * 1000));
  const machine = adoptMachine(logic);
  for (const [at, event] of messages)
    bench.clock.after(at / 1000, () => bench.link.send({ from: 'boss', to: 'rover', event }));
  const result = await bench.run(
    { ...machine, start: (scope, inputs) => machine.start({ ...scope, inspect }, inputs) },
    {},
    UNTIL / 1000,
  );
  return { trace, status: result.status };
}

test('random machines pass through the same states at the same times as under a plain createActor', async () => {
  // Each message has a millisecond of its own, with no timer, since a link takes its turn after what is already due.
  const messages = fc
    .array(fc.tuple(fc.nat(25), event), { minLength: 4, maxLength: 12 })
    .map((all) => all.map(([tenths, type], index) => [tenths * 100 + index + 1, type]));
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(stateAt(2), stateAt(2), messages, async (top, child, messages) => {
      const logic = machineOf(top, machineOf(child));
      const plain = runPlainly(logic, messages);
      expect(await runOnRobot(logic, messages)).toEqual(plain);
      for (const [, who, type, state] of plain.trace)
        seen
          .add(who)
          .add(type.split('.')[1] ?? 'event')
          .add(state.includes(',') ? 'parallel' : 'plain');
    }),
    { numRuns: Number(process.env.FC_RUNS ?? 80) },
  );
  expect([...seen]).toEqual(expect.arrayContaining(['top', 'child', 'event', 'after', 'done', 'parallel']));
});
