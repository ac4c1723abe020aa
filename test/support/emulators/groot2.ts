import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { encode } from '@msgpack/msgpack';
import { Publisher, Reply } from 'zeromq';

const CODES = { IDLE: 0, RUNNING: 1, SUCCESS: 2, FAILURE: 3 };
const HOOK_KEYS = ['enabled', 'uid', 'mode', 'once', 'desired_status', 'position'];

/** A free port of loopback whose neighbour above is free too. */
export async function twoFreePorts() {
  const servers = [createServer(), createServer()];
  await once(servers[0].listen(0, '127.0.0.1'), 'listening');
  const { port } = servers[0].address();
  const isFree = await once(servers[1].listen(port + 1, '127.0.0.1'), 'listening').catch(() => false);
  await Promise.all(servers.map((server) => new Promise((closed) => server.close(closed))));
  return isFree ? port : twoFreePorts();
}

/**
 * An emulated program of BehaviorTree.CPP 4.10 with a Groot2Publisher. Its tree is a sequence (uid 1) of `check` (2),
 * which succeeds at once, and `drive` (3), which takes three ticks. It ticks only when it is told to.
 */
export async function emulateGroot2(port, { id = 'Patrol' } = {}) {
  const xml = `<root BTCPP_format="4"><BehaviorTree ID="${id}" _fullpath=""><Sequence name="round" _uid="1">
    <Check name="check" _uid="2"/><Drive name="drive" _uid="3" goal="{goal}"/></Sequence></BehaviorTree></root>`;
  const [replies, hits, uuid] = [new Reply({ linger: 0 }), new Publisher({ linger: 0 }), randomBytes(16)];
  await Promise.all([replies.bind(`tcp://127.0.0.1:${port}`), hits.bind(`tcp://127.0.0.1:${port + 1}`)]);
  const shown = new Map([1, 2, 3].map((uid) => [uid, 0]));
  const hooks = new Map();
  const blackboard = { rounds: 0 };
  let [records, recordingSince, driven] = [[], undefined, 0];

  const statusOf = (uid) => Object.keys(CODES)[shown.get(uid)] ?? 'IDLE';
  function set(uid, status) {
    if (status === statusOf(uid)) return status;
    shown.set(uid, status === 'IDLE' ? 10 + shown.get(uid) : CODES[status]);
    const record = Buffer.alloc(9);
    record.writeUIntLE(Math.round((performance.now() - (recordingSince ?? 0)) * 1000), 0, 6);
    record.writeUInt16LE(uid, 6);
    record[8] = CODES[status];
    if (recordingSince !== undefined) records = [...records.slice(-999), record];
    return status;
  }

  async function visit(uid, run) {
    const hook = hooks.get(uid);
    if (hook && !hits.closed) {
      await hits.send([Buffer.of(2, 0x4e, ...randomBytes(4)), String(uid)]);
      // An unlock that came early is remembered.
      while (hook.mode === 0 && !hook.isUnlocked && hooks.get(uid) === hook && !replies.closed) await sleep(1);
      hook.isUnlocked = false;
      if (hook.once) hooks.delete(uid);
    }
    return set(uid, hook && hook.desired_status !== 'SKIPPED' ? hook.desired_status : await run());
  }

  async function tick() {
    const status = await visit(1, async () => {
      set(1, 'RUNNING');
      if (statusOf(2) !== 'SUCCESS' && (await visit(2, () => 'SUCCESS')) === 'FAILURE') return 'FAILURE';
      return visit(3, () => (++driven < 3 ? 'RUNNING' : 'SUCCESS'));
    });
    if (status === 'RUNNING') return status;
    for (const uid of [2, 3, 1]) set(uid, 'IDLE');
    [driven, blackboard.rounds] = [0, blackboard.rounds + 1];
    return status;
  }

  const hookOf = (body) => hooks.get(JSON.parse(body).uid) ?? Promise.reject('Node ID not found');
  const answers = {
    T: () => xml,
    S: () => Buffer.from([...shown].flatMap(([uid, code]) => [uid, 0, code])),
    B: (names) => encode(names.split(';').includes(id) ? { [id]: blackboard } : null),
    I(body) {
      const hook = JSON.parse(body);
      if (HOOK_KEYS.some((key) => !(key in hook))) throw 'key not found';
      hooks.set(hook.uid, hook);
    },
    async U(body) {
      const { desired_status, remove_when_done: once } = JSON.parse(body);
      Object.assign(await hookOf(body), { desired_status, once, isUnlocked: true });
    },
    R: async (body) => void hooks.delete((await hookOf(body)).uid),
    A: () => hooks.clear(),
    r() {
      [records, recordingSince] = [[], performance.now()];
      return String(Date.now() * 1000);
    },
    t: () => Buffer.concat(records.splice(0)),
  };
  (async () => {
    for await (const [header, body] of replies) {
      const frames = await (async () => answers[String.fromCharCode(header[1])](String(body)))().then(
        (answer) => [Buffer.concat([header, uuid]), ...(answer === undefined ? [] : [answer])],
        (error) => ['error', String(error)],
      );
      if (!replies.closed) await replies.send(frames);
    }
  })();

  return {
    ...{ tick, hooks },
    async round() {
      for (;;) {
        const status = await tick();
        if (status !== 'RUNNING') return status;
      }
    },
    async die() {
      if (replies.closed) return;
      const ends = [replies, hits].map(({ events }) => new Promise((ended) => events.on('end', ended)));
      for (const socket of [replies, hits]) socket.close();
      await Promise.all(ends);
    },
  };
}
