import fc from 'fast-check';

// Random tasks, as plain data. All times are multiples of a quarter second, so that ends, halts and starts collide.
const time = fc.constantFrom(0, 0.25, 0.5, 1);
const span = fc.constantFrom(0.25, 0.5, 1);
const rarely = fc.constantFrom(false, false, false, true);
const maybe = (arbitrary) => fc.option(arbitrary, { freq: 2, nil: undefined });
const record = (fields) => fc.record(fields, { noNullPrototype: true });

const conduct = {
  style: fc.constantFrom('observable', 'async'),
  time,
  ending: fc.constantFrom(
    ...['success', 'success', 'success', 'success', 'never', 'never'],
    ...['failure', 'throw-in-run', 'throw-in-callback', 'command-nan'],
  ),
  cleanUpThrows: rarely,
  /** It commands, and gives a result, after it has ended. */
  isLate: fc.boolean(),
};

const skill = (child) =>
  record({
    kind: fc.constant('skill'),
    ...conduct,
    drives: fc.constantFrom(['base'], ['base'], ['gripper'], ['base', 'gripper'], []),
    emits: fc.constantFrom(undefined, undefined, 'first', 'last'),
    windDown: maybe(record(conduct)),
    child,
    /** When it gives up on its child. */
    patience: maybe(span),
  });

const CONTROLS = ['sequence', 'fallback'].flatMap((name) => [name, `reactive-${name}`, `memory-${name}`]);

const decorator = fc.oneof(
  record({ timeout: span }),
  record({ delay: span }),
  fc.constantFrom(
    ...[{ retry: 2 }, { repeat: 2 }, { invert: true }, { force: 'success' }, { 'for-each': [1, 2] }],
    ...[{ resumable: true }, { 'run-once': true }, { cooldown: 0.5 }, { rate: 2 }, { guard: 'battery.level > 0.5' }],
  ),
);

function atDepth(depth) {
  const leaf = skill(fc.constant(undefined));
  if (depth === 0) return { task: leaf, node: leaf };
  const below = atDepth(depth - 1);
  const state = record({
    task: below.task,
    after: maybe(span),
    catches: fc.boolean(),
    starts: fc.constantFrom('invoked', 'invoked', 'spawned', 'by a child'),
    explodes: fc.constantFrom(undefined, undefined, undefined, undefined, 'entry', 'exit', 'action', 'guard'),
  });
  const branch = fc.oneof(
    record({
      kind: fc.constant('control'),
      type: fc.constantFrom(...CONTROLS, 'parallel', 'race'),
      children: fc.array(below.node, { minLength: 2, maxLength: 3 }),
    }),
    record({ kind: fc.constant('decorated'), keys: decorator, node: below.node }),
    record({ kind: fc.constant('finally'), node: below.node, cleanUp: below.node, grace: span }),
  );
  const task = fc.oneof(
    leaf,
    skill(below.task),
    record({ kind: fc.constant('machine'), states: fc.array(state, { minLength: 1, maxLength: 3 }) }),
    { weight: 2, arbitrary: record({ kind: fc.constant('tree'), node: branch }) },
  );
  const oddLeaf = fc.constantFrom({ kind: 'condition' }, { kind: 'condition' }, { kind: 'explode' });
  return { task, node: fc.oneof({ weight: 4, arbitrary: task }, { weight: 4, arbitrary: branch }, oddLeaf) };
}

/** Trees, machines and skills, nested in each other up to four deep. */
export const plans = atDepth(4).task;

/** What befalls a task from outside: the battery's level every quarter second, and a halt in some phase of an instant. */
export const fates = record({
  levels: fc.array(fc.constantFrom(1, 1, 0), { minLength: 12, maxLength: 12 }),
  haltAt: fc.integer({ min: 0, max: 16 }).map((quarters) => quarters / 4),
  phase: fc.constantFrom('at once', 'soon', 'later', 'last'),
});
