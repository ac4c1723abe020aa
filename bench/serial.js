// The time from a sensor's byte to the motors' byte through a run on a rig, against a bare echo on the same
// pseudo-terminal. The two take turns, each in a process of its own. It needs socat.
import { fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const [ROUNDS, WARM_UP, SAMPLES, GAP_MS] = [3, 200, 700, 2];
const BAUD = 115_200;
const STOP = 0;

const HOSTS = {
  async echo(port) {
    const { SerialPort } = await import('serialport');
    const line = new SerialPort({ path: port, baudRate: BAUD });
    line.on('data', (bytes) => line.write(bytes));
  },

  /** Each byte is a sample. It passes the watch, the queue, a skill, its lease, the gate and the limits. */
  async run(port) {
    const { defineSerialDriver, defineSkill, loadMission, startMission } = await import('../dist/index.js');
    const { ignoreElements, tap } = await import('rxjs');
    const spec = { wheels: 'differential', track: 0.2, topSpeed: 1, lag: 0.1 };
    const driver = defineSerialDriver({
      name: 'bytes',
      summary: 'A byte of range in, and a byte of speed out.',
      baud: BAUD,
      silence: '1 min',
      startUp: '1 min',
      devices: () => ({ range: { kind: 'range' }, base: { kind: 'base', actuator: true, spec } }),
      talk: ({ line, publish }) => ({
        receive: (bytes) => publish('range', { value: bytes.at(-1) }),
        actuators: {
          base: {
            command: ({ forward }) => line.write(Uint8Array.of(Math.round(forward * 1000))),
            stop: () => line.writeNow(Uint8Array.of(STOP)),
          },
        },
      }),
    });
    const follow = defineSkill({
      name: 'follow',
      summary: 'Drives at a speed in proportion to the range.',
      reads: ['range'],
      drives: ['base'],
      run: ({ range, base }) =>
        range.samples$.pipe(
          tap(({ value }) => base.drive({ forward: value / 1000 })),
          ignoreElements(),
        ),
    });
    const limits = { speed: '0.5 m/s', acceleration: '1000 m/s^2' };
    const rig = { version: 1, use: driver, drivers: { bytes: { port } }, limits, staleAfter: { range: '1 min' } };
    startMission(await loadMission({ version: 1, use: follow, do: 'follow' }, { rig }));
  },
};

/** Milliseconds for each round trip, while `host` has the port. */
async function measure(host, port, wire) {
  const child = fork(new URL(import.meta.url), [host, port], { stdio: ['ignore', 'inherit', 'inherit', 'ipc'] });
  const trip = async (byte, patience) => {
    const signal = AbortSignal.timeout(patience);
    const began = performance.now();
    wire.stdin.write(Uint8Array.of(byte));
    while (!(await once(wire.stdout, 'data', { signal }))[0].includes(byte));
    return performance.now() - began;
  };
  try {
    for (let tries = 1; !(await trip(1, 200).catch(() => false)); tries++)
      if (tries > 300) throw new Error(`The ${host} does not answer.`);
    const times = [];
    for (let count = 0; count < WARM_UP + SAMPLES; count++) {
      await sleep(GAP_MS);
      times.push(await trip(100 + (count % 2), 10_000));
    }
    return times.slice(WARM_UP);
  } finally {
    if (child.kill('SIGKILL')) await once(child, 'exit');
  }
}

async function compare() {
  const folder = mkdtempSync(join(tmpdir(), 'marsupial-bench-'));
  const port = join(folder, 'tty');
  const wire = spawn('socat', ['STDIO', `PTY,link=${port},rawer`], { stdio: ['pipe', 'pipe', 'inherit'] });
  const times = { echo: [], run: [] };
  try {
    while (!existsSync(port)) await sleep(10);
    for (let round = 0; round < ROUNDS; round++)
      for (const host of Object.keys(times)) times[host].push(...(await measure(host, port, wire)));
  } finally {
    wire.kill();
    rmSync(folder, { recursive: true, force: true });
  }
  const at = (host, share) => times[host].sort((a, b) => a - b)[Math.floor(share * times[host].length)];
  const row = (name, of) =>
    console.log(`${name.padEnd(12)}median ${of(0.5).toFixed(3)} ms, 99th ${of(0.99).toFixed(3)} ms`);
  row('bare echo', (share) => at('echo', share));
  row('a run', (share) => at('run', share));
  row('difference', (share) => at('run', share) - at('echo', share));
  console.log(`${ROUNDS * SAMPLES} round trips each. The target is a difference of at most 1 ms at the median.`);
}

const [host, port] = process.argv.slice(2);
await (host ? HOSTS[host](port) : compare());
