import { file, load, ticks } from './xml.ts';

describe('timers', () => {
  test('Timeout halts its child and fails, and 0 is no limit', () => {
    expect(ticks('<Timeout msec="150"><A/></Timeout>', 3, { A: 'R' })).toEqual([
      'A:R running',
      'A:R running',
      '-A failure',
    ]);
    expect(ticks('<Timeout msec="0"><A/></Timeout>', 3, { A: 'RRS' }).at(-1)).toBe('A:S success');
  });

  test('Delay waits again after each finish', () => {
    expect(ticks('<Delay delay_msec="100"><A/></Delay>', 4)).toEqual([
      'running',
      'A:S success',
      'running',
      'A:S success',
    ]);
  });

  test('Sleep runs until its time has passed, and 0 succeeds at once', () => {
    expect(ticks('<Sleep msec="200"/>', 3)).toEqual(['running', 'running', 'success']);
    expect(ticks('<Sleep msec="0"/>', 1)).toEqual(['success']);
  });

  test('a Sleep that has finished does not sleep again until it is reset', () => {
    const xml = '<WhileDoElse><Sleep msec="100"/><A/></WhileDoElse>';
    expect(ticks(xml, 3, { A: 'RS' })).toEqual(['running', 'A:R running', 'A:S success']);
  });
});

describe('loops', () => {
  test('no cycles succeed and no attempts fail, without a tick', () => {
    expect(ticks('<Repeat num_cycles="0"><A/></Repeat>', 1)).toEqual(['success']);
    expect(ticks('<RetryUntilSuccessful num_attempts="0"><A/></RetryUntilSuccessful>', 1)).toEqual(['failure']);
  });

  test('an endless loop over an instant child goes round once a tick', () => {
    expect(ticks('<Repeat num_cycles="-1"><A/></Repeat>', 2)).toEqual(['A:S running', 'A:S running']);
  });

  test('a skip keeps the count of a Repeat that is not reset', () => {
    const xml =
      '<ParallelAll><Repeat num_cycles="2"><A _skipIf="n == 1"/></Repeat><KeepRunningUntilFailure><Script code="n += 1"/></KeepRunningUntilFailure></ParallelAll>';
    const seen = ticks(xml, 4, {}, { blackboard: { n: 0 } });
    expect(seen).toEqual(['A:S running', 'running', 'A:S running', 'running']);
  });

  test.each([
    ['LoopInt', '1;2', [1, 2]],
    ['LoopInt', '7', [7]],
    ['LoopDouble', 'json:[0.5, 2]', [0.5, 2]],
    ['LoopBool', 'true;0;TRUE', [true, false, true]],
    ['LoopString', 'a b;1', ['a b', '1']],
    ['LoopString', '{list}', ['x', 'y']],
  ])('%s goes through "%s"', (type, queue, items) => {
    const [seen, list] = [[], ['x', 'y']];
    const tree = load(`<${type} queue="${queue}" value="{item}"><Note item="{item}"/></${type}>`, {
      actions: { Note: (node) => void seen.push(node.input('item')) },
      blackboard: { list },
    });
    expect([...items, 'end'].map(() => tree.tick())).toEqual([...items.map(() => 'running'), 'success']);
    expect([seen, list]).toEqual([items, ['x', 'y']]);
  });

  test('an empty queue gives the status in if_empty', () => {
    expect(ticks('<LoopInt queue="" if_empty="SKIPPED"><A/></LoopInt>', 1)).toEqual(['skipped']);
  });
});

