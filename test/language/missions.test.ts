import { finish, IN_THE_YARD, missionOf, problemsOf, runText } from '../support/missions.ts';

describe("a service's unless", () => {
  const textWith = (unless) =>
    `${IN_THE_YARD}params: { isOff: false }\nservices: [{ service: dead-reckoning, unless: ${unless} }]\ndo: { wait: 1 s }\n`;

  test.each([false, true])('leaves it out if it is true (%s)', async (isOff) => {
    const { events } = await runText(textWith('$isOff'), {}, { set: { isOff: String(isOff) } });
    expect(events.some(({ type, derived }) => type === 'sample' && derived)).toBe(!isOff);
  });

  test.each([
    ['$isOf', /^mission.yaml:5:\d+ error: Unknown param "isOf"/],
    ['isOff', /^mission.yaml:5:\d+ error: .*true or false/],
  ])('is refused as %s', async (unless, message) => {
    expect(await problemsOf(textWith(unless))).toEqual([expect.stringMatching(message)]);
  });
});

test("a robot's own tags are checked, and need a model", async () => {
  const tags = 'tags: [{ id: 900, size: 10 cm, at: {} }]\ndo: succeed\n';
  expect(await problemsOf(IN_THE_YARD + tags)).toEqual([expect.stringMatching(/^mission.yaml:4:.*has no 900/)]);
  expect(await problemsOf(`version: 1\n${tags.replace('900', '9')}`)).toEqual([
    expect.stringMatching(/Give it a "model"/),
  ]);
});

describe('params', () => {
  const text = `version: 1
params:
  far: { between: [1 m, 2 m] }
  laps: { between: [1, 3], whole: true }
  side: { oneOf: [left, right] }
  half: $(far / 2)
do: succeed
`;

  test('are drawn from the seed, within their ranges', async () => {
    const mission = await missionOf(text);
    const drawn = [];
    for (let seed = 0; seed < 40; seed++) drawn.push((await finish(mission, { seed })).params);
    expect(drawn.every(({ far, half }) => far >= 1 && far <= 2 && half === far / 2)).toBe(true);
    expect(new Set(drawn.map(({ far }) => far)).size).toBe(40);
    expect(new Set(drawn.map(({ laps }) => laps))).toEqual(new Set([1, 2, 3]));
    expect(new Set(drawn.map(({ side }) => side))).toEqual(new Set(['left', 'right']));
  });

  test('keep their draws when another is set', async () => {
    const mission = await missionOf(text);
    const usual = await finish(mission, { seed: 5 });
    const set = await finish(mission, { seed: 5, set: { far: '120cm' } });
    expect(set.params).toEqual({ ...usual.params, far: 1.2, half: 0.6 });
  });

  test.each([
    [{ far: '3 s' }, '"3 s" is a duration. Write a length.'],
    [{ fra: '1 m' }, 'no param "fra". Did you mean "far"?'],
  ])('refuse %j', async (set, message) => {
    const mission = await missionOf(text);
    expect(() => mission.plan({ set })).toThrow(message);
  });
});

test('a subtree takes params, gives outputs and keeps its other keys to itself', async () => {
  const { notes } = await runText(`version: 1
subtrees:
  scaled:
    params: { value: , by: 2 }
    outputs: [result]
    set: { result: $(value * by), mine: inner }
do:
  - set: { mine: outer }
  - { scaled: 4, into: twice }
  - { subtree: scaled, with: { value: $twice, by: 10 }, into: { result: more } }
  - log: $twice $more $mine
`);
  expect(notes).toEqual(['8 80 outer']);
});

test('an include brings subtrees from files that include others, each by its own folder', async () => {
  const { notes } = await runText('version: 1\ninclude: [lib/outer.yaml, lib/deep/inner.yaml]\ndo: greet\n', {
    'lib/outer.yaml': 'version: 1\ninclude: deep/inner.yaml\nsubtrees: { greet: [say: hello, say: again] }\n',
    'lib/deep/inner.yaml': 'version: 1\nsubtrees: { say: { params: [text], log: $text } }\n',
  });
  expect(notes).toEqual(['hello', 'again']);
});

test('robots send and await messages, with data', async () => {
  const { notes, status } = await runText(`version: 1
robots:
  asker:
    do:
      - { send: question, to: helper, data: { sum: 2 } }
      - { receive: answer, from: helper, into: answer }
      - log: $answer
  helper:
    do:
      - wait: 3 s
      - { receive: question, into: { data: question, from: who } }
      - { send: answer, to: $who, data: $(question.sum + 1) }
`);
  expect([status, notes]).toEqual(['success', ['3']]);
});

test("a mission's places come from a file that a world shares, and the world's own come first", async () => {
  const { notes } = await runText(
    `version: 1
places: site.yaml
world: { places: { door: { x: 7, y: 0 } } }
model: rover
start: desk
do: { log: $(round(pose.x)) $places.door.x }
`,
    { 'site.yaml': 'version: 1\nplaces: { desk: { x: 2 m, y: 0 }, door: { x: 3, y: 0 } }\n' },
  );
  expect(notes).toEqual(['2 7']);
});

