import fc from 'fast-check';
import { NEVER } from 'rxjs';
import { defineSkill } from '../../core/contracts/define-skill.ts';
import { Problems, startOf } from '../../core/files/problem.ts';
import { checkRobot } from '../../language/check-robot.ts';
import { treeOf } from '../support/trees.ts';
import { workbench } from '../support/workbench.ts';
import { forAnyRun, overlapsIn, RUNS, refusalsIn, reportsOf } from './play.ts';

test('rule 1: a task that is not running moves nothing', () =>
  forAnyRun(({ events }) => {
    const movers = new Map();
    const ended = new Set();
    const strays = () => [...movers.values()].filter((run) => ended.has(run));
    let now = 0;
    for (const { t, name, path, value: run } of reportsOf(events)) {
      if (t > now) expect(strays()).toEqual([]);
      now = t;
      if (name === 'end') ended.add(run);
      if (name === 'wire') movers.set(path, run);
      if (name === 'wire') expect(ended.has(run)).toBe(false);
    }
    expect([...movers.values()].filter(Boolean)).toEqual([]);
  }));

test('rule 1: grab, drive, release: the gripper holds while the wheels change owner', () => {
  const leg = fc.record({ seconds: fc.integer({ min: 1, max: 4 }), ends: fc.constantFrom('done', 'halted', 'thrown') });
  return fc.assert(
    fc.asyncProperty(fc.array(leg, { minLength: 2, maxLength: 5 }), async (legs) => {
      const grip = (name, closed) =>
        defineSkill({ name, summary: '', drives: ['gripper'], run: ({ gripper }) => gripper.grip(closed) });
      const drives = legs.map(({ seconds, ends }, index) =>
        defineSkill({
          name: `leg${index}`,
          summary: '',
          drives: ['base'],
          async run({ base, clock }) {
            base.drive({ forward: index + 1 });
            await clock.sleep(ends === 'halted' ? 99 : seconds);
            if (ends === 'thrown') throw new Error('a wheel slipped');
          },
        }),
      );
      const steps = legs.map(({ seconds }, index) => ({
        skill: `leg${index}`,
        timeout: seconds + 1,
        force: 'success',
      }));
      const bench = workbench();
      const skills = [grip('grab', true), grip('release', false), ...drives];
      const result = await bench.run(treeOf(JSON.stringify(['grab', ...steps, 'release']), skills));

      const starts = [0];
      for (const { seconds, ends } of legs) starts.push(starts.at(-1) + seconds + (ends === 'halted' ? 1 : 0));
      const end = starts.pop();
      const of = (device) => bench.wire.flatMap(([t, name, command]) => (name === device ? [[t, command]] : []));
      expect(result.status).toBe('success');
      expect(of('rover.base')).toEqual([...starts.map((t, index) => [t, { forward: index + 1 }]), [end, 'stop']]);
      // To a gripper, a stop on release means holding still. Nothing reaches it on the way.
      expect(of('rover.gripper')).toEqual([
        [0, true],
        [0, 'stop'],
        [end, false],
        [end, 'stop'],
      ]);
      expect(bench.eventsOf('stop').every(({ cause }) => cause === 'release')).toBe(true);
    }),
    { numRuns: RUNS.numRuns / 5 },
  );
});

test('rule 2: an actuator has one owner, and rivals are refused at load as well as at run time', async () => {
  let refused = 0;
  await forAnyRun(
    ({ events, root, tasks }) => {
      expect(overlapsIn(events)).toEqual([]);
      if (refusalsIn(events).length === 0) return;
      refused += 1;
      const problems = new Problems();
      const invoked = (name) => tasks.find((task) => task.name === name);
      // What a skill runs shows only at run time, so each tree is checked.
      for (const task of [root, ...tasks.filter(({ kind }) => kind === 'tree')])
        checkRobot(task.outline({}), startOf('plan'), { name: 'rover', invoked, unwritten: 'error' }, problems);
      expect(problems.all.map(({ message }) => message).join()).toMatch(/could both drive/);
    },
    { rivals: true },
  );
  expect(refused).toBeGreaterThan(0);
});

test('rule 3: the old stops, and has wound down, before the new starts', () =>
  forAnyRun(({ events }) => {
    expect(overlapsIn(events)).toEqual([]);
    expect(refusalsIn(events)).toEqual([]);
  }));

test('rule 3: a leaf that drives starts after the walk, and not at all if the same walk halts it', async () => {
  const order = [];
  const skill = (name, drives, result) =>
    defineSkill({ name, summary: '', drives, run: () => order.push(name) && result });
  const skills = [skill('unwanted', ['base'], NEVER), skill('wanted', ['base']), skill('inline', [])];
  await workbench().run(treeOf('[race: [unwanted, succeed], parallel: [wanted, inline]]', skills));
  expect(order).toEqual(['inline', 'wanted']);
});
