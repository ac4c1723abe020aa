import { file, load, problemsIn, ticks } from './xml.ts';

test('PipelineSequence ticks earlier children again, and passes over one that is running', () => {
  expect(ticks('<PipelineSequence><A/><B/></PipelineSequence>', 4, { A: 'RSRF', B: 'R' })).toEqual([
    'A:R running',
    'A:S B:R running',
    'A:R B:R running',
    'A:F -B failure',
  ]);
});

test('RecoveryNode recovers and tries again within the tick, so many times', () => {
  const xml = '<RecoveryNode number_of_retries="2"><A/><B/></RecoveryNode>';
  expect(ticks(xml, 1, { A: 'F' })).toEqual(['A:F B:S A:F B:S A:F failure']);
  expect(ticks(xml, 2, { A: 'FS', B: 'RS' })).toEqual(['A:F B:R running', 'B:S A:S success']);
  expect(ticks(xml, 1, { A: 'F', B: 'F' })).toEqual(['A:F B:F failure']);
});

test('a RecoveryNode with endless instant retries cannot hang', () => {
  const xml = '<RecoveryNode number_of_retries="2000000000"><AlwaysFailure/><AlwaysSuccess/></RecoveryNode>';
  expect(load(xml).tick()).toBe('running');
});

test('RoundRobin starts with the next child each time, and fails at the end unless it wraps', () => {
  const xml = (wraps) => `<RoundRobin wrap_around="${wraps}"><A/><B/><C/></RoundRobin>`;
  expect(ticks(xml(false), 4)).toEqual(['A:S success', 'B:S success', 'C:S failure', 'A:S success']);
  expect(ticks(xml(true), 3, { A: 'SF', B: 'F', C: 'SF' })).toEqual([
    'A:S success',
    'B:F C:S success',
    'A:F B:F C:F failure',
  ]);
});

test('a RoundRobin with no wrap_around wraps, so the recoveries of Humble, Jazzy and Kilted get all six turns', () => {
  const recoveries = '<RoundRobin><Clear/><Spin/><Wait/><BackUp/></RoundRobin>';
  const [tick] = ticks(`<RecoveryNode number_of_retries="6"><Go/>${recoveries}</RecoveryNode>`, 1, { Go: 'FFFFFFS' });
  expect(tick.replaceAll('Go:F ', '')).toBe('Clear:S Spin:S Wait:S BackUp:S Clear:S Spin:S Go:S success');
});

test.each([
  [undefined, 3, '', 'success'],
  [undefined, 4, '', 'success'],
  ['kilted', 4, '', 'success'],
  ['Lyrical', 4, '', 'failure'],
  ['rolling', 4, '', 'failure'],
  ['rolling', 4, 'wrap_around="true"', 'success'],
  ['humble', 3, 'wrap_around="false"', 'failure'],
])("for Nav2 %s and version %i, a RoundRobin's last child with '%s' gives %s", (nav2, version, port, status) => {
  const xml = file(
    `<RoundRobin ${port}><AlwaysFailure/><AlwaysSuccess/></RoundRobin>`,
    '',
    `BTCPP_format="${version}"`,
  );
  expect(load(xml, { nav2 }).tick()).toBe(status);
});

test('a misspelt release is refused, and a node that the given release lacks is a warning', () => {
  const xml = file('<NonblockingSequence><AlwaysSuccess/></NonblockingSequence>');
  expect(() => load(xml, { nav2: 'jazy' })).toThrow(/Did you mean "jazzy"/);
  expect(problemsIn(xml, { nav2: 'jazzy' })).toEqual([expect.stringMatching(/warning: .* from lyrical on/)]);
  expect([problemsIn(xml), problemsIn(xml, { nav2: 'rolling' })]).toEqual([[], []]);
});

test('a halt rewinds a RoundRobin', () => {
  const xml = '<ReactiveSequence><Go/><RoundRobin><A/><B/></RoundRobin></ReactiveSequence>';
  expect(ticks(xml, 3, { Go: 'SFS', A: 'FS', B: 'R' }).slice(1)).toEqual(['Go:F -B failure', 'Go:S A:S success']);
});

test('NonblockingSequence ticks every child, and succeeds when all do in one tick', () => {
  const xml = '<NonblockingSequence><A/><B/></NonblockingSequence>';
  expect(ticks(xml, 3, { A: 'RS', B: 'SRS' })).toEqual(['A:R B:S running', 'A:S B:R running', 'A:S B:S success']);
});

test('PersistentSequence keeps its place through a halt, and not through a failure', () => {
  const xml =
    '<ReactiveSequence><Go/><PersistentSequence current_child_idx="{i}"><A/><B/></PersistentSequence></ReactiveSequence>';
  expect(ticks(xml, 4, { Go: 'SFS', B: 'RFS' }).slice(2)).toEqual(['Go:S B:F failure', 'Go:S A:S B:S success']);
});

test.each(['', '_skipIf="0"'])(
  'RateController %s limits the rate under a parent that does not reset it',
  (condition) => {
    const xml = (parent) => `<${parent}><RateController hz="5" ${condition}><A/></RateController><B/></${parent}>`;
    const planned = (parent) => ticks(xml(parent), 5, { B: 'R' }).map((tick) => Number(tick.startsWith('A')));
    expect(planned('PipelineSequence')).toEqual([1, 0, 1, 0, 1]);
    expect(planned('ReactiveSequence')).toEqual([1, 1, 1, 1, 1]);
  },
);

test('SingleTrigger fails after one run, until it is reset', () => {
  const xml = '<PipelineSequence><SingleTrigger><A/></SingleTrigger><B/></PipelineSequence>';
  expect(ticks(xml, 3, { B: 'R' })).toEqual(['A:S B:R running', '-B failure', 'A:S B:R running']);
});

test('GoalUpdatedController runs its child again when the goal has another value', () => {
  let plans = 0;
  const tree = load(
    '<PipelineSequence><GoalUpdatedController><Plan/></GoalUpdatedController><Follow/></PipelineSequence>',
    {
      actions: { Plan: () => void plans++, Follow: () => 'running' },
    },
  );
  const plansAfter = (x) => tree.blackboard.set('goal', { x }) ?? (tree.tick() && plans);
  expect([1, 1, 2, 2].map(plansAfter)).toEqual([1, 1, 2, 2]);
});

test('PauseResumeController halts its work on a request, and passes through both transitions', () => {
  const seen = [];
  const leaf = (name, status) => [name, () => seen.push(name) && status];
  const actions = Object.fromEntries([
    leaf('Work', 'running'),
    leaf('Idle', true),
    leaf('Park', true),
    leaf('Wake', true),
  ]);
  const xml =
    '<PauseResumeController pause_service_name="/p" resume_service_name="/r"><Work/><Idle/><Park/><Wake/></PauseResumeController>';
  const tree = load(xml, { actions });
  for (const request of ['/r', '/p', '/p', 'none', '/r', 'none']) {
    tree.blackboard.set(request, true);
    expect(tree.tick()).toBe('running');
  }
  expect(seen).toEqual(['Work', 'Park', 'Idle', 'Idle', 'Wake', 'Work']);
});
