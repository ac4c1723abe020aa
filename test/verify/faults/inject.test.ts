import { join } from 'node:path';
import { Recorder } from '../../../runtime/recorder.ts';
import { Run } from '../../../runtime/run.ts';
import { injectFaults } from '../../../verify/faults/inject.ts';
import { replayRecording } from '../../../verify/index.ts';
import { runSaving } from '../../support/checkpoints.ts';
import { missionOf } from '../../support/missions.ts';
import { folderWith } from '../../support/project.ts';

const mission = await missionOf(
  `version: 1
world: room.yaml
robots:
  rover:
    model: cart.yaml
    do: [drive: 1 m, wait: 2 s]
  talker:
    do: { repeat: 60, sequence: [{ send: ping, to: rover }, { send: pong, to: rover }, wait: 0.1 s] }
`,
  {
    'room.yaml': `version: 1
link: { delay: 30 ms, jitter: 20 ms, loss: 10 % }
script: [{ at: 1.5 s, set: { robot: rover, input: button, to: true } }]`,
    'cart.yaml': `version: 1
name: cart
size: { length: 30 cm, width: 20 cm, height: 10 cm }
devices:
  base: { kind: base, track: 20 cm, topSpeed: 0.5 m/s, noise: 5 % }
  odometry: { kind: odometry }
  button: { kind: input }`,
  },
);

async function runWith(faults, seed = 1, options = {}) {
  const plan = mission.plan({ seed });
  const struck = [];
  const site = injectFaults(faults, plan, struck);
  const run = new Run(plan, { site, truthRate: 10, ...options });
  const events = [];
  run.events.subscribe((event) => events.push(event));
  const result = await run.done;
  const arrivals = events.filter(({ phase }) => phase === 'delivered').map(({ t, message }) => ({ t, ...message }));
  const samples = (name) => events.filter(({ sensor }) => sensor === name).map(({ t, value }) => ({ t, ...value }));
  const poseAt = (time) => events.findLast(({ type, t }) => type === 'truth' && t <= time).bodies[0];
  return { ...result, events, arrivals, samples, poseAt, struck: struck.map(({ text }) => text) };
}
const sound = await runWith([]);
const during = ({ t }) => t > 1 && t < 2;

test('a fault that never strikes leaves the run as it is without one', async () => {
  const run = new Run(mission.plan({ seed: 1 }), { truthRate: 10 });
  const events = [];
  run.events.subscribe((event) => events.push(event));
  await run.done;
  expect((await runWith(['kill rover.odometry at 1h..2h', 'blackout at 1h'])).events).toEqual(events);
});

test("a blackout loses just the messages of its time, and the link's own draws stay as they were", async () => {
  const { arrivals } = await runWith(['blackout at 1s for 1s']);
  expect(sound.arrivals.filter(during).length).toBeGreaterThan(10);
  expect(arrivals).toEqual(sound.arrivals.filter((arrival) => !during(arrival)));
});

test('a share of the named messages is lost', async () => {
  const count = ({ arrivals }, name) => arrivals.filter(({ event }) => event === name).length;
  const lossy = await runWith(['lose 50% of ping messages from talker', 'lose messages to talker']);
  expect(count(lossy, 'pong')).toBe(count(sound, 'pong'));
  expect(Math.abs(count(lossy, 'ping') / count(sound, 'ping') - 0.5)).toBeLessThan(0.2);
});

test('a frozen sensor repeats its last sample, and then goes on', async () => {
  const samples = (await runWith(['freeze rover.odometry at 1s for 1s'])).samples('odometry');
  const frozen = samples.filter(during);
  expect(frozen.length).toBe(sound.samples('odometry').filter(during).length);
  expect(new Set(frozen.map(({ x }) => x)).size).toBe(1);
  expect(samples.find(({ t }) => t > 2).x).toBeGreaterThan(frozen[0].x + 0.1);
});

test('a silenced sensor says nothing, and afterwards tells of a change that it has missed', async () => {
  const { samples } = await runWith(['silence rover.button at 1s for 1s']);
  expect(samples('button')).toEqual([
    { t: 0, value: false },
    { t: 2, value: true },
  ]);
});

test('a killed sensor fails the skill that drives by it, and the wheels stop', async () => {
  const { status, reason, seconds, events } = await runWith(['kill rover.odometry at 1s']);
  expect([status, seconds]).toEqual(['failure', 1]);
  expect(reason).toContain('odometry has failed');
  expect(events).toContainEqual(expect.objectContaining({ t: 1, type: 'stop', actuator: 'base' }));
});

test('slipping wheels move the robot less than its encoders count, and one side bends its way', async () => {
  const both = await runWith(['slip rover by 40%']);
  expect(both.samples('odometry').at(-1).x).toBeCloseTo(1, 1);
  expect(both.poseAt(99).x).toBeCloseTo(0.6, 1);
  const left = await runWith(['slip rover.left by 50% at 1s for 1s']);
  expect(left.poseAt(2).heading).toBeGreaterThan(0.2);
  expect(left.poseAt(99).heading).toBeCloseTo(left.poseAt(2).heading, 1);
});

