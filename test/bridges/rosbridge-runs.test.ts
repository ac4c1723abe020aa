// The built command before an emulated server. The runs keep real time, side by side.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { RosbridgeEmulator } from '../support/emulators/rosbridge.ts';
import { checkout, commandLine, folderWith, marsupialJson } from '../support/project.ts';
import { until } from '../support/pty.ts';
import { launch } from '../support/rigs.ts';

const LONGEST_MS = 180_000;
const PATIENT = 'frozenAfter: 20 s\n';
const shipped = (name) => readFileSync(join(checkout, 'missions', name), 'utf8');

const rigWith = (topics, rest = PATIENT) => `version: 1
params: { url: 'ws://127.0.0.1:1' }
drivers:
  rosbridge:
    url: $url
    silence: 60 s
    acceptWithin: 60 s
    topics: { base: { topic: /cmd_vel, type: Twist }, ${topics} }
    actions: { speak: { name: /speak, type: lab/action/Speak } }
${rest}`;

const SKILLS = `import { defineSkill } from ${JSON.stringify(join(checkout, 'dist/index.js'))};
const forever = () => new Promise(() => undefined);
export const rush = defineSkill({ name: 'rush', summary: 'Drives.', drives: ['base'],
  run: ({ base }) => (base.drive({ forward: 0.2 }), forever()) });
export const sweep = defineSkill({ name: 'sweep', summary: 'Sweeps.', drives: ['brush'],
  run: ({ brush }) => (brush.command({ data: true }), forever()) });
`;

async function running({ files, flags = [], ...options }, body) {
  const server = await RosbridgeEmulator.open(options);
  server.onGoal = (goal) => goal.accept();
  const folder = folderWith({ 'skills.mjs': SKILLS, ...files });
  const args = ['run', 'mission.yaml', '--rig', 'rig.yaml', '--set', `url=${server.url}`, '--json', ...flags];
  const { child, ended } = launch(process.execPath, [...commandLine, ...args], folder);
  const reach = async (isSo) => {
    await until(() => isSo() || child.exitCode !== null, String(isSo), 120);
    if (!isSo()) throw new Error(`It has ended too soon: ${JSON.stringify(await ended)}`);
  };
  const result = async () => ({ ...JSON.parse((await ended).stdout), code: (await ended).code });
  try {
    await body({ server, child, folder, reach, result });
  } finally {
    child.kill('SIGKILL');
    // A second process that is cut off would try the port again, when it may be another test's.
    await until(() => !server.hasClients).finally(() => server.close());
  }
}

test.concurrent(
  'square closes within 5 cm on the shipped rig, and replays as identical',
  () => {
    // The shipped files, but for their patience with a machine that is loaded.
    const rig = shipped('rigs/rosbridge.yaml').replace('url: $url', '$&\n    silence: 20 s');
    const files = {
      'rig.yaml': `${rig}staleAfter: { odometry: 20 s }\n${PATIENT}`,
      'mission.yaml': shipped('square.yaml').replace(/- (drive|turn): (.*)/g, '- { $1: $2, with: { silence: 20 s } }'),
    };
    const flags = ['--set', 'side=40cm', '--record', 'run.mcap'];
    return running({ files, flags, twist: 'TwistStamped' }, async ({ server, folder, result }) => {
      expect(await result()).toMatchObject({ status: 'success' });
      await until(() => server.wheels.isAtRest);
      const { pose, travel } = server.wheels;
      expect(Math.hypot(pose.x, pose.y)).toBeLessThan(0.05);
      expect((travel[0] + travel[1]) / 2).toBeCloseTo(1.6, 1);
      expect(await marsupialJson(['replay', 'run.mcap'], folder)).toMatchObject({ identical: true });
    });
  },
  LONGEST_MS,
);

test.concurrent.each([
  ['SIGKILL', PATIENT, { isJazzy: false, hasRosapi: false, twist: 'TwistStamped' }],
  ['SIGSTOP', 'frozenAfter: 4 s\n', { isJazzy: true }],
])(
  'after %s the base, an output and a plain topic are stopped, and the goal is cancelled',
  (signal, patience, options) => {
    const topics = `pump: { topic: /pump, type: std_msgs/msg/Bool, safe: false },
      brush: { topic: /brush, type: std_msgs/msg/Bool, publish: true, onStop: { data: false } }`;
    const mission = `version: 1
use: skills.mjs
do: [set-output: true, parallel: [rush, sweep, ros-action]]`;
    const files = { 'rig.yaml': rigWith(topics, patience), 'mission.yaml': mission };
    return running({ files, ...options }, async ({ server, child, reach, result }) => {
      const areOn = () => [
        server.wheels.goals.some(Boolean),
        ...['/pump', '/brush'].map((topic) => server.published[topic]?.at(-1).data),
        server.goals[0]?.state === 'accepted',
      ];
      await reach(() => areOn().every(Boolean));
      child.kill(signal);
      await until(() => !areOn().some(Boolean), 'everything to stop');
      if (signal === 'SIGKILL') return;
      const before = server.published['/cmd_vel'].length;
      child.kill('SIGCONT');
      expect(await result()).toMatchObject({ code: 1 });
      expect(server.published['/cmd_vel'].slice(before).filter(({ linear }) => linear.x !== 0)).toEqual([]);
    });
  },
  LONGEST_MS,
);

test.concurrent(
  'a run whose stop does not arrive fails, and says so',
  () => {
    const files = { 'rig.yaml': rigWith(''), 'mission.yaml': 'version: 1\nuse: skills.mjs\ndo: rush' };
    return running({ files }, async ({ server, child, reach, result }) => {
      await reach(() => server.wheels.goals.some(Boolean));
      server.isMute = true;
      child.kill('SIGINT');
      expect(await result()).toMatchObject({ status: 'failure', reason: expect.stringMatching('not confirmed') });
      server.isMute = false;
    });
  },
  LONGEST_MS,
);

test.concurrent(
  'a battery that is published every 10 s neither stops the start nor goes stale',
  () => {
    const files = {
      'rig.yaml': rigWith('battery: { topic: /battery_state, type: BatteryState }'),
      'mission.yaml': 'version: 1\ndo: { wait-until: battery.level < 0.5 }',
    };
    return running({ files }, async ({ server, reach, result }) => {
      await reach(() => server.isSubscribed('/battery_state'));
      for (const percentage of [0.9, 0.4]) {
        await sleep(10_000);
        server.publish('/battery_state', { percentage });
      }
      expect(await result()).toMatchObject({ status: 'success' });
    });
  },
  LONGEST_MS,
);
