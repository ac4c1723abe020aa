import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { ArduinoBridgeEmulator } from '../support/emulators/arduino-bridge.ts';
import { Create2Emulator } from '../support/emulators/create2.ts';
import { MarsupialBoardEmulator } from '../support/emulators/marsupial-board.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { commandLine, folderWith, marsupial } from '../support/project.ts';
import { until } from '../support/pty.ts';
import { launch, patientRig, runOn } from '../support/rigs.ts';

const EMULATORS = {
  create2: Create2Emulator,
  'arduino-bridge': ArduinoBridgeEmulator,
  'marsupial-board': MarsupialBoardEmulator,
};
const GOAL = 1.5;
const PATIENT = 'patience: 1 min, silence: 1 min';
const goTo = (x) => `go-to: { to: { x: ${x}, y: 0 }, ${PATIENT} }`;
const drive = (distance) => `drive: { distance: ${distance}, ${PATIENT} }`;
const MISSIONS = {
  'go-to': `services: [dead-reckoning]\ndo: [${goTo(0.7)}, wait: 1 s, ${goTo(GOAL)}]`,
  drive: `do: [${drive(0.7)}, wait: 1 s, { ${drive(GOAL - 0.7)}, retry: 3 }]`,
};
/** For the runs that are frozen on purpose. If the machine's load freezes one too, that is one more blow. */
const FROZEN_AFTER = 2;

const BLOWS = {
  kill: ({ child }) => child.kill('SIGKILL'),
  interrupt: ({ child }) => child.kill('SIGINT'),
  async freeze({ child }) {
    child.kill('SIGSTOP');
    await sleep(FROZEN_AFTER * 1000 + 500);
    child.kill('SIGCONT');
  },
  async 'freeze and kill'({ child }) {
    child.kill('SIGSTOP');
    await sleep(400);
    child.kill('SIGKILL');
  },
};

/**
 * Runs a mission on an emulated base, and strikes each start once the robot has passed `x`, or else at its next halt. It
 * plays the person too, who clears each stop and measures where a lost robot stands. Gives each start's ending.
 */
async function struck(base, mission, blows) {
  const robot = await EMULATORS[base].open();
  robot.longestStep = 0.02;
  const frozenAfter = blows.some(({ kind }) => kind === 'freeze') ? FROZEN_AFTER : 20;
  const rig = patientRig(base).replace('frozenAfter: 20 s', `frozenAfter: ${frozenAfter} s`);
  const folder = folderWith({ 'mission.yaml': `version: 1\n${mission}\n`, 'rig.yaml': rig });
  const usual = [...runOn(robot), '--json', '--checkpoint', 'saved', '--resume'];
  const [left, endings] = [[...blows], []];
  let at = [];
  try {
    for (;;) {
      const { x: from } = robot.pose;
      const run = launch(process.execPath, [...commandLine, ...usual, ...at], folder);
      await until(() => robot.wheels.goals[0] > 0 || run.child.exitCode !== null, 'the wheels to turn', 90);
      const blow = run.child.exitCode === null && left.shift();
      if (blow) {
        const isDue = () => (blow.x === null ? robot.wheels.isAtRest : robot.pose.x >= blow.x);
        await until(() => isDue() || run.child.exitCode !== null, 'the moment to strike', 90);
        await BLOWS[blow.kind](run);
      }
      const { stdout, stderr } = await run.ended;
      await until(() => robot.wheels.isAtRest, 'the wheels to stand');
      const { status = 'killed', reason = stderr } = stdout ? JSON.parse(stdout) : {};
      const { x, y, heading } = robot.pose;
      endings.push({ status, reason, miss: Math.hypot(x - GOAL, y), moved: Math.abs(x - from) });
      const isLost = reason.includes('does not know where it is');
      if (status === 'success' || (status === 'failure' && !isLost) || endings.length > 12) return endings;
      if (isLost || endings.at(-1).moved > 0)
        at = isLost ? ['--at', `${x.toFixed(4)},${y.toFixed(4)},${heading.toFixed(4)}`] : [];
      if (reason.includes('--clear')) await marsupial(['stop', '--clear', '--checkpoint', 'saved'], folder);
    }
  } finally {
    await robot.close();
  }
}

describeWithPrograms('socat')('a run on an emulated base', () => {
  const blow = fc.record({
    kind: fc.constantFrom(...Object.keys(BLOWS)),
    x: fc.option(
      fc.noBias(fc.nat(GOAL * 100)).map((cm) => cm / 100),
      { freq: 4 },
    ),
  });
  const trial = fc.tuple(
    fc.constantFrom(...Object.keys(EMULATORS)),
    fc.constantFrom('go-to', 'go-to', 'drive'),
    fc.tuple(blow, blow),
  );
  const trials = fc.sample(trial, {
    numRuns: Number(process.env.FC_RUNS ?? 4),
    seed: Number(process.env.FC_SEED ?? 15),
  });

  it.concurrent.each(trials)(
    'never reports success over 10 cm from its goal: %s, %s, %j',
    async (base, mission, blows) => {
      const endings = await struck(base, MISSIONS[mission], blows);
      const { status, reason, miss } = endings.at(-1);
      if (process.env.FC_RUNS) console.log(base, mission, endings.map((it) => it.status).join(), miss.toFixed(3));
      if (status === 'success') expect(miss).toBeLessThan(0.1);
      // Only a move that is measured from its start may be beyond help.
      else
        expect([mission, reason]).toEqual(['drive', expect.stringMatching(/cannot tell how far the robot has come/)]);
    },
  );

  it.concurrent('covers only what is left of a drive that was interrupted', async () => {
    const endings = await struck('create2', `do: { ${drive(GOAL)} }`, [{ kind: 'interrupt', x: 0.6 }]);
    expect(endings.map(({ status }) => status)).toEqual(['stopped', 'success']);
    expect(endings[1].miss).toBeLessThan(0.03);
  });

  it.concurrent('stands still after a kill in mid-move, until it is told where it is', async () => {
    const endings = await struck('create2', MISSIONS['go-to'], [{ kind: 'kill', x: 0.2 }]);
    expect(endings).toMatchObject([
      { status: 'killed' },
      { status: 'failure', moved: expect.closeTo(0, 2) },
      { status: 'success', miss: expect.closeTo(0, 1) },
    ]);
  });
});