describe('branches', () => {
  test.each([
    ['1.0', 'A'],
    [1, 'A'],
    [true, 'A'],
    ['RED', 'B'],
    [5, 'B'],
    ['blue', 'C'],
    ['Blue', 'D'],
    [undefined, 'D'],
  ])('a Switch sends %p to %s', (v, leaf) => {
    const xml = '<Switch3 variable="{v}" case_1="1" case_2="RED" case_3="{c}"><A/><B/><C/><D/></Switch3>';
    expect(ticks(xml, 1, {}, { blackboard: { v, c: 'blue' }, enums: { RED: 5 } })).toEqual([`${leaf}:S success`]);
  });

  test('a skipped condition is an exception, not a failure', () => {
    for (const type of ['IfThenElse', 'WhileDoElse'])
      expect(() => ticks(`<${type}><A _skipIf="1"/><B/></${type}>`, 1)).toThrow(/first child was skipped/);
  });

  test('TryCatch fails for the reason that it caught, whatever its last child does', () => {
    const tree = load('<TryCatch><ScriptCondition code="0"/><AlwaysFailure/></TryCatch>');
    expect([tree.tick(), tree.failure.reason]).toEqual(['failure', '"0" does not hold']);
  });

  test('with catch_on_halt, a halt gives the last child one tick', () => {
    const xml = (on) => `<ReactiveSequence><Go/><TryCatch catch_on_halt="${on}"><A/><B/></TryCatch></ReactiveSequence>`;
    expect(ticks(xml(true), 2, { Go: 'SF', A: 'R', B: 'R' })[1]).toBe('Go:F B:R -A -B failure');
    expect(ticks(xml(false), 2, { Go: 'SF', A: 'R', B: 'R' })[1]).toBe('Go:F -A failure');
  });

  test('a Parallel whose children are all skipped succeeds by default, and is skipped with a count', () => {
    expect(ticks('<Parallel><A _skipIf="1"/></Parallel>', 1)).toEqual(['success']);
    expect(ticks('<Parallel success_count="1"><A _skipIf="1"/></Parallel>', 1)).toEqual(['skipped']);
  });

  test('a SequenceWithMemory that resumes part way is not skipped as a whole', () => {
    const xml = '<SequenceWithMemory><A _skipIf="1"/><B _skipIf="done" _post="done = 1"/></SequenceWithMemory>';
    expect(ticks(xml, 2, { B: 'F' }, { blackboard: { done: 0 } })).toEqual(['B:F failure', 'success']);
  });
});

describe('conditions', () => {
  test('_onHalted runs once, after the halt, and _post does not', () => {
    const tree = load('<Sleep msec="9000" _onHalted="halts += 1" _post="halts = 99"/>', { blackboard: { halts: 0 } });
    tree.halt();
    tree.tick();
    tree.halt();
    expect(tree.blackboard.get('halts')).toBe(1);
  });

  test('_while halts a running node and lets the sequence go on', () => {
    const xml = '<Sequence><Work _while="ok" _onHalted="ok = 1"/><B/></Sequence>';
    const Work = (node) => node.blackboard.set('ok', 0) ?? 'running';
    expect(ticks(xml, 2, {}, { actions: { Work }, blackboard: { ok: 1 } })).toEqual([
      'Work:R running',
      'B:S -Work success',
    ]);
  });

  test('a node whose children were skipped is not asked its preconditions again until it is reset', () => {
    const xml =
      '<KeepRunningUntilFailure><Sequence _failureIf="(n += 1) == 2"><A _skipIf="1"/></Sequence></KeepRunningUntilFailure>';
    expect(ticks(xml, 2, {}, { blackboard: { n: 0 } })).toEqual(['running', 'running']);
  });

  test('a failure that a precondition forces names the node and the script', () => {
    const tree = load('<Sequence><AlwaysSuccess name="go" _failureIf="1 < 2"/></Sequence>');
    tree.tick();
    expect(tree.failure).toEqual({ path: 'Sequence/go', reason: '"1 < 2" holds' });
  });
});

