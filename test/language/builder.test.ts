import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { defineNode, defineSkill, duration, loadMission, z } from '../../index.ts';
import * as build from '../../language/builder/index.ts';
import { drive, log, speedLimit, wait } from '../../skills/index.ts';
import { finish } from '../support/missions.ts';
import { checkout, execute, folderWith, marsupial, marsupialJson } from '../support/project.ts';

const { run, key, sequence } = build;
const say = (message, options) => run(log, { message }, options);
const runNode = async (node, robot = {}) =>
  finish(await loadMission(build.defineMission({ robots: { robot: { ...robot, do: node } } })));

test('every builder gives the node of its name', async () => {
  const [count, item, note] = [key('count'), key('item'), key('note')];
  const { notes, status } = await runNode(
    sequence([
      build.set(count, 1),
      build.set(count, build.expression('count + 1')),
      build.when(`${count} == 2`, { do: say('two'), else: say('other') }),
      build.select(count, { 1: say('case 1') }, { default: say('default') }),
      say(`item ${item}`, { forEach: ['a', 'b'], as: item }),
      build.fallback([build.fail('no', { finally: say('cleaned') }), build.succeed({ delay: undefined })]),
      build.memoryFallback([build.condition(`${count} > 5`), say('small')]),
      build.reactiveFallback([build.condition('time >= 1 s'), run(wait)]),
      build.reactiveSequence([build.condition('time < 2 s'), run(wait)], { invert: true }),
      build.memorySequence([say('once'), build.waitUntil('time > 3.5 s', { timeout: '1 s' })], { retry: 2 }),
      build.race([run(wait), build.send('note', { to: 'robot', data: 'mail' })]),
      build.parallel([run(wait), build.receive('note', { into: { data: note } })], { successes: 1 }),
      build.scheduler({ actions: { tell: say(key('task.data')) }, tasks: [{ action: 'tell', data: 'task' }] }),
      build.parallel([build.named('log', { message: note })]),
    ]),
  );
  expect([status, notes]).toEqual([
    'success',
    ['two', 'default', 'item a', 'item b', 'cleaned', 'small', 'once', 'task', 'mail'],
  ]);
});

test('skills, nodes and subtrees are given as they are, and need no name in the mission', async () => {
  const measure = defineSkill({
    name: 'measure',
    summary: '',
    outputs: { range: z.number() },
    run: () => ({ range: 4 }),
  });
  const last = defineNode({ name: 'last', summary: '', kind: 'control', tick: (node) => node.children.at(-1).tick() });
  const survey = build.defineSubtree({
    name: 'survey',
    inputs: { pause: duration.default('2 s') },
    outputs: { found: z.number() },
    do: ({ pause, found }) => sequence([run(wait, { for: pause }), run(measure, {}, { into: { range: found } })]),
  });
  const range = key('range');
  const { notes, seconds } = await runNode(
    sequence([run(survey, {}, { into: { found: range } }), run(last, {}, { children: [say('first'), say(range)] })]),
  );
  expect([notes, seconds]).toEqual([['4'], 2]);
});

test('a filter is attached with its inputs', async () => {
  const [limit] = Object.keys(speedLimit.inputs);
  const robot = { model: 'rover', filters: [build.attach(speedLimit, { [limit]: '5 cm/s' })] };
  expect((await runNode(run(drive, { distance: '50 cm' }), robot)).seconds).toBeGreaterThan(10);
});

const IMPORTS = `import { defineSkill, length, z } from 'marsupial-robotics';
import { attach, defineMission, key, run, scheduler, sequence, set } from 'marsupial-robotics/builder';
import { drive, goTo, speedLimit, wait } from 'marsupial-robotics/skills';
`;

test('the command runs a mission that a TypeScript file exports', async () => {
  const code = `${IMPORTS}export default defineMission({ params: { pause: '1 s' }, robots: { r: { do: run(wait, { for: key('pause') }) } } });`;
  const result = await marsupialJson(['run', 'm.ts', '--set', 'pause=3s'], folderWith({ 'm.ts': code }));
  expect(result).toMatchObject({ code: 0, seconds: 3 });
});

test('what the compiler cannot see is reported at the line that built the node', async () => {
  const code = `${IMPORTS}export default defineMission({ world: 'yard', robots: { r: { model: 'rover', do: sequence([
    run(drive, { distance: '3 s' }),
    run(goTo, { to: 'gat' }),
  ]) } } });`;
  const { stderr } = await marsupial(['run', 'm.ts'], folderWith({ 'm.ts': code }));
  expect(stderr.trimEnd().split('\n')).toEqual([
    expect.stringMatching(/^m.ts:5:\d+: error: .*"3 s" is a duration/),
    expect.stringMatching(/^m.ts:6:\d+: error: There is no place "gat"/),
  ]);
});

test('a wrong port is a compile error, and nothing else is', async () => {
  const code = `${IMPORTS}const measure = defineSkill({ name: 'm', summary: '', outputs: { range: length }, run: () => ({ range: 1 }) });
const range = key<number>('range');
run(drive, { distance: '1 m', pace: 0.2 }, { retry: 3, timeout: '1 min' });
run(drive, { distance: range });
run(measure, {}, { into: { range } });
run(wait);
run(drive, { distance: 1, paec: 1 }); // wrong
run(drive, {}); // wrong
run(drive); // wrong
run(drive, { distance: true }); // wrong
run(drive, { distance: key<boolean>('flag') }); // wrong
run(measure, { range: 1 }); // wrong
run(measure, {}, { into: { rnage: range } }); // wrong
run(measure, {}, { into: { range: key<string>('text') } }); // wrong
run(wait, {}, { into: { range } }); // wrong
run(wait, {}, { timeuot: '1 s' }); // wrong
set(range, 'far'); // wrong
scheduler({ actions: { rest: run(wait) }, tasks: [{ action: 'rest', goal: 'gate', until: '1 min' }], jobs: { types: { rest: {} } } });
scheduler({ actions: { rest: run(wait) }, tasks: [{ action: 'rset' }] }); // wrong
scheduler({ actions: { rest: run(wait) }, jobs: { types: { work: {} } } }); // wrong
sequence([drive]); // wrong
attach(speedLimit, { nonsense: 1 }); // wrong
defineMission({ robots: { r: { modle: 'rover' } } }); // wrong
defineSkill({ name: 'm', summary: '', outputs: { seen: z.boolean() }, run: () => ({ seen: 1 }) }); // wrong
defineSkill({ name: 'm', summary: '', reads: ['camera'], run: ({ base }) => base }); // wrong
`;
  const { name, exports } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
  const paths = Object.entries(exports).flatMap(([entry, { types }]) =>
    types ? [[name + entry.slice(1), [join(checkout, types)]]] : [],
  );
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'nodenext',
    paths: Object.fromEntries(paths),
  };
  const folder = folderWith({ 'm.mts': code, 'tsconfig.json': JSON.stringify({ compilerOptions }) });

  const { stdout } = await execute(join(checkout, 'node_modules/.bin/tsc'), [], folder);

  const refused = new Set([...stdout.matchAll(/^m\.mts\((\d+),/gm)].map(([, line]) => Number(line)));
  expect([...refused]).toEqual(
    code.split('\n').flatMap((line, index) => (line.endsWith('// wrong') ? [index + 1] : [])),
  );
});
