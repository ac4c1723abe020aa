import { problemsOf } from '../../support/missions.ts';
import { ofMission } from './support.ts';

const inTheYard = (settings) =>
  `world: yard\nmodel: rover\ndo:\n  scheduler:\n    travel: { go-to: $task.goal }\n${settings.replace(/^/gm, '    ')}\n`;

test('check finds a misspelt action, place, zone and job type, and data that does not suit the action', async () => {
  const text = inTheYard(`actions: { spin: { turn: $task.data } }
tasks: [{ goal: gaet, action: spin, data: 1 m }, { action: spni }]
blocked: [2]
jobs: { types: { fly: } }`);
  const problems = JSON.stringify(await problemsOf(`version: 1\n${text}`));
  for (const expected of [
    /no action .+spni.+ Did you mean/,
    /no place .+gaet/,
    /no zone/,
    /no action .+fly/,
    /is a length/,
  ])
    expect(problems).toMatch(expected);
});

test('check finds a window that never opens, and goals that nothing travels to', async () => {
  const check = (settings) => problemsOf(`version: 1\nworld: yard\nmodel: rover\ndo:\n  scheduler: { ${settings} }`);
  expect(await check('tasks: [{ from: 2 min, until: 90 s }], travel: succeed')).toEqual([
    expect.stringMatching(/5:24 error: .*never start/),
  ]);
  const tasks = 'tasks: [{ goal: shed, action: visit }]';
  expect(await check(`${tasks}, actions: { visit: look-around }`)).toEqual([
    expect.stringMatching(/5:26 warning: Nothing takes the robot there/),
  ]);
  expect(await check(`${tasks}, actions: { visit: { go-to: $task.goal } }`)).toEqual([]);
});

describe('verify', () => {
  const actions = 'actions: { open: { set: { opened: true } }, pass: { wait-until: opened } }';
  const run = (settings) =>
    ofMission(
      inTheYard(`${actions}\n${settings}`).replace('do:\n  scheduler', 'do:\n- set: { opened: false }\n- scheduler'),
    );

  test('tries every order that nearness and windows could give', async () => {
    const tasks = (more) => `tasks: [{ action: open, ${more} }, { goal: shed, action: pass }]`;
    expect(await run(tasks('priority: 1'))).toMatchObject({ ok: true, complete: true });
    expect(await run(tasks(''))).toMatchObject({ kinds: ['stuck'], complete: true });
    expect(await run(tasks('priority: 1, from: 5 s'))).toMatchObject({ kinds: ['stuck'], complete: true });
  });

  test('lets a job of each type come', async () => {
    const text = `${inTheYard('actions: { look: look-around }\njobs: { types: { look: } }')}invariants: { blind: not robot.look-around }`;
    expect(await ofMission(text)).toMatchObject({ kinds: expect.arrayContaining(['invariant']), complete: true });
  });
});
