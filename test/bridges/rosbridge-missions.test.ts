import { join } from 'node:path';
import { loadMission } from '../../language/load-mission.ts';
import { startMission } from '../../runtime/start-mission.ts';
import { replayRecording } from '../../verify/replay.ts';
import { afterTest } from '../support/drivers.ts';
import { RosbridgeEmulator, STATUS } from '../support/emulators/rosbridge.ts';
import { folderWith } from '../support/project.ts';
import { until } from '../support/pty.ts';

const rigWith = (url, cancelWithin) => `version: 1
stopKey: false
frozenAfter: 20 s
places: { dock: { x: 1, y: 2, heading: 180 deg }, door: { x: 3, y: 0 } }
drivers:
  rosbridge:
    url: ${url}
    silence: 60 s
    acceptWithin: 60 s
    cancelWithin: ${cancelWithin}
    topics:
      base: { topic: /cmd_vel, type: Twist }
      lamp: { topic: /lamp, type: std_msgs/msg/Bool, publish: true }
      pump: { topic: /pump, type: std_msgs/msg/Bool, safe: false }
      door: { topic: /door, type: std_msgs/msg/Bool }
    actions:
      navigator: { name: /navigate_to_pose, type: nav2_msgs/action/NavigateToPose }
      spin: { name: /spin, type: nav2_msgs/action/Spin }
    services:
      motors: { name: /motors, timeout: 60 s }
`;

async function open(tree, cancelWithin = 30) {
  const server = await RosbridgeEmulator.open();
  afterTest(() => server.close());
  const folder = folderWith({
    'mission.yaml': `version: 1\ndo:\n${tree}`,
    'rig.yaml': rigWith(server.url, cancelWithin),
  });
  const mission = await loadMission(join(folder, 'mission.yaml'), { rig: join(folder, 'rig.yaml') });
  return { server, mission, record: join(folder, 'run.mcap') };
}

async function start(...given) {
  const { server, mission, record } = await open(...given);
  const run = startMission(mission, { record });
  afterTest(() => run.emergencyStop());
  const events = [];
  run.events.subscribe((event) => events.push(event));
  /** Its result, once it has been seen to replay. */
  const end = async () => {
    const result = await run.done;
    expect((await replayRecording(record)).firstDifference).toBeUndefined();
    return { ...result, notes: events.flatMap(({ type, text }) => (type === 'note' ? [text] : [])) };
  };
  return { server, run, events, end, goal: (index) => until(() => server.goals[index]) };
}

const PRE_EMPTED = (next) => `  - race: [navigate-to-pose: dock, receive: enough]\n  - ${next}\n`;
const SPIN = '{ skill: ros-motion, with: { action: spin, goal: { target_yaw: 1 } } }';

test('NavigateToPose is a leaf, with feedback and a result', async () => {
  const { events, end, goal } = await start(
    '  - { navigate-to-pose: dock, into: { result: result } }\n  - log: code $(result.error_code)',
  );
  const sent = (await goal(0)).accept();
  expect(sent).toMatchObject({ action: '/navigate_to_pose', type: 'nav2_msgs/action/NavigateToPose' });
  expect(sent.args.pose).toMatchObject({
    header: { frame_id: 'map' },
    pose: { position: { x: 1, y: 2 }, orientation: { z: 1 } },
  });
  sent.feedback({ distance_remaining: 2 });
  expect((await until(() => events.find(({ type }) => type === 'report'))).value).toEqual({ distance_remaining: 2 });
  sent.end(STATUS.succeeded, { error_code: 0 });
  expect(await end()).toMatchObject({ status: 'success', notes: ['code 0'] });
});

test('a condition can end a goal by its feedback', async () => {
  const near = `wait-until: navigator.status == 'running' and navigator.feedback.distance_remaining < 1 m`;
  const { server, end, goal } = await start(`  race: [navigate-to-pose: dock, ${near}]`);
  (await goal(0)).accept().feedback({ distance_remaining: 0.5 });
  expect(await end()).toMatchObject({ status: 'success' });
  expect(server.goals[0].state).toBe('ended');
});

test('it holds the lease of the base', async () => {
  await expect(open(`  parallel: [navigate-to-pose: dock, ${SPIN}]`)).rejects.toThrow('could both drive base');
});

test.each([
  ['aborted', (goal) => goal.accept().end(STATUS.aborted, { error_code: 208 }), /was aborted: .*208/],
  ['cancelled by another client', (goal) => goal.accept().cancel(), /was cancelled in ROS/],
  ['rejected', (goal) => goal.reject(), /Action goal was rejected/],
])('a goal that is %s fails the leaf', async (_, act, reason) => {
  const { end, goal } = await start('  navigate-to-pose: dock');
  act(await goal(0));
  expect(await end()).toMatchObject({ status: 'failure', reason: expect.stringMatching(reason) });
});

