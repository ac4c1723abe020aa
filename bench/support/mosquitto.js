// A Mosquitto of a benchmark's own, on a free loopback port. Needs Debian's mosquitto.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Gives its address. It lasts as long as this process, as does the state folder that it gives the teams. */
export async function startMosquitto() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const folder = mkdtempSync(join(tmpdir(), 'marsupial-bench-'));
  process.env.XDG_STATE_HOME = folder;
  writeFileSync(join(folder, 'conf'), `set_tcp_nodelay true\nlistener ${port} 127.0.0.1\nallow_anonymous true\n`);
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  const mosquitto = spawn('mosquitto', ['-c', join(folder, 'conf')], { env, stdio: ['ignore', 'ignore', 'pipe'] });
  process.on('exit', () => mosquitto.kill() && rmSync(folder, { recursive: true }));
  await new Promise((resolve) => mosquitto.stderr.on('data', (text) => text.includes(' running') && resolve()));
  return `mqtt://127.0.0.1:${port}`;
}
