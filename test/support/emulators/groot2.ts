import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { encode } from '@msgpack/msgpack';
import { Publisher, Reply } from 'zeromq';

const CODES = { IDLE: 0, RUNNING: 1, SUCCESS: 2, FAILURE: 3 };
/** Milliseconds of silence after which every hook is disabled, until the next request. */
const HEARTBEAT = 5000;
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
 * An emulated program of BehaviorTree.CPP with a Groot2Publisher. Its tree is a sequence (uid 1) of `check` (2), which
 * succeeds at once, `drive` (3), which takes three ticks, and any `subtrees` (4, 6, …) of one instant leaf each. It ticks
 * only when it is told to. As `release` 4.6 it always has the same UUID, and as 4.2 it does not record either.
 */
export async function emulateGroot2(port, { id = 'Patrol', subtrees = 0, release = '4.10' } = {}) {
  const calls = Array.from({ length: subtrees }, (_, index) => 4 + 2 * index);
  const xml = `<root BTCPP_format="4"><BehaviorTree ID="${id}" _fullpath=""><Sequence name="round" _uid="1">
    <Check name="check" _uid="2"/><Drive name="drive" _uid="3" goal="{goal}"/>
    ${calls.map((uid) => `<SubTree ID="Look" _fullpath="Look::${uid}" _uid="${uid}"/>`).join('')}</Sequence></BehaviorTree>
    ${calls.map((uid) => `<BehaviorTree ID="Look" _fullpath="Look::${uid}"><Snap _uid="${uid + 1}"/></BehaviorTree>`).join('')}</root>`;
  const [replies, hits] = [new Reply({ linger: 0 }), new Publisher({ linger: 0 })];
  const uuid = release === '4.10' ? randomBytes(16) : Buffer.alloc(16, 7);
  await Promise.all([replies.bind(`tcp://127.0.0.1:${port}`), hits.bind(`tcp://127.0.0.1:${port + 1}`)]);
  const shown = new Map(Array.from({ length: 3 + 2 * subtrees }, (_, index) => [index + 1, 0]));
  const hooks = new Map();
  const requests = [];
  const blackboard = { rounds: 0 };
  let [records, recordingSince, driven, heardAt] = [[], undefined, 0, Date.now()];

  const statusOf = (uid) => Object.keys(CODES)[shown.get(uid)] ?? 'IDLE';
  function set(uid, status) {
    if (status === statusOf(uid)) return status;
    shown.set(uid, status === 'IDLE' ? 10 + shown.get(uid) : CODES[status]);
    const record = Buffer.alloc(9);
    record.writeUIntLE(Math.round((performance.now() - (recordingSince ?? 0)) * 1000), 0, 6);
    record.writeUInt16LE(uid, 6);
    record[8] = CODES[status];
    if (recordingSince !== undefined) records.push(record);
    return status;
  }

  const isEnabled = (hook) => hook?.enabled && !hits.closed && Date.now() - heardAt < HEARTBEAT;
  async function resultOfHook(uid) {
    const hook = hooks.get(uid);
    if (!isEnabled(hook)) return undefined;
    await hits.send([Buffer.of(2, 0x4e, ...randomBytes(4)), String(uid)]);
    // An unlock that came early is remembered.
    while (hook.mode === 0 && !hook.isUnlocked && isEnabled(hook)) await sleep(1);
    hook.isUnlocked = false;
    if (!isEnabled(hook)) return undefined;
    if (hook.once) hooks.delete(uid);
    return hook.desired_status === 'SKIPPED' ? undefined : hook.desired_status;
  }
  const visit = async (uid, run) => set(uid, (await resultOfHook(uid)) ?? (await run()));

  async function tick() {
    const status = await visit(1, async () => {
      set(1, 'RUNNING');
      if (statusOf(2) !== 'SUCCESS' && (await visit(2, () => 'SUCCESS')) === 'FAILURE') return 'FAILURE';
      const status = await visit(3, () => (++driven < 3 ? 'RUNNING' : 'SUCCESS'));
      if (status === 'SUCCESS') for (const uid of calls) await visit(uid, () => visit(uid + 1, () => 'SUCCESS'));
      return status;
    });
    if (status === 'RUNNING') return status;
    halt();
    blackboard.rounds += 1;
    return status;
  }

  function halt() {
    for (const uid of [...shown.keys()].reverse()) set(uid, 'IDLE');
    driven = 0;
  }

  function remove(hook) {
    hook.enabled = false;
    hooks.delete(hook.uid);
  }

  const hookOf = (body) => hooks.get(JSON.parse(body).uid) ?? Promise.reject('Node ID not found');
  const answers = {
    T: () => xml,
    S: () => Buffer.from([...shown].flatMap(([uid, code]) => [uid & 255, uid >> 8, code])),
    B: (names) => encode(names.split(';').includes(id) ? { [id]: blackboard } : null),
    I(body) {
      const hook = JSON.parse(body);
      if (HOOK_KEYS.some((key) => !(key in hook))) throw 'key not found';
      hooks.set(hook.uid, Object.assign(hooks.get(hook.uid) ?? {}, hook));
    },
    D: () => JSON.stringify([...hooks.values()], HOOK_KEYS),
    async U(body) {
      const { desired_status, remove_when_done: once } = JSON.parse(body);
      const hook = await hookOf(body);
      Object.assign(hook, { desired_status, once: hook.once || once, isUnlocked: true });
    },
    R: async (body) => remove(await hookOf(body)),
    A: () => hooks.forEach(remove),
    r() {
      if (release === '4.2') throw 'Request not recognized';
      [records, recordingSince] = [[], performance.now()];
      return String(Date.now() * 1000);
    },
    t: () => Buffer.concat(records.splice(0).slice(-1000)),
  };
  (async () => {
    for await (const [header, body] of replies) {
      heardAt = Date.now();
      requests.push(String.fromCharCode(header[1]));
      const frames = await (async () => answers[requests.at(-1)](String(body)))().then(
        (answer) => [Buffer.concat([header, uuid]), ...(answer === undefined ? [] : [answer])],
        (error) => ['error', String(error)],
      );
      if (!replies.closed) await replies.send(frames);
    }
  })();

  return {
    ...{ tick, halt, hooks, requests, blackboard, answers },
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