describe('entries', () => {
  const after = (body, blackboard = {}) => {
    const tree = load(`<Sequence>${body}</Sequence>`, { blackboard });
    return [tree.tick(), tree.blackboard.get('v')];
  };

  test('SetBlackboard writes text, a copy, or the type that the entry has', () => {
    expect(after('<SetBlackboard value="5" output_key="v"/>')).toEqual(['success', '5']);
    expect(after('<Script code="v := 1"/><SetBlackboard value="5" output_key="v"/>')).toEqual(['success', 5]);
    expect(after('<SetBlackboard value="{a}" output_key="{b}"/>', { a: { x: 1 }, b: 'v' })).toEqual([
      'success',
      { x: 1 },
    ]);
    expect(after('<SetBlackboard value="{empty}" output_key="v"/>')).toEqual(['failure', undefined]);
  });

  test('UnsetBlackboard removes an entry with its type', () => {
    expect(after(`<Script code="v := 1"/><UnsetBlackboard key="v"/><Script code="v := 'a'"/>`)).toEqual([
      'success',
      'a',
    ]);
  });

  test.each([
    ['<WasEntryUpdated entry="v"/>', 'failure'],
    ['<SkipUnlessUpdated entry="{v}"><AlwaysSuccess/></SkipUnlessUpdated>', 'skipped'],
    ['<WaitValueUpdate entry="v"><AlwaysSuccess/></WaitValueUpdate>', 'running'],
  ])('%s sees each write once, even of the same value', (xml, otherwise) => {
    const tree = load(xml);
    const written = () => tree.blackboard.set('v', 1) ?? tree.tick();
    expect([tree.tick(), written(), tree.tick(), written()]).toEqual([otherwise, 'success', otherwise, 'success']);
  });
});

describe('version 3', () => {
  const old = (body) => file(body, '', '');

  test('SequenceStar never yields, keeps its place after a failure, and rewinds on a halt', () => {
    const xml = old('<ReactiveSequence><Go/><SequenceStar><A/><B/></SequenceStar></ReactiveSequence>');
    expect(ticks(xml, 4, { Go: 'SSFS', B: 'FRS' })).toEqual([
      'Go:S A:S B:F failure',
      'Go:S B:R running',
      'Go:F -B failure',
      'Go:S A:S B:S success',
    ]);
  });

  test('loops go round within one tick, under the old spelling too, but cannot hang', () => {
    const retry = old('<RetryUntilSuccesful num_attempts="3"><A/></RetryUntilSuccesful>');
    expect(ticks(retry, 1, { A: 'F' })).toEqual(['A:F A:F A:F failure']);
    for (const count of [-1, 2e9])
      expect(load(old(`<Repeat num_cycles="${count}"><AlwaysSuccess/></Repeat>`)).tick()).toBe('running');
  });

  test('a file with no marker is of version 4 if it uses what only that has', () => {
    expect(ticks(old('<Repeat num_cycles="2"><A/></Repeat>'), 1)).toEqual(['A:S A:S success']);
    expect(ticks(old('<Repeat num_cycles="2"><A _skipIf="0"/></Repeat>'), 1)).toEqual(['A:S running']);
  });

  test("an early Parallel's one threshold fails only once it is out of reach", () => {
    const xml = old('<Parallel threshold="2"><A/><B/><C/></Parallel>');
    expect(ticks(xml, 2, { A: 'F', B: 'RS' })).toEqual(['A:F B:R C:S running', 'B:S success']);
    expect(ticks(xml, 1, { A: 'F', B: 'F' })).toEqual(['A:F B:F failure']);
  });

  test('Parallel takes thresholds, and nodes the long form', () => {
    const xml = old('<Control ID="Parallel" success_threshold="1"><Action ID="A"/><Condition ID="B"/></Control>');
    expect(ticks(xml, 1, { A: 'R' })).toEqual(['A:R B:S -A success']);
  });

  test('a BlackboardCheck halts its child on a mismatch', () => {
    const xml = old(
      `<BlackboardCheckInt value_A="\${n}" value_B="1" return_on_mismatch="SUCCESS"><Work/></BlackboardCheckInt>`,
    );
    const Work = (node) => node.blackboard.set('n', 2) ?? 'running';
    expect(ticks(xml, 2, {}, { actions: { Work }, blackboard: { n: '1' } })).toEqual([
      'Work:R running',
      '-Work success',
    ]);
  });
});
