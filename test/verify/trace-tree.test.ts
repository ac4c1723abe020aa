import { z } from 'zod';
import { defineNode } from '../../trees/index.ts';
import { traceTree } from '../../verify/index.ts';
import { file } from '../trees/btcpp/xml.ts';

const door = file('<ReactiveSequence><IsSafe/><AlwaysSuccess/><Open name="front"/></ReactiveSequence>');

test('a trace tells what each tick answered, ticked and halted, and leaves out built-in leaves', () => {
  expect(traceTree(door, { format: 'btcpp', ticks: 2, stubs: { IsSafe: 'SF', front: 'R' } })).toEqual([
    { status: 'running', ticked: ['IsSafe:S', 'front:R'], halted: [] },
    { status: 'failure', ticked: ['IsSafe:F'], halted: ['front'] },
  ]);
});

test('without a count it ends when the tree first does, and gives up on one that never ends', () => {
  expect(traceTree(door, { stubs: { Open: 'RRS' } }).map(({ status }) => status)).toEqual([
    'running',
    'running',
    'success',
  ]);
  expect(() => traceTree(door, { stubs: { Open: 'R' } })).toThrow(/still running after 10000 ticks/);
});

test('time is virtual, and passes by the period', () => {
  expect(traceTree(file('<Sleep msec="3600000"/>'), { period: 600 })).toHaveLength(7);
});

test('your own leaves run and are traced, with their halts, unless a stub replaces them', () => {
  let halts = 0;
  const nodes = [defineNode({ name: 'Open', summary: '', tick: () => 'running', halt: () => void halts++ })];
  const options = { nodes, ticks: 2, conditions: { IsSafe: (node) => node.host.now() === 0 } };
  expect([traceTree(door, options)[1], halts]).toEqual([
    { status: 'failure', ticked: ['IsSafe:F'], halted: ['front'] },
    1,
  ]);
  expect(traceTree(door, { ...options, stubs: { Open: 'S' } })[0].status).toBe('success');
});

test('a wrong port on your own node is an error, not a reason to stub it', () => {
  const nodes = [defineNode({ name: 'Open', summary: '', inputs: { door: z.string() }, tick: () => 'success' })];
  expect(() => traceTree(file('<Open dor="a"/>'), { nodes })).toThrow(/Did you mean "door"/);
});

test('it traces the mission language too', () => {
  const trace = traceTree('- { skill: grab, retry: 2 }', { format: 'yaml', stubs: { grab: 'FS' } });
  expect(trace.flatMap(({ ticked }) => ticked)).toEqual(['grab:F', 'grab:S']);
});

test('a stub that matches no leaf, and a bad count or period, are refused', () => {
  expect(() => traceTree(door, { stubs: { IsSave: 'F' } })).toThrow(
    'The stub "IsSave" matches no leaf. Did you mean "IsSafe"?',
  );
  for (const ticks of [-1, 1.5, Number.POSITIVE_INFINITY])
    expect(() => traceTree(door, { ticks })).toThrow(/whole number/);
  expect(() => traceTree(door, { period: Number.NaN })).toThrow(/seconds/);
});
