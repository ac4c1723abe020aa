import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { connectAsync } from 'mqtt';
import { findProgram } from './programs.ts';
import { commandLine, folderWith } from './project.ts';
import { until as untilWithin } from './pty.ts';

/** Milliseconds for a whole test. Only a test that is failing comes near it. */
export const PATIENCE = 300_000;
export const until = (isTrue, what = String(isTrue)) => untilWithin(isTrue, what, 200);

const cleanUps = [];
afterAll(() => Promise.all(cleanUps.map((cleanUp) => cleanUp())));

/** What brokers and robots keep between starts stays out of the user's own folder. */
process.env.XDG_STATE_HOME = folderWith();

/** The environment of a process on a computer of its own. */
export const computer = () => ({ XDG_STATE_HOME: folderWith() });

/** A program under way. `output` is all that it has printed, and `ended` resolves to its exit code. */
function launch(program, args, env = {}) {
  const child = spawn(program, args, {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const ended = once(child, 'close').then(([code, signal]) => code ?? signal);
  const self = {
    stdout: '',
    output: '',
    ended,
    kill: (signal = 'SIGKILL') => (child.kill(signal) ? ended : undefined),
    signal: (signal) => child.kill(signal),
    async says(text) {
      let isOver = false;
      void ended.then(() => (isOver = true));
      await until(() => isOver || self.output.match(text), text);
      return self.output.match(text) ?? Promise.reject(new Error(`It ended without ${text}, after:\n${self.output}`));
    },
    /** With `--json`. */
    result: () =>
      ended.then((code) => ({ code, ...JSON.parse(self.stdout || JSON.stringify({ output: self.output })) })),
  };
  child.stdout.on('data', (text) => (self.stdout += text));
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (self.output += text));
  cleanUps.push(() => self.kill());
  return self;
}

/** Starts the built command. */
export const start = (args, env = {}) => launch(process.execPath, [...commandLine, ...args], env);

export const missionFile = (text) => join(folderWith({ 'team.yaml': `version: 1\n${text}` }), 'team.yaml');

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

/**
 * A broker of the test's own, on a free loopback port, which is not yet started.
 * `secure` gives it TLS and a password, and `acl` gives Mosquitto an access list.
 */
export async function brokerOf(kind, secure, acl) {
  const probe = createServer();
  const port = await listen(probe);
  await once(probe.close(), 'close');
  const env = computer();
  let running: ReturnType<typeof launch>;
  return {
    port,
    url: `${secure ? 'mqtts' : 'mqtt'}://127.0.0.1:${port}`,
    async start() {
      running = kind === 'mosquitto' ? mosquitto(port, secure, acl) : embedded(port, secure, env);
      await running.says(/ running|Broker: /);
      return this;
    },
    kill: () => running.kill(),
  };
}

export const startBroker = async (kind, secure, acl) => (await brokerOf(kind, secure, acl)).start();

function embedded(port, secure, env) {
  const tls = secure ? ['--cert', secure.cert, '--key', secure.key] : [];
  return start(['broker', '--port', String(port), ...tls], {
    ...env,
    MARSUPIAL_BROKER_PASSWORD: secure?.password ?? '',
  });
}

function mosquitto(port, secure, acl) {
  const folder = folderWith({ acl: acl ?? '' });
  const [config, passwords] = [join(folder, 'mosquitto.conf'), join(folder, 'passwords')];
  const lines = [`user ${userInfo().username}`, 'set_tcp_nodelay true', `listener ${port} 127.0.0.1`];
  if (secure) {
    execFileSync(findProgram('mosquitto_passwd'), ['-b', '-c', passwords, 'robot', secure.password]);
    lines.push(`certfile ${secure.cert}`, `keyfile ${secure.key}`, `password_file ${passwords}`);
  } else lines.push('allow_anonymous true');
  if (acl) lines.push(`acl_file ${join(folder, 'acl')}`);
  writeFileSync(config, `${lines.join('\n')}\n`);
  return launch(findProgram('mosquitto'), ['-c', config]);
}

/** A certificate for loopback that vouches for itself. */
export function certificate() {
  const folder = folderWith();
  const [cert, key] = [join(folder, 'cert.pem'), join(folder, 'key.pem')];
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=broker -addext';
  const args = [...request.split(' '), 'subjectAltName=IP:127.0.0.1', '-out', cert, '-keyout', key];
  execFileSync(findProgram('openssl'), args, { stdio: 'ignore' });
  return { cert, key };
}

/** A plain MQTT client that keeps all that passes. */
export async function onlooker({ url }) {
  const client = await connectAsync(url);
  const heard = [];
  client.on('error', () => undefined).on('message', (topic, payload) => heard.push({ topic, text: String(payload) }));
  await client.subscribeAsync('marsupial/#');
  cleanUps.push(() => client.endAsync(true));
  return Object.assign(client, { heard });
}

/** A way to a broker that can be cut without a word to either end, as a radio is. */
export async function cable({ port }) {
  const sockets = new Set();
  let isCut = false;
  const server = createServer((near) => {
    const far = connect(port, '127.0.0.1');
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from
        .on('data', (bytes) => to.write(bytes))
        .on('error', () => undefined)
        .on('close', () => to.destroy());
      if (isCut) from.pause();
    }
  });
  const url = `mqtt://127.0.0.1:${await listen(server)}`;
  const each = (method) => [...sockets].map((socket) => socket[method]());
  cleanUps.push(() => server.close() && each('destroy'));
  const set = (cut) => {
    isCut = cut;
    each(cut ? 'pause' : 'resume');
  };
  return { url, cut: () => set(true), mend: () => set(false) };
}