test("a condition follows an input that the world's script sets", async () => {
  const { seconds } = await runText(`version: 1
world: { script: [{ at: 4 s, set: { robot: robot, input: button, to: true } }] }
model: rover
do: { wait-until: button.value }
`);
  expect(seconds).toBe(4);
});

describe('the limits of time', () => {
  const driving = 'do: { move: { forward: 0.1 m/s }, finally: { set-output: true } }\n';
  const commandsTo = (events, name) => events.filter(({ type, actuator }) => type === 'command' && actuator === name);

  test('a timeout halts the robots, and lets them clean up', async () => {
    const { status, seconds, events } = await runText(`${IN_THE_YARD}timeout: 2 s\n${driving}`);
    expect([status, seconds]).toEqual(['timeout', 2]);
    expect(commandsTo(events, 'lamp').map(({ command }) => command)).toEqual([true, false]);
  });

  test('a deadline stops every actuator, and no clean-up can move one', async () => {
    const { status, events } = await runText(`${IN_THE_YARD}deadline: 2 s\n${driving}`);
    const stops = events.filter(({ type }) => type === 'stop').map(({ t, actuator, cause }) => [t, actuator, cause]);
    expect(status).toBe('timeout');
    expect(stops).toEqual(
      expect.arrayContaining([
        [2, 'base', 'emergency'],
        [2, 'lamp', 'emergency'],
      ]),
    );
    expect(commandsTo(events, 'lamp')).toEqual([]);
  });

  test("the calendar starts where the mission says, in the mission's zone", async () => {
    const { seconds } = await runText(`version: 1
calendar: { start: 2027-03-28 01:00, zone: Europe/Paris }
timeout: 3 h
period: 1 min
do: { do: succeed, at: "03:30" }
`);
    // That night the clocks skip from 02:00 to 03:00.
    expect(seconds).toBe(1.5 * 3600);
  });

  test('a simulated mission that cannot end times out, and says how to allow longer', async () => {
    const { status, reason } = await runText('version: 1\nperiod: 1 min\ndo: wait\n');
    expect([status, reason]).toEqual(['timeout', expect.stringContaining('Give the mission a "timeout"')]);
  });
});

test('the failure of one robot halts the others, and names the robot, the node and the cause', async () => {
  const { status, reason, events } = await runText(`version: 1
robots:
  worker: { model: rover, do: { move: { forward: 0.1 m/s } } }
  quitter: { do: [wait: 1 s, { fail: no coffee, name: give-up }] }
`);
  expect([status, reason]).toEqual(['failure', 'quitter: sequence/give-up: no coffee']);
  expect(events.find(({ type }) => type === 'stop')).toMatchObject({ t: 1, robot: 'worker', actuator: 'base' });
});

test('filters and services are written as leaves are', async () => {
  const { status, events } = await runText(`version: 1
world: yard
model:
  size: { length: 30 cm, width: 20 cm, height: 10 cm }
  devices: { base: { kind: base, track: 20 cm, topSpeed: 1 m/s }, odometry: { kind: odometry } }
services: [dead-reckoning]
filters: [speed-limit: 10 cm/s]
do: { go-to: gate }
`);
  const speeds = events.flatMap(({ type, command }) => (type === 'command' ? [command.forward ?? 0] : []));
  expect(status).toBe('success');
  expect(Math.max(...speeds)).toBeCloseTo(0.1);
});

describe('a file as people save it', () => {
  const clean = `version: 1
places: { café: { x: 1 m, y: 0 } }
model: rover
do:
  - wait: 90 s
  - go-to: café
    timeout: 0.5 min
  - log: déjà vu
`;
  const outcome = async (content) => {
    const { status, seconds, notes } = await runText(content);
    return { status, seconds, notes };
  };
  const utf16 = Buffer.from(`\ufeff${clean}`, 'utf16le');

  test.each([
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['a BOM', `\ufeff${clean}`],
    ['UTF-16', utf16],
    ['big-endian UTF-16', Buffer.from(utf16).swap16()],
    ['decomposed accents', clean.normalize('NFD')],
    ['blank lines', `\n\n${clean.replaceAll('\n', '\n  \n')}`],
    ['no space before a unit', clean.replace('90 s', '90s')],
    ['a unit in capitals', clean.replace('90 s', '90 S')],
    ['a decimal comma', clean.replace('0.5 min', '0,5 min')],
    ['keys in another case', clean.replace('go-to: café', 'Go_To: CAFÉ').replace('version', 'Version')],
  ])('with %s gives the same result', async (_, content) => {
    const expected = await outcome(clean);
    expect(expected).toMatchObject({ status: 'success', notes: ['déjà vu'] });
    expect(await outcome(content)).toEqual(expected);
  });
});
