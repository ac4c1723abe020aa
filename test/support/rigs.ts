import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ArduinoBridgeEmulator, BRIDGE_STOP } from './emulators/arduino-bridge.ts';
import { CREATE2_STOP, Create2Emulator } from './emulators/create2.ts';
import { MarsupialBoardEmulator, stopsWheels } from './emulators/marsupial-board.ts';
import { checkout, commandLine, folderWith } from './project.ts';
import { until } from './pty.ts';

/** Nothing in it times out on a loaded machine. */
export const patientRig = (base) => `version: 1
params: { port: none }
startUp: 60 s
frozenAfter: 20 s
staleAfter: { odometry: 20 s }
drivers:
  ${base}: { port: $port, silence: 20 s }
`;
export const PATIENT_CREATE2 = patientRig('create2');

/** Each base's emulator, and whether its stop has come since it had `received` and `heard` so much. */
const BASES = {
  create2: [Create2Emulator, (robot, { received }) => robot.received.includes(CREATE2_STOP, received)],
  'arduino-bridge': [ArduinoBridgeEmulator, (robot, { received }) => robot.received.includes(BRIDGE_STOP, received)],
  'marsupial-board': [MarsupialBoardEmulator, (robot, { heard }) => robot.heard.slice(heard).some(stopsWheels)],
};

/** By their paths, so that Node loads a skill's file as it is. That spares each run a compiler. */
export const PACKAGE = JSON.stringify(join(checkout, 'dist/index.js'));
const RXJS = JSON.stringify(createRequire(import.meta.url).resolve('rxjs'));

/** Its skills drive on for ever and have no timeout. The right bumper sets off `deed`. */
export const skillsThat = (deed = '') => `import { defineSkill } from ${PACKAGE};
import { ignoreElements, tap } from ${RXJS};
export const rush = defineSkill({
  name: 'rush', summary: '', reads: ['odometry', 'switches'], drives: ['base'],
  run({ base, switches }) {
    base.drive({ forward: 9 });
    return switches.samples$.pipe(tap(({ bumperRight }) => { if (bumperRight) { ${deed} } }), ignoreElements());
  },
});`;

export const RUSH = 'version: 1\nuse: skills.mjs\nrobots: { anyone: { do: rush } }\n';

/** The words that run a folder's mission on its rig, before an emulator. */
export const runOn = ({ path }) => ['run', 'mission.yaml', '--rig', 'rig.yaml', '--set', `port=${path}`];

/** Starts a program, and gathers what it prints. */
export function launch(program, args, cwd) {
  const child = spawn(program, args, { cwd });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (bytes) => (output[name] += bytes));
  const ended = once(child, 'close').then(([code, signal]) => ({ code: code ?? signal, ...output }));
  return { child, output, ended };
}

/** Runs the built command, or what `start` gives, before an emulated base. `body` is called once its wheels turn, or it `isAtWork`. */
export async function whileDriving(options, body) {
  const { deed, base = 'create2', rig = patientRig(base), files = {}, flags = [], start, isAtWork } = options;
  const [Emulator, hasStopped] = BASES[base];
  const robot = await Emulator.open();
  const folder = folderWith({ 'mission.yaml': RUSH, 'skills.mjs': skillsThat(deed), 'rig.yaml': rig, ...files });
  const usual = [...commandLine, ...runOn(robot), '--json', ...flags];
  const [program, ...args] = start?.(robot.path, usual) ?? [process.execPath, ...usual];
  const run = launch(program, args, folder);
  try {
    const isDriving = () => robot.wheels.goals[0] > 0;
    const hasBegun = isAtWork ? () => isAtWork(robot) : isDriving;
    await until(() => hasBegun() || run.child.exitCode !== null, 'the wheels to turn', 90);
    if (!hasBegun()) throw new Error(`It ended without driving: ${JSON.stringify(await run.ended)}`);
    /** Does something, and waits for the stop bytes to follow it on the wire. */
    const stopsAfter = async (act) => {
      const since = { received: robot.received.length, heard: robot.heard.length };
      await act();
      await until(() => hasStopped(robot, since) && !isDriving(), 'the stop bytes');
    };
    const result = async () => JSON.parse((await run.ended).stdout);
    await body({ ...run, robot, folder, isDriving, stopsAfter, result });
  } finally {
    run.child.kill('SIGKILL');
    await robot.close();
  }
}
