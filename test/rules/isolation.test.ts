import fc from 'fast-check';
import { z } from 'zod';
import { defineSkill } from '../../core/contracts/define-skill.ts';
import { treeOf } from '../support/trees.ts';
import { workbench } from '../support/workbench.ts';
import { build } from './build.ts';
import { fates, plans } from './plans.ts';
import { END, play, RUNS, stage } from './play.ts';

const HALF = { numRuns: RUNS.numRuns / 2 };

test('rule 8: a robot does just what it would do alone, beside another that runs the same tasks', () =>
  fc.assert(
    fc.asyncProperty(plans, fates, fates, async (plan, fate, otherFate) => {
      const built = build(plan);
      const bench = workbench({ robots: ['other', 'rover'], tasks: built.tasks });
      stage(bench, built.root, otherFate, 'other');
      stage(bench, built.root, fate);
      await bench.clock.run(END);
      const own = bench.events.filter(({ robot }) => robot === 'rover');
      expect(JSON.stringify(own)).toBe(JSON.stringify((await play(built, fate)).events));
    }),
    HALF,
  ));

test('rule 8: what a robot does to a message, an input or a place, no other robot sees', () => {
  const chance = fc.constantFrom(0, 0.5);
  const links = fc.record({ loss: chance, duplication: chance, jitter: chance });
  return fc.assert(
    fc.asyncProperty(fc.array(fc.nat(), { maxLength: 4 }), links, async (list, link) => {
      const seen = [];
      const spoil = (value) => {
        seen.push([...value]);
        value.push('spoilt');
      };
      const vandal = defineSkill({
        name: 'vandal',
        summary: '',
        inputs: { cargo: z.unknown() },
        run({ inputs, link, robot, clock, place }) {
          seen.push(place('dock').x === 1 ? list : 'moved');
          place('dock').x += 1;
          link.messages().subscribe(({ data }) => spoil(data.list));
          for (let count = 0; count < 8; count++) link.send(robot === 'a' ? 'b' : 'a', 'cargo', inputs.cargo);
          spoil(inputs.cargo.list);
          return clock.sleep(1);
        },
      });
      const tree = treeOf(JSON.stringify({ skill: 'vandal', with: { cargo: { list } } }), [vandal]);
      const bench = workbench({ robots: ['a', 'b'], link, places: { dock: { x: 1, y: 0 } } });
      for (const robot of ['a', 'b']) bench.start(tree, {}, robot);
      await bench.clock.run();
      const delivered = bench.eventsOf('message').filter(({ phase }) => phase === 'delivered');
      expect(seen).toEqual(Array(4 + delivered.length).fill(list));
    }),
    { numRuns: RUNS.numRuns / 5 },
  );
});

test('rule 9: runs that share their definitions and one process each go as they would alone', () =>
  fc.assert(
    fc.asyncProperty(plans, fc.array(fates, { minLength: 2, maxLength: 3 }), async (plan, several) => {
      const globals = Reflect.ownKeys(globalThis);
      const shared = build(plan);
      const together = await Promise.all(several.map((fate) => play(shared, fate)));
      for (const [index, fate] of several.entries())
        expect(JSON.stringify(together[index].events)).toBe(JSON.stringify((await play(build(plan), fate)).events));
      expect(Reflect.ownKeys(globalThis)).toEqual(globals);
    }),
    { numRuns: RUNS.numRuns / 3 },
  ));
