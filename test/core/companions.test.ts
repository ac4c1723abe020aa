import { first, map, NEVER } from 'rxjs';
import { z } from 'zod';
import { defineFilter, defineService } from '../../core/contracts/define-service.ts';
import { defineSkill } from '../../core/contracts/define-skill.ts';
import { Handover } from '../../core/kernel/handover.ts';
import { workbench } from '../support/workbench.ts';

const cruise = defineSkill({
  name: 'cruise',
  summary: '',
  drives: ['base'],
  run({ base }) {
    base.drive({ forward: 1 });
    return NEVER;
  },
});
const filter = (limitAt) =>
  defineFilter({
    name: 'governor',
    summary: '',
    reads: ['battery'],
    limits: 'base',
    run: ({ battery }) => battery.samples$.pipe(map(({ level }) => limitAt(level))),
  });
const slow = filter((level) => (twist) => (level > 0 ? { forward: twist.forward * level } : undefined));

/** The battery gives one of `levels` each second, from 1 s on. */
async function run(task, companions, levels, haltAt = 99) {
  const bench = workbench();
  const scope = { robot: bench.team.rover, path: 'beside', handover: new Handover(bench.clock), tasks: new Map() };
  const errors = [];
  for (const work$ of companions.map((companion) => companion.attach(scope, {})))
    work$.subscribe({ error: ({ message }) => errors.push(message) });
  for (const [index, level] of levels.entries()) bench.clock.after(index + 1, () => bench.battery$.next({ level }));
  const result = bench.start(task);
  bench.clock.after(haltAt, result.halt);
  await bench.clock.run(20);
  return { ...result, errors, paces: bench.wire.map(([t, , command]) => `${t}: ${command.forward ?? command}`) };
}

test('a filter vetoes until it has looked, then bears on the standing command at once', async () => {
  expect((await run(cruise, [slow], [1, 0.5, 0, 1])).paces).toEqual(['1: 1', '2: 0.5', '3: stop', '4: 1']);
});

test('filters apply one after another', async () => {
  expect((await run(cruise, [slow, slow], [0.5])).paces).toEqual(['1: 0.25']);
});

test('a lifted veto does not bring back the command of a skill that has ended', async () => {
  expect((await run(cruise, [slow], [1, 0, 1], 2.5)).paces).toEqual(['1: 1', '2: stop']);
});

test.each([
  ['gives NaN', () => () => ({ forward: Number.NaN })],
  ['throws in its limit', () => () => JSON.parse('{')],
  ['throws in its stream', () => JSON.parse('{')],
])('a filter that %s allows nothing', async (_, broken) => {
  const flaky = filter((level) => (level === 1 ? (twist) => twist : broken()));
  expect((await run(cruise, [flaky], [1, 0.5])).paces).toEqual(['1: 1', '2: stop']);
});

describe('a service', () => {
  const service = (name, reads, publishes, work) =>
    defineService({ name, summary: '', reads: [reads], publishes, run: (c) => c[reads].samples$.pipe(map(work)) });
  const range = service('ranger', 'battery', 'range', ({ level }) => (level > 0 ? level * 100 : JSON.parse('{')));
  const halfway = service('halver', 'range', 'halfway', (metres) => metres / 2);
  const look = defineSkill({
    name: 'look',
    summary: '',
    reads: ['halfway'],
    outputs: { metres: z.number() },
    run: ({ halfway }) =>
      halfway.samples$.pipe(
        first(),
        map((metres) => ({ metres })),
      ),
  });

  test('is read like a sensor, also by a service that is listed before it', async () => {
    expect(await run(look, [halfway, range], [0.5])).toMatchObject({ outputs: { metres: 25 }, at: 1 });
  });

  test('that throws fails its readers too', async () => {
    const { errors, reason } = await run(look, [halfway, range], [0]);
    expect(errors.at(-1)).toMatch(/JSON/);
    expect(reason).toMatch(/^rover: look: halfway has failed: range has failed: .*JSON/);
  });
});
