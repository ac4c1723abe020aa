import { spawn } from 'node:child_process';
import { appendFileSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const COMMAND = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const MISSION = fileURLToPath(new URL('ward-round.yaml', import.meta.url));
const KILLED = 'killed';

/** One start, always with the same command line. `killAfter` counts milliseconds from its first line of output. */
function start(folder, flags, killAfter) {
  const args = [COMMAND, 'run', MISSION, '--checkpoint', 'round.checkpoint', '--resume', ...flags];
  const child = spawn(process.execPath, args, { cwd: folder });
  let [output, began, timer] = ['', 0, undefined];
  child.stdout.once('data', () => {
    began = performance.now();
    if (killAfter !== undefined) timer = setTimeout(() => child.kill('SIGKILL'), killAfter);
  });
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  return new Promise((resolve) =>
    child.on('close', (code, signal) => {
      clearTimeout(timer);
      resolve({ code, output, wasKilled: signal === 'SIGKILL', milliseconds: performance.now() - began });
    }),
  );
}

/** Starts the mission again and again until it ends by itself. `nextKill` gives each start's moment, or none. */
async function runToItsEnd(flags, nextKill) {
  const folder = mkdtempSync(join(tmpdir(), 'marsupial-resume-'));
  const effects = join(folder, 'effects.log');
  try {
    for (;;) {
      const ended = await start(folder, flags, nextKill());
      if (!ended.wasKilled) return { ...ended, lines: readFileSync(effects, 'utf8').trimEnd().split('\n') };
      appendFileSync(effects, `${KILLED}\n`);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const countOf = (lines, line) => lines.filter((other) => other === line).length;

const robotOf = (line) => (line.startsWith('filed') ? 'desk' : 'nurse');

/** What is wrong with a run's effects, by those of an unbroken one. */
export function faultsIn(lines, unbroken) {
  const faults = [];
  for (const line of unbroken) {
    const [count, isOnce] = [countOf(lines, line), line.startsWith('once')];
    if (isOnce && count > 1) faults.push(`ran twice: ${line}`);
    if (count === 0 && !(isOnce && lines.includes(line.replace('once', 'doubt')))) faults.push(`never ran: ${line}`);
  }
  // Only a step that was under way at a kill may come again, and that is its robot's last before the kill.
  const [seen, last] = [new Set(), new Map()];
  let cutOff = new Set();
  for (const line of lines) {
    if (line === KILLED) cutOff = new Set(last.values());
    else if (seen.has(line) && !cutOff.delete(line)) faults.push(`repeated after it had finished: ${line}`);
    else if (!unbroken.includes(line) && !line.startsWith('doubt')) faults.push(`not in an unbroken run: ${line}`);
    if (line !== KILLED) last.set(robotOf(line), line);
    seen.add(line);
  }
  return faults;
}

/** Runs the mission as often as it takes to kill it `wanted` times, at moments that `random` draws. */
export async function killAndResume(wanted, random, flags = []) {
  const unbroken = await runToItsEnd(flags, () => undefined);
  if (unbroken.code !== 0) throw new Error(unbroken.output);
  const tally = { kills: 0, missions: 0, onceSteps: 0, cutOff: 0, restarted: 0, faults: [] };
  while (tally.kills < wanted) {
    let left = wanted - tally.kills;
    const nextKill = () => (left-- > 0 ? random.uniform(0, unbroken.milliseconds / 4) : undefined);
    const { code, output, lines } = await runToItsEnd(flags, nextKill);
    const distinct = [...new Set(lines)];
    tally.kills += countOf(lines, KILLED);
    tally.missions += 1;
    tally.onceSteps += unbroken.lines.filter((line) => line.startsWith('once')).length;
    tally.cutOff += distinct.filter((line) => line.startsWith('doubt')).length;
    tally.restarted += distinct.filter((line) => line !== KILLED && countOf(lines, line) > 1).length;
    tally.faults.push(...(code === 0 ? [] : [`exit code ${code}: ${output}`]), ...faultsIn(lines, unbroken.lines));
  }
  return tally;
}
