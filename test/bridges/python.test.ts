import { cpSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { defineDriver } from '../../core/contracts/define-driver.ts';
import { loadMission } from '../../language/load-mission.ts';
import { frameFromJpeg } from '../../protocols/jpeg.ts';
import { wakeLine } from '../../protocols/program-lines.ts';
import { verifyTeam } from '../../verify/model/verify-team.ts';
import { replayRecording } from '../../verify/replay.ts';
import { crashAt } from '../support/checkpoints.ts';
import { finish, IN_THE_YARD, missionOf, problemsOf } from '../support/missions.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { checkout, command, commandLine, execute, folderWith } from '../support/project.ts';
import { until } from '../support/pty.ts';
import { launch } from '../support/rigs.ts';

/** `unruly` starts a child, drives for a second, and then does its `deed`. */
const SKILLS = `print("a banner before the import", end="", flush=True)
import math, os, random, subprocess, sys, threading, time
import marsupial

def unruly(task):
    child = subprocess.Popen(["sleep", "600"])
    task.report("processes", [os.getpid(), child.pid])
    task.drive(forward=0.1)
    task.sleep(task.inputs["after"])
    exec(task.inputs["deed"])

ports = {"deed": "text", "after": {"type": "duration", "default": "1 s"}}
marsupial.skill(inputs=ports, reads=["odometry"], drives=["base"], answer_within=120)(unruly)
marsupial.skill(name="usual", inputs=ports, drives=["base"])(unruly)
marsupial.skill(name="hasty", inputs=ports, drives=["base"], answer_within=3)(unruly)

@marsupial.skill(inputs={"to": "spot", "note": {"type": "text", "optional": True}}, outputs={"far": "boolean"})
def measure(task):
    """Says whether a place is far."""
    task.log(f"{task.inputs} {os.getpid()}")
    return {"far": task.inputs["to"]["x"] > 2}

marsupial.skill(name="endless", ends="never", can_fail=False)(lambda task: None)

marsupial.serve()
`;

const textOf = (tree) => `${IN_THE_YARD}use: skills.py\ndo: ${JSON.stringify(tree)}\n`;
const unruly = (deed, more = {}) => ({ skill: 'unruly', with: { deed }, ...more });
const runTree = async (tree, options) => finish(await missionOf(textOf(tree), { 'skills.py': SKILLS }), options);

/** One that has ended and waits to be collected runs no more. */
function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

async function expectNothingLeft({ events }) {
  const processes = events.filter(({ name }) => name === 'processes').flatMap(({ value }) => value);
  expect(processes.length).toBeGreaterThan(0);
  await until(() => !processes.some(isRunning));
  expect(events.findLast(({ type }) => type === 'command' || type === 'stop').type).toBe('stop');
}

let printed = '';
let restore = () => {};
beforeEach(() => {
  printed = '';
  const { write } = process.stderr;
  process.stderr.write = (text) => (printed += text);
  restore = () => Object.assign(process.stderr, { write });
});
afterEach(() => restore());

describeWithPrograms('python3')('a skill in Python', () => {
  // A version manager's wrapper can take longer to start than Python does.
  beforeAll(async () => {
    const { stdout } = await execute('python3', ['-c', 'import sys; print(sys.executable)']);
    process.env.PATH = dirname(stdout.trim()) + delimiter + process.env.PATH;
  });

  test('the example reaches its flag, repeats exactly at a seed, and replays with no Python on the PATH', async () => {
    const folder = folderWith();
    cpSync(join(checkout, 'missions/examples/python'), folder, { recursive: true });
    const mission = await loadMission(join(folder, 'mission.yaml'));
    const options = { seed: 1, set: { gap: '1.8 m' }, truthRate: 20 };
    const record = join(folder, 'run.mcap');
    const [first, second] = [await finish(mission, { ...options, record }), await finish(mission, options)];
    const story = ({ events }) =>
      JSON.stringify(events.filter(({ type }) => ['command', 'truth', 'answer'].includes(type)));
    expect(first.status).toBe('success');
    expect(story(second)).toBe(story(first));
    const [{ x, y }] = first.events.findLast(({ type }) => type === 'truth').bodies;
    expect(Math.abs(Math.hypot(2.5 - x, 0.5 - y) - 0.15 - 1.8)).toBeLessThan(0.2);

    const replay = await execute('env', [`PATH=${folder}`, process.execPath, command, 'replay', record, '--json']);
    expect(JSON.parse(replay.stdout)).toMatchObject({ identical: true });
    const { firstDifference } = await replayRecording(record, { set: { gap: '1 m' } });
    expect(firstDifference.message).toMatch(/calls "approach-flag" with {"gap":1,/);
  }, 120_000);

  test('is held to the ending that it declares', async () => {
    const { reason } = await runTree({ fallback: ['endless', 'succeed'] });
    expect(reason).toMatch('endless: it declares "ends: never", but it has succeeded');
  });

  test('is checked and verified by its declaration', async () => {
    const tree = {
      parallel: [
        { measure: 'gat' },
        unruly(''),
        { drive: '1 m' },
        { skill: 'unruly', with: { deed: '', after: '1 m' } },
      ],
    };
    expect((await problemsOf(textOf(tree), { 'skills.py': SKILLS })).join('\n')).toMatch(
      /(?=.*no place "gat")(?=.*could both drive base)(?=.*"1 m" is a length)/s,
    );
    const waits = [
      { measure: 'gate', into: 'far' },
      { if: 'far', then: { log: 'far' }, else: { receive: 'never', from: 'other' } },
    ];
    const team = {
      version: 1,
      use: 'skills.py',
      world: 'yard',
      robots: {
        one: { do: waits },
        other: { do: { if: false, then: { send: 'never', to: 'one' }, else: { log: 'no' } } },
      },
    };
    const folder = folderWith({ 'mission.json': JSON.stringify(team), 'skills.py': SKILLS });
    expect(await verifyTeam(join(folder, 'mission.json'))).toMatchObject({
      complete: true,
      findings: [{ kind: 'stuck' }],
    });
  });

  test('gets places and gives outputs, in one process from call to call', async () => {
    const { notes } = await runTree([{ measure: 'gate', into: 'far' }, { condition: 'far' }, { measure: 'gate' }]);
    expect(notes).toEqual([expect.stringContaining("{'to': {'x': 2.5, 'y': 0}, 'note': None}"), notes[0]]);
  });

  test('may print in any way, and take its time, and draws its chance from the seed', async () => {
    const deed = `print('{"done": {}}'); os.write(1, b"raw"); os.system("echo child; cat"); time.sleep(0.05)
task.sleep(1)
task.report("seen", [task.time, math.inf, "NaN", random.random()])`;
    const mission = await missionOf(textOf(unruly(deed)), { 'skills.py': SKILLS });
    const seen = async (seed) => (await finish(mission, { seed })).events.find(({ name }) => name === 'seen').value;
    const first = await seen(1);
    expect(first).toEqual([2, Infinity, 'NaN', expect.any(Number)]);
    expect(await seen(1)).toEqual(first);
    expect(await seen(2)).not.toEqual(first);
    expect(printed).toMatch('{"done": {}}\nrawchild\n');
  });

  test('is cancelled by a halt, and its clean-up can move nothing', async () => {
    const deed = 'try: task.sleep(60)\nfinally: print("cleaned up"); task.drive(forward=0.5)';
    const result = await runTree(unruly(deed, { timeout: 2 }));
    expect(printed).toMatch('cleaned up');
    expect(result.events.filter(({ type }) => type === 'command')).toHaveLength(1);
    await expectNothingLeft(result);
  });

  test('is killed if it does not answer a cancel', async () => {
    const result = await runTree([
      unruly('try: task.sleep(60)\nfinally: time.sleep(600)', { timeout: 2, force: 'success' }),
      { wait: 1 },
    ]);
    expect(result.notes).toEqual([
      expect.stringMatching('after its halt, .* did not answer within 1 s, and was killed'),
    ]);
    await expectNothingLeft(result);
  });

  test.each([
    [
      'an exception',
      unruly('threading.Thread(target=time.sleep, args=[600]).start(); 1 / 0'),
      /ended with code 1. Its standard error ends: .*ZeroDivisionError: division by zero$/s,
    ],
    ['a crash', unruly('print("last words"); os.kill(os.getpid(), 9)'), /was ended by SIGKILL.*last words$/s],
    ['a hang', { hasty: 'time.sleep(600)' }, /did not answer within 3 s, and was killed/],
    ['a malformed line', unruly('print("why"); marsupial._output.write(b"oops\\n")'), /malformed line, "oops".*why$/s],
    ['a reply that does nothing', unruly('marsupial._send({})'), /one of "wait", "done" and "fail"/],
    ['a misspelt key', unruly('marsupial._send({"comands": {}, "done": {}})'), /Did you mean "commands"/],
    ['an undeclared command', unruly('task.command("lamp", True)'), /commanded "lamp", which is not in its drives/],
    ['a misspelt speed', unruly('task.command("base", {"foward": 1})'), /no "foward". Did you mean "forward"/],
    ['a failure', unruly('raise marsupial.Failure("no way")'), /unruly: no way$/],
  ])('fails at %s, leaves nothing behind, and replays', async (_, tree, reason) => {
    const record = join(folderWith(), 'run.mcap');
    const result = await runTree(tree, { record });
    expect(result).toMatchObject({ status: 'failure', reason: expect.stringMatching(reason) });
    await expectNothingLeft(result);
    expect(await replayRecording(record)).toMatchObject({ identical: true });
  });

  test.each([
    ['is killed by a halt', 'unruly', 'now', { status: 'success' }],
    ['is killed after a second if it has commanded', 'usual', 'never', { reason: expect.stringMatching('within 1 s') }],
  ])('on a rig, holds up nothing while it hangs, and %s', async (_, skill, awaited, ending) => {
    const commands = [];
    const base = defineDriver({
      name: 'base',
      summary: '',
      devices: () => ({ base: { kind: 'base', actuator: true }, odometry: { kind: 'input' } }),
      open(_, outlet) {
        outlet.recover();
        return {
          actuators: { base: { command: (twist) => commands.push(twist), stop: () => commands.push('stop') } },
          close() {},
        };
      },
    });
    const hang = { skill, with: { deed: 'print("hanging"); time.sleep(600)', after: 0 } };
    const folder = folderWith({ 'skills.py': SKILLS });
    const data = { version: 1, use: 'skills.py', do: { race: [hang, [{ receive: awaited }, { wait: 0.05 }]] } };
    const rig = { version: 1, use: [base], drivers: { base: {} }, stopKey: false };
    const record = join(folder, 'run.mcap');
    const mission = await loadMission(data, { folder, rig });
    const result = await finish(mission, { record }, (run) =>
      until(() => printed.includes('hanging')).then(() => run.send('robot', 'now')),
    );
    expect(result).toMatchObject(ending);
    expect(commands).toEqual([{ forward: 0.1, sideways: 0, turn: 0 }, 'stop']);
    await expectNothingLeft(result);
    expect(await replayRecording(record, { mission })).toMatchObject({ identical: true });
  });

  test('does not outlive a run that is killed outright, even if it hangs', async () => {
    const deed = 'print("pids", os.getpid(), child.pid, "."); time.sleep(600)';
    const folder = folderWith({ 'mission.yaml': textOf(unruly(deed)), 'skills.py': SKILLS });
    const { child, output } = launch(process.execPath, [...commandLine, 'run', 'mission.yaml'], folder);
    const [, ...processes] = await until(() => /pids (\d+) (\d+) \./.exec(output.stderr)).finally(() =>
      child.kill('SIGKILL'),
    );
    await until(() => !processes.some(isRunning));
  });

  test('is sent infinities, and pictures as pixels or as JPEG', () => {
    const camera = { width: 8, height: 8, time: 1, pixel: (u) => (u === 1 ? 0x102030 : 0xff0000) };
    const sent = (format) => JSON.parse(wakeLine(2, { camera, laser: [Infinity, -Infinity, null, '1e999'] }, format));
    expect(sent('rgb').samples).toEqual({ laser: [Infinity, -Infinity, null, '1e999'] });
    expect([...Buffer.from(sent('rgb').frames.camera.rgb, 'base64').subarray(0, 6)]).toEqual([255, 0, 0, 16, 32, 48]);
    const colour = frameFromJpeg(Buffer.from(sent('jpeg').frames.camera.jpeg, 'base64'), 1).pixel(6, 6);
    expect([colour >> 21, (colour >> 13) & 7, (colour >> 5) & 7]).toEqual([7, 0, 0]);
  });

  test('any program can speak the protocol, and gets its arguments as they are written', async () => {
    const program = `import json, sys
print(json.dumps({"marsupial": 1, "skills": [{"name": "tell"}]}), flush=True)
for line in sys.stdin: print(json.dumps({"logs": sys.argv[1:], "done": {}}), flush=True)`;
    const words = ['$HOME; echo `id`', '*', 'é "x"'];
    const text = `version: 1\nuse: { command: ${JSON.stringify(['python3', 'tell.py', ...words])} }\ndo: tell`;
    expect((await finish(await missionOf(text, { 'tell.py': program }))).notes).toEqual(words);
  });

  test.each([
    ['skills.py', 'import marsupial\ndef (', /Its standard error ends:.*line 2.*SyntaxError/s],
    ['skills.py', 'import marsupial', /declared nothing. End a Python file with marsupial.serve\(\)/],
    ['skills.py', 'print(\'{"marsupial": 2}\')', /speaks version 2, and this release speaks 1/],
    [
      'skills.py',
      SKILLS.replace('"spot"', '"sopt"'),
      /measure's "to" has the unknown type "sopt". Did you mean "spot"/,
    ],
    ['{ command: [./none] }', '', /cannot be run, since ".\/none" gives ENOENT/],
    ['{ command: ./skills.py --fast }', '', /Bad "command". Expected a list/],
  ])('check says why %s cannot be used (%#)', async (entry, text, problem) => {
    const problems = await problemsOf(`version: 1\nuse: ${entry}\ndo: { wait: 1 }`, { 'skills.py': text });
    expect(problems).toEqual([expect.stringMatching(problem)]);
    expect(problems[0]).toMatch(/^mission.yaml:2:/);
  });
});

test('a skill in Python keeps its progress across a restart', async () => {
  const program = `import marsupial
@marsupial.skill(drives=["lamp"], repeatable=True)
def count(task):
    for step in range(task.resumed["progress"] if task.resumed else 0, 3):
        task.keep(step)
        task.log(step)
        task.sleep(1)
marsupial.serve()
`;
  const mission = await missionOf(`${IN_THE_YARD}use: count.py\ndo: { race: [count, [wait: 1.5 s, wait]] }`, {
    'count.py': program,
  });
  expect(await crashAt(1.5, mission)).toMatchObject({ status: 'success', notes: ['1.5 1', '2.5 2'] });
});

test('a skill starts only once the one in Python that it replaces has run its clean-up, and that replays', async () => {
  const program = `import marsupial, time
@marsupial.skill(inputs={"tag": "text"})
def job(task):
    print("start", task.inputs["tag"], file=open("order", "a"), flush=True)
    try:
        task.sleep(1)
    finally:
        time.sleep(0.2)
        print("stop", task.inputs["tag"], file=open("order", "a"), flush=True)
marsupial.serve()
`;
  const steps = '{ fallback: [{ job: first, timeout: 0.5 s }, job: second] }';
  const folder = folderWith({ 'job.py': program, 'm.yaml': `version: 1\nuse: job.py\ndo: ${steps}` });
  const record = join(folder, 'run.mcap');
  await finish(await loadMission(join(folder, 'm.yaml')), { record });
  expect(readFileSync(join(folder, 'order'), 'utf8')).toBe('start first\nstop first\nstart second\nstop second\n');
  expect(await replayRecording(record)).toMatchObject({ identical: true, complete: true });
});
