import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { CREATE2_STOP, Create2Emulator } from './emulators/create2.ts';
import { command, folderWith } from './project.ts';
import { until } from './pty.ts';

/** Nothing in it times out on a loaded machine. */
export const PATIENT_CREATE2 = `version: 1
params: { port: none }
staleAfter: { odometry: 20 s }
drivers:
  create2: { port: $port, silence: 20 s }
`;

/** Its skills drive on for ever and have no timeout. The right bumper sets off `deed`. */
export const skillsThat = (deed = '') => `import { defineSkill } from 'marsupial-robotics';
import { ignoreElements, tap } from 'rxjs';
export const rush = defineSkill({
  name: 'rush', summary: '', reads: ['odometry', 'switches'], drives: ['base'],
  run({ base, switches }) {
    base.drive({ forward: 9 });
    return switches.samples$.pipe(tap(({ bumperRight }) => { if (bumperRight) { ${deed} } }), ignoreElements());
  },
});`;

export const RUSH = 'version: 1\nuse: skills.js\nrobots: { anyone: { do: rush } }\n';

/** Starts a program, and gathers what it prints. */
export function launch(program, args, cwd) {
  const child = spawn(program, args, { cwd });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (bytes) => (output[name] += bytes));
  const ended = once(child, 'close').then(([code, signal]) => ({ code: code ?? signal, ...output }));
  return { child, output, ended };
}

/** Runs the built command, or what `start` gives, before an emulated Create 2. `body` is called once its wheels turn. */
export async function whileDriving({ deed, rig = PATIENT_CREATE2, files = {}, flags = [], start }, body) {
  const robot = await Create2Emulator.open();
  const folder = folderWith({ 'mission.yaml': RUSH, 'skills.js': skillsThat(deed), 'rig.yaml': rig, ...files });
  const usual = [
    command,
    'run',
    'mission.yaml',
    '--rig',
    'rig.yaml',
    '--set',
    `port=${robot.path}`,
    '--json',
    ...flags,
  ];
  const [program, ...args] = start?.(robot.path, usual) ?? [process.execPath, ...usual];
  const run = launch(program, args, folder);
  try {
    const isDriving = () => robot.wheels.goals[0] > 0;
    await until(() => isDriving() || run.child.exitCode !== null, 'the wheels to turn', 90);
    if (!isDriving()) throw new Error(`It ended without driving: ${JSON.stringify(await run.ended)}`);
    /** Does something, and waits for the stop bytes to follow it on the wire. */
    const stopsAfter = async (act) => {
      const from = robot.received.length;
      await act();
      await until(() => robot.received.includes(CREATE2_STOP, from) && !isDriving(), 'the stop bytes');
    };
    const result = async () => JSON.parse((await run.ended).stdout);
    await body({ ...run, robot, folder, isDriving, stopsAfter, result });
  } finally {
    run.child.kill('SIGKILL');
    await robot.close();
  }
}
