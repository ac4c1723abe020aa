import { NEVER, of } from 'rxjs';
import { z } from 'zod';
import { defineSkill } from '../../../core/contracts/define-skill.ts';
import { length, speed } from '../../../core/values/quantities.ts';
import { defineNode } from '../../../trees/index.ts';
import { taskNode } from '../../../trees/nodes/task-node.ts';
import { treeOf } from '../../support/trees.ts';
import { workbench } from '../../support/workbench.ts';
import { file, load, problemsIn } from './xml.ts';

const measure = defineSkill({
  name: 'measure-gap',
  summary: 'Gives twice its input.',
  inputs: { offset: length },
  outputs: { gap: length },
  run: async ({ inputs }) => ({ gap: 2 * inputs.offset }),
});

const cruise = defineSkill({
  name: 'cruise',
  summary: 'Drives until it is halted.',
  inputs: { topSpeed: speed },
  drives: ['base'],
  run({ inputs, base }) {
    base.drive({ forward: inputs.topSpeed });
    return NEVER;
  },
});

const task = (body, uses = [measure, cruise]) => treeOf(file(body), uses, 'btcpp');
const commands = (wire) => wire.map(([time, , command]) => [time, command.forward ?? command]);

test('a leaf runs a skill: ports take units, an output feeds the next, and a Timeout stops the wheels', async () => {
  const { run, wire } = workbench();
  const result = await run(
    task(
      '<Sequence><MeasureGap offset="10 cm" gap="{gap}"/><Timeout msec="1250"><Cruise top_speed="{gap}"/></Timeout></Sequence>',
    ),
  );
  expect(commands(wire)).toEqual([
    [0, 0.2],
    [1.25, 'stop'],
  ]);
  expect(result.reason).toMatch(/Sequence\/Timeout: timed out after 1250 ms/);
});

test('_while stops the wheels in the instant that a script makes it false', async () => {
  const { run, wire } = workbench();
  const later = '<Delay delay_msec="1030"><Script code="ok = false"/></Delay>';
  const result = await run(
    task(
      `<Sequence><Script code="ok := true"/><Parallel><Cruise top_speed="1" _while="ok"/>${later}</Parallel></Sequence>`,
    ),
  );
  expect([result.status, commands(wire)]).toEqual([
    'success',
    [
      [0, 1],
      [1.03, 'stop'],
    ],
  ]);
});

test('a script that throws stops the wheels', async () => {
  const { run, wire } = workbench();
  const result = await run(
    task('<Parallel><Cruise top_speed="1"/><Delay delay_msec="500"><Script code="a := b"/></Delay></Parallel>'),
  );
  expect([result.status, commands(wire).at(-1)]).toEqual(['failure', [0.5, 'stop']]);
});

test('a skill that has finished under a PipelineSequence is not run again', async () => {
  let runs = 0;
  const count = defineSkill({ name: 'count', summary: 'Counts.', run: () => of(void runs++) });
  const result = await workbench().run(
    task('<PipelineSequence><Count/><Sleep msec="500"/></PipelineSequence>', [count]),
  );
  expect([result.status, runs]).toEqual(['success', 1]);
});

test('messages pause and resume a PauseResumeController', async () => {
  const { start, clock, link, wire } = workbench({ robots: ['rover', 'desk'] });
  start(task('<PauseResumeController><Cruise top_speed="1"/></PauseResumeController>'));
  for (const [until, event] of [
    [1, 'pause'],
    [2, 'resume'],
  ]) {
    await clock.run(until);
    link.send({ from: 'desk', to: 'rover', event });
  }
  await clock.run(3);
  expect(commands(wire).map(([time, command]) => [Math.round(time), command])).toEqual([
    [0, 1],
    [1, 'stop'],
    [2, 1],
  ]);
});

describe('a leaf with the name of a skill', () => {
  const nodes = new Map([['cruise', taskNode(cruise)]]);
  const found = (body, lenient) => problemsIn(file(body), { nodes, lenient }).map((text) => text.replace(/^\S+ /, ''));

  test.each(['<Cruise knots="3"/>', '<Cruise/>', '<Cruise top_speed="1"><AlwaysSuccess/></Cruise>'])(
    'but not its shape, %s, is an unknown node when lenient, and an error otherwise',
    (body) => {
      expect(found(body, true)).toEqual([expect.stringMatching(/^warning: Cruise is taken for an unknown node/)]);
      expect(found(body, false)[0]).toMatch(/^error/);
    },
  );

  test('and its ports has its units checked', () => {
    expect(found('<Cruise top_speed="3 kg"/>', true)).toEqual([expect.stringMatching(/^error: Bad "topSpeed"/)]);
  });
});

test("a user's own decorator has typed ports, and hides a built-in of its name", () => {
  const inputs = { above: z.number(), at: z.object({ x: z.number() }) };
  const tick = (node) => (node.input('at').x > node.input('above') ? node.child.tick() : 'skipped');
  const nodes = [defineNode({ name: 'Delay', summary: '', kind: 'decorator', inputs, tick })];
  const answer = (above) => load(`<Delay above="${above}" at='{"x": 2}'><AlwaysSuccess/></Delay>`, { nodes }).tick();
  expect([answer(1), answer(3)]).toEqual(['success', 'skipped']);
});

test('a plain function reads and writes whatever ports the file gives it', () => {
  const tree = load('<Double in="{=}" out="{@result}"/>', {
    actions: { Double: (node) => node.output('out', 2 * node.input('in')) },
    blackboard: { in: 4 },
  });
  expect([tree.tick(), tree.blackboard.get('result')]).toEqual(['success', 8]);
});
