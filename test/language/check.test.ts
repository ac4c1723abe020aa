import { IN_THE_YARD, problemsOf } from '../support/missions.ts';

test('one pass reports every mistake, each at its place and with a likely fix', async () => {
  const problems = await problemsOf(`version: 1
world: yard
timeuot: 2 min
subtrees:
  again: [wait: 1 s, again]
robots:
  rover:
    model: rover
    do:
      - go-too: gate
      - go-to: gat
      - drive: 3 s
      - skill: turn
      - { wait: 1 s, retyr: 2 }
      - log: $totl
      - set: { total: 1 }
      - grip
      - parallel:
          - drive: 1 m
          - turn: 90 deg
      - again
      - fallback: [succeed, wait: 1 s]
      - { send: hello, to: rovr }
      - wait-until: battery.levle < 1 m
`);
  expect(problems).toEqual(
    [
      /^mission.yaml:3:1 error: Unknown key "timeuot". Did you mean "timeout"\?/,
      /^mission.yaml:5:22 error: The subtree uses itself: again -> again/,
      /^mission.yaml:10:9 error: Unknown node "go-too". Did you mean "go-to"\?/,
      /^mission.yaml:11:\d+ error: There is no place "gat". Did you mean "gate"\?/,
      /^mission.yaml:12:16 error: .*"3 s" is a duration. Write a length/,
      /^mission.yaml:13:16 error: turn needs the input "\w+"/,
      /^mission.yaml:14:22 error: Unknown key "retyr". Did you mean "retry"\?/,
      /^mission.yaml:15:14 error: "totl" is read, but nothing writes it. Did you mean "total"\?/,
      /^mission.yaml:17:9 error: grip (reads|drives) "gripper", but rover has no gripper/,
      /^mission.yaml:20:13 error: turn and drive \(line 19\) could both drive base at once/,
      /^mission.yaml:22:29 warning: .*never/,
      /^mission.yaml:23:\d+ error: The mission has no robot "rovr". Did you mean "rover"\?/,
      /^mission.yaml:24:21 error: The samples of battery have no "levle". Did you mean "level"\?/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

test.each([
  ['', /1:1 error: The file is empty/],
  ['do: succeed\n', /1:1 error: The version of the format is missing/],
  ['version: 2\ndo: succeed\n', /1:10 error: This release reads version 1 of the format, not 2. Update/],
  ['version: 1\ndo:\n\t- succeed\n', /3:1 error: .*Indent with spaces/],
  ['version: 1\nworld: yrd\ndo: succeed\n', /2:8 error: There is no world "yrd". Did you mean "yard"\?/],
  ['version: 1\nuse: [gone.ts]\ndo: succeed\n', /2:7 error: .*gone.ts/],
  [`${IN_THE_YARD}start: { x: 4, y: 0 }\ndo: succeed\n`, /4:1 error: .*wall/],
  [`${IN_THE_YARD}do: { drive: 0,5 m }\n`, /4:14 error: .*comma.*Write 0.5 m/],
  [`${IN_THE_YARD}do:\n  drive: 1,500 m\n`, /5:10 error: .*thousands or decimals/],
  [`${IN_THE_YARD}do: { wait-until: battery.level < 1 m }\n`, /4:\d+ error: .*ratio with a length/],
  [`${IN_THE_YARD}do: { go-to: $stop, for-each: [gate, shde], as: stop }\n`, /no place "shde". Did you mean "shed"\?/],
  ['version: 1\ndo: { drive: 1 m }\n', /2:7 error: drive .* but robot has no \w+. Give it a model/],
])('%j is refused', async (text, pattern) => {
  expect(await problemsOf(text)).toContainEqual(expect.stringMatching(pattern));
});

test('a mistake in a world or a model is reported in that file', async () => {
  const problems = await problemsOf('version: 1\nworld: site.yaml\nmodel: bot.yaml\ndo: succeed\n', {
    'site.yaml': 'version: 1\nlink: { los: 2 % }\n',
    'bot.yaml': 'version: 1\nname: bot\nsize: { length: 1 s, width: 1, height: 1 }\n',
  });
  expect(problems).toEqual([
    expect.stringMatching(/^site.yaml:2:9 error: Unknown key "los". Did you mean "loss"\?/),
    expect.stringMatching(/^bot.yaml:3:17 error: Bad "length". "1 s" is a duration/),
  ]);
});

test('a mission may have the name of the model that it uses', async () => {
  expect(await problemsOf(`${IN_THE_YARD}do: succeed\n`, {}, 'rover.yaml')).toEqual([]);
});

test('a subtree that has the name of a key of the language is pointed to its long form', async () => {
  expect(await problemsOf('version: 1\nsubtrees: { guard: succeed }\ndo: guard\n')).toEqual([
    expect.stringMatching(/3:5 error: .*Write "subtree: guard"/),
  ]);
});

test('two owners are found through a machine and a subtree', async () => {
  const machine = 'id: wander\ninitial: going\nstates:\n  going: { invoke: { src: spin } }\n';
  const text = `${IN_THE_YARD}use: wander.yaml\nsubtrees: { spin: { turn: 1 turn } }\ndo: { race: [drive: 1 m, wander] }\n`;
  expect(await problemsOf(text, { 'wander.yaml': machine })).toEqual([
    expect.stringMatching(/6:26 error: wander and drive \(line 6\) could both drive base/),
  ]);
});

test('mistakes in a machine file are found before XState sees it', async () => {
  const machine = `id: door
initial: shut
states:
  shut:
    on:
      push: { target: opne, guard: unlocked }
    invoke: { src: wiat }
  open:
    entyr: []
`;
  expect(await problemsOf('version: 1\nuse: door.yaml\ndo: door\n', { 'door.yaml': machine })).toEqual(
    expect.arrayContaining([
      expect.stringMatching(/^door.yaml:6:23 error: .*"opne" here. Did you mean "open"\?/),
      expect.stringMatching(/^door.yaml:6:36 error: .*"unlocked"/),
      expect.stringMatching(/^door.yaml:7:20 error: Unknown skill "wiat". Did you mean "wait"\?/),
      expect.stringMatching(/^door.yaml:9:5 \w+: .*"entyr". Did you mean "entry"\?/),
    ]),
  );
});

test('a module that throws or does not parse is reported at its line', async () => {
  const uses = (code) => problemsOf('version: 1\nuse: s.ts\ndo: succeed\n', { 's.ts': code });
  expect(await uses('\n\nthrow new Error("no");\n')).toEqual([
    expect.stringMatching(/^s.ts:3:\d+ error: Cannot load s.ts: no/),
  ]);
  expect(await uses('throw new Error("no");\n')).toEqual([
    expect.stringMatching(/^s.ts:1:1 error: Cannot load s.ts: no/),
  ]);
  expect(await uses('\nconst = 1;\n')).toEqual([expect.stringMatching(/^s.ts:2:\d+ error: Cannot load s.ts/)]);
});

test('what may be in a module that does not load is only warned of, be it a skill, a service or a filter', async () => {
  const mission = `version: 1
use: s.ts
world: yard
robots:
  rover:
    model: rover
    services: [find-north]
    filters: [mind-the-cat]
    do: [wag, go-to-coordinates: '41.7, 123.4']
`;
  expect(await problemsOf(mission, { 's.ts': 'throw new Error("no");' })).toEqual(
    [
      /error: Cannot load s.ts/,
      /warning: Unknown service "find-north"/,
      /warning: Unknown filter/,
      /warning: .*"wag"/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(await problemsOf(mission, { 's.ts': 'export const guards = {};' })).toEqual(
    expect.arrayContaining(
      [/error: Unknown service "find-north"/, /error: Unknown filter/, /error: go-to-coordinates reads "location"/].map(
        (pattern) => expect.stringMatching(pattern),
      ),
    ),
  );
});

test("a mistake in a world is placed rightly, whatever the letter case of the world's keys", async () => {
  const world = 'version: 1\nChargers: [{ At: hom, fillsIn: 1 min }]\nReferee:\n  kind: localisation\n  Robot: rovr';
  expect(await problemsOf('version: 1\nworld: w.yaml\nmodel: rover\ndo: succeed', { 'w.yaml': world })).toEqual([
    expect.stringMatching(/^w.yaml:2:18 error: There is no place "hom"/),
    expect.stringMatching(/^w.yaml:5:10 error: The mission has no simulated robot "rovr"/),
  ]);
});