test.each(['navigate-to-pose: door', SPIN])(
  'a goal that is not yet accepted is cancelled before the goal of %s is sent',
  async (next) => {
    const { server, run, end, goal } = await start(PRE_EMPTED(next));
    const first = await goal(0);
    run.send('robot', 'enough');
    await until(() => server.ops('cancel_action_goal').length > 0);
    first.accept();
    (await goal(1)).accept().end(STATUS.succeeded);
    expect(await end()).toMatchObject({ status: 'success' });
    const story = server.heard.filter(({ op }) => ['send_action_goal', 'ended'].includes(op));
    expect(story.map(({ status = 'sent' }) => status)).toEqual(['sent', STATUS.canceled, 'sent', STATUS.succeeded]);
  },
);

test("a halted goal's late success is not taken for its successor's", async () => {
  const { server, run, end, goal } = await start(PRE_EMPTED('navigate-to-pose: door'));
  const first = await goal(0);
  run.send('robot', 'enough');
  await until(() => server.ops('cancel_action_goal').length > 0);
  first.end(STATUS.succeeded);
  const second = await goal(1);
  first.end(STATUS.succeeded);
  second.end(STATUS.aborted);
  expect((await end()).reason).toMatch('was aborted');
});

test('nothing else drives while a cancelled goal goes on', async () => {
  const { server, run, end, goal } = await start(PRE_EMPTED(SPIN), 0.1);
  const first = Object.assign((await goal(0)).accept(), { isStubborn: true });
  run.send('robot', 'enough');
  run.events.subscribe(({ type }) => type === 'end' && first.end(STATUS.canceled));
  expect((await end()).reason).toMatch('/navigate_to_pose has not ended a goal that was cancelled 0.1 s ago');
  expect(server.goals).toHaveLength(1);
});

test('a dropped connection fails the leaf, and its goal is cancelled before a retry sends another', async () => {
  const { server, events, end, goal } = await start('  retry: 1000\n  sequence: [wait: 20 ms, navigate-to-pose: dock]');
  const first = (await goal(0)).accept();
  server.onGoal = (second) => second.end(first.state === 'ended' ? STATUS.succeeded : STATUS.aborted);
  server.cut();
  expect(await end()).toMatchObject({ status: 'success' });
  expect(server.goals).toHaveLength(2);
  expect(events.find(({ phase }) => phase === 'failure').reason).toMatch(/connection to ws:.* has dropped/);
});

test('a pause cancels the goal and a resume sends it again, and an emergency stop cancels that', async () => {
  const { server, run, end, goal } = await start('  navigate-to-pose: dock');
  const first = (await goal(0)).accept();
  run.pause();
  await until(() => first.state === 'ended');
  run.resume();
  const second = (await goal(1)).accept();
  expect(second.args).toEqual(first.args);
  void run.emergencyStop();
  expect(await end()).toMatchObject({ status: 'stopped' });
  expect([second.state, server.published['/cmd_vel'].at(-1).linear.x]).toEqual(['ended', 0]);
});

test("an operator's hand cancels the goal, which is sent again once the mission has the base", async () => {
  const { run, end, goal } = await start('  navigate-to-pose: dock');
  const first = (await goal(0)).accept();
  run.command({ type: 'drive', robot: 'robot', forward: -0.5 });
  const second = await goal(1);
  expect([first.state, second.args]).toEqual(['ended', first.args]);
  second.accept().end(STATUS.succeeded);
  expect(await end()).toMatchObject({ status: 'success' });
});

test('plain topics are read by conditions and published, and a service gives its response or its refusal', async () => {
  const { server, end } = await start(`  - wait-until: door.data
  - ros-publish: { data: true }
    with: { topic: lamp }
  - { skill: ros-service, with: { request: { data: true } }, into: { response: response } }
  - log: $(response.message)
  - { skill: ros-service, with: { request: { data: false } } }`);
  server.services['/motors'] = ({ data }) => ({ success: data, message: data ? 'on' : 'still moving' });
  await until(() => server.isSubscribed('/door'));
  server.publish('/door', { data: true });
  expect(await end()).toMatchObject({ notes: ['on'], reason: expect.stringMatching('refused: still moving') });
  expect(server.published['/lamp']).toEqual([{ data: true }]);
});

test('an output goes safe when its branch is halted', async () => {
  const { server, run, end } = await start(
    '  - race: [sequence: [set-output: true, wait: 1 h], receive: enough]\n  - receive: done',
  );
  const isOn = () => server.published['/pump']?.at(-1).data;
  await until(isOn);
  run.send('robot', 'enough');
  await until(() => !isOn());
  run.send('robot', 'done');
  expect(await end()).toMatchObject({ status: 'success' });
});

test('a run does not start if the server cannot be reached', async () => {
  const { server, mission } = await open('  navigate-to-pose: dock');
  await server.close();
  expect((await startMission(mission).done).reason).toMatch(/did not start. ws:.* cannot be reached: .*ECONNREFUSED/);
});
