import fc from 'fast-check';
import { defineSkill } from '../../core/contracts/define-skill.ts';
import { treeTask } from '../../trees/tree-task.ts';
import { treeOf } from '../support/trees.ts';
import { workbench } from '../support/workbench.ts';
import { build } from './build.ts';
import { fates, plans } from './plans.ts';
import { END, play, RUNS, stage } from './play.ts';

test('rule 6: a run depends on its inputs alone, and no time passes while promises settle', () =>
  fc.assert(
    fc.asyncProperty(plans, fates, fc.array(fc.nat(400), { maxLength: 5 }), async (plan, fate, pauses) => {
      const built = build(plan);
      const { events } = await play(built, fate);

      const again = workbench({ tasks: built.tasks });
      stage(again, built.root, fate);
      for (const pause of pauses.sort((a, b) => a - b)) await again.clock.run(pause / 100);
      await again.clock.run(END);
      expect(JSON.stringify(again.events)).toBe(JSON.stringify(events));

      const times = events.map(({ t }) => t);
      expect(times).toEqual(times.toSorted((a, b) => a - b));
      const begun = new Map();
      for (const { t, type, name, phase, value } of events) {
        if (name === 'begin' && !value.isWindDown) begun.set(value.name, { ...value, t });
        const run = type === 'task' && phase === 'success' && begun.get(name);
        if (run?.isPlain) expect(t - run.t).toBeCloseTo(run.time, 5);
      }
    }),
    RUNS,
  ));

/** Each ends, at the time that it is given, through one kind of event. */
const WAITS = {
  sample: () => ({ 'wait-until': 'battery.charging' }),
  message: () => ({ receive: 'go' }),
  timer: (at) => ({ do: 'succeed', delay: at }),
  skill: () => 'nap',
  // The write comes after the walk has passed the node that waits for it.
  write: (at) => ({ parallel: [{ 'wait-until': 'defined(go)' }, { set: { go: true }, delay: at }] }),
};

test('rule 7: a tree wakes in the instant of an event, however long its period', () =>
  fc.assert(
    fc.asyncProperty(
      plans,
      fc.constantFrom(...Object.keys(WAITS)),
      fc.integer({ min: 1, max: 3000 }),
      async (plan, kind, milliseconds) => {
        // Off the grid of the plan's own events, which would wake the tree too.
        const at = (milliseconds + 0.5) / 1000;
        const { root, tasks } = build(plan);
        const nap = defineSkill({ name: 'nap', summary: '', run: ({ clock }) => clock.sleep(at) });
        const busy = [{ node: root.name, force: 'success' }, { 'wait-until': false }];
        const { blueprint } = treeOf(JSON.stringify({ race: [WAITS[kind](at), busy] }), [nap, root]);

        const bench = workbench({ tasks });
        bench.battery$.next({ level: 1, charging: false });
        bench.clock.after(at, () => {
          if (kind === 'sample') bench.battery$.next({ level: 1, charging: true });
          if (kind === 'message') bench.link.send({ from: 'operator', to: 'rover', event: 'go' });
        });
        const result = await bench.run(treeTask({ name: 'sleepy', blueprint, period: 3600 }), {}, 4);
        expect(result).toMatchObject({ status: 'success', at });
      },
    ),
    RUNS,
  ));
