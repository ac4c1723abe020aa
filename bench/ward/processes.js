// The ward in real time, with the world, the desk and each porter in a process of its own, on Mosquitto.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { COMMAND } from '../support/measure.js';
import { startMosquitto } from '../support/mosquitto.js';

const PORTERS = ['porter-1', 'porter-2', 'porter-3'];
/** Milliseconds for which a porter has carried its parcel when it is killed, and for which it then stays dead. */
const [CARRYING, DEAD] = [8000, 10_000];

/** Kills the first porter to take a parcel aboard, in mid-drive, and resumes it. Gives the referee's verdict. */
export async function runAsProcesses({ seed, jobs }) {
  const broker = await startMosquitto();
  const children = [];
  process.on('exit', () => children.map((child) => child.kill('SIGKILL')));

  function start(name, ...words) {
    const all = [COMMAND, ...words, 'ward', '--broker', broker, '--seed', seed, '--set', `jobs=${jobs}`];
    const child = spawn(process.execPath, all.map(String), { stdio: ['ignore', 'pipe', 'inherit'] });
    const output = [];
    child.stdout.setEncoding('utf8').on('data', (text) => output.push(text));
    children.push(child);
    const ended = once(child, 'close').then(([code]) => ({ name, code, text: output.join('') }));
    const loaded = new Promise((resolve) =>
      child.stdout.on('data', (text) => /set-latch .*to closed/.test(text) && resolve()),
    );
    return { name, child, ended, loaded, output };
  }
  const startRobot = (name) =>
    start(
      name,
      'run',
      '--as',
      name,
      '--checkpoint',
      join(process.env.XDG_STATE_HOME, `${name}.checkpoint`),
      '--resume',
    );

  const world = start('world', 'world', '--json');
  const robots = ['desk', ...PORTERS].map(startRobot);
  const victim = await Promise.race([
    ...robots.map((robot) => robot.loaded.then(() => robot)),
    world.ended.then(() => {}),
  ]);
  if (victim) {
    await sleep(CARRYING);
    victim.child.kill('SIGKILL');
    await sleep(DEAD);
    robots[robots.indexOf(victim)] = startRobot(victim.name);
  }
  const verdict = JSON.parse((await world.ended).text);
  if (verdict.status !== 'success') for (const { output } of robots) console.log(output.join(''));
  const ends = verdict.status === 'success' ? await Promise.all(robots.map(({ ended }) => ended)) : [];
  return { ...verdict, killed: victim?.name, exitCodes: ends.map(({ code }) => code) };
}