test('a robot is moved and turned by as much as is said', async () => {
  const [moved, before] = [
    await runWith(['move rover by 70cm at 5.55s', 'turn rover by -90deg at 5.55s']),
    sound.poseAt(5.7),
  ];
  const after = moved.poseAt(5.7);
  expect(Math.hypot(after.x - before.x, after.y - before.y)).toBeCloseTo(0.7, 2);
  expect(after.heading - before.heading).toBeCloseTo(-Math.PI / 2, 2);
});

test('a restarted robot stands still while it is down, and then starts its tree afresh', async () => {
  const { status, events, poseAt } = await runWith(['restart rover at 2s for 3s']);
  const drives = events.filter(({ type, name }) => type === 'task' && name === 'drive');
  expect(drives.slice(0, 3).map(({ t, phase }) => [t, phase])).toEqual([
    [0, 'started'],
    [2, 'halted'],
    [5, 'started'],
  ]);
  expect([status, poseAt(99).x]).toEqual(['success', expect.closeTo(poseAt(4.9).x + 1, 1)]);
});

test("times are drawn from the seed, and one fault does not shift another's", async () => {
  const fault = 'blackout every 1s..2s for 0.1s..0.5s';
  const [first, second] = [await runWith([fault]), await runWith([fault], 2)];
  const joined = await runWith(['freeze rover.button at 0s..1s', fault]);
  expect(first.struck.length).toBeGreaterThan(2);
  expect(second.struck).not.toEqual(first.struck);
  expect(joined.struck.filter((text) => text.startsWith('blackout'))).toEqual(first.struck);
});

test('the faults that struck, given as they are told, repeat the run', async () => {
  const first = await runWith(['lose 20%..60% of messages every 1s..2s for 0.5s', 'move rover by 1cm..9cm at 1s..3s']);
  const again = await runWith(first.struck);
  expect([again.arrivals, again.poseAt(99)]).toEqual([first.arrivals, first.poseAt(99)]);
});

test('a run with faults and a set length replays from its recording', async () => {
  const path = join(folderWith(), 'faulty.mcap');
  const faults = ['restart rover at 1s for 1s', 'lose 50% of messages', 'kill rover.button at 2s for 1s'];
  const recorder = new Recorder({ to: path, onFailure: (message) => expect(message).toBeUndefined() });
  expect(await runWith(faults, 1, { recorder, lasting: 4 })).toMatchObject({ status: 'success', seconds: 4 });
  expect(await replayRecording(path)).toMatchObject({ identical: true, seconds: 4 });
});

test('letter case, spaces and units do not matter', async () => {
  expect((await runWith(['  FREEZE Rover.Button  At 1500 ms FOR 0,5 s'])).struck).toEqual([
    'freeze rover.button at 1.5s for 0.5s',
  ]);
});

test.each([
  ['freze rover.button', 'Did you mean "freeze"?'],
  ['reboot rover at 1s', 'Did you mean "restart"?'],
  ['', 'Choose from: lose, blackout'],
  ['kill rover.odometer', 'Did you mean "rover.odometry"?'],
  ['kill button', 'Did you mean "rover.button"?'],
  ['kill rover.base', 'There is no sensor "rover.base"'],
  ['kill at 3s', 'Say what to kill'],
  ['move talker by 1m at 1s', 'There is no simulated robot "talker"'],
  ['lose messages from takler', 'Did you mean "talker"?'],
  ['lose pnig messages', 'Did you mean "ping"?'],
  ['lose 30%', 'Say what share of which messages'],
  ['lose 30% messages', 'Say what share of which messages'],
  ['lose 130% of messages', 'more than 100%'],
  ['lose $loss of messages', 'Give it some with --sweep'],
  ['blackout at 1s fro 2s', '"fro" has no meaning here. Did you mean "for"?'],
  ['blackout at 1s to 2s', 'two dots'],
  ['blackout at 5', 'needs a unit'],
  ['blackout at 5m', 'is a length, not a duration'],
  ['blackout at 9s..1s', 'the lower one first'],
  ['blackout at 1s at 2s', 'twice'],
  ['blackout at -1s', 'must not be negative'],
  ['blackout every 2s', 'Say for how long'],
  ['restart rover every 0s', 'at least'],
  ['move rover by 1m', 'Say when'],
  ['move rover by 1m at 1s for 1s', '"move" takes no "for"'],
  ['slip rover', 'Say by how much'],
  ['x'.repeat(2000), 'at most 1000 characters'],
])('bad fault %# is refused with its cause', (fault, message) => {
  expect(() => injectFaults([fault], mission.plan())).toThrow(message);
});

test('a resumed run has no fault a second time, but takes up one that still lasts', async () => {
  const faults = [
    'turn rover by 10deg at 1s',
    'blackout at 0.5s for 1s',
    'blackout at 2s for 2s',
    'turn rover by 5deg at 5s',
  ];
  const setUp = ({ plan }) => ({ site: injectFaults(faults, plan) });
  const { saves } = await runSaving(mission, { setUp });
  const { text } = saves.find(({ seconds }) => seconds >= 3);
  const { notes, events } = await runSaving(mission, { setUp, from: text });
  expect(notes.flatMap((note) => note.split('fault: ').slice(1))).toEqual(faults.slice(2));
  expect(events.find(({ phase }) => phase === 'delivered').t).toBeCloseTo(4.1, 0);
});
