// The bytes of BehaviorTree.CPP's Groot2Publisher and FileLogger2. Integers are little-endian.

export type NodeStatus = 'idle' | 'running' | 'success' | 'failure';

const STATUSES: readonly NodeStatus[] = ['idle', 'running', 'success', 'failure'];
/** A status reply adds this to the last status of a node that is idle again. */
const IDLE_AFTER = 10;
const PROTOCOL = 2;
const [HEADER_BYTES, UUID_BYTES, RECORD_BYTES] = [6, 16, 9];

/** The publisher keeps this many transitions between two requests, and silently drops the older ones. */
export const MOST_TRANSITIONS = 1000;

export const REQUESTS = {
  tree: 'T',
  statuses: 'S',
  blackboards: 'B',
  hooks: 'D',
  insertHook: 'I',
  unlock: 'U',
  removeHook: 'R',
  removeAllHooks: 'A',
  record: 'r',
  transitions: 't',
} as const;

export interface Transition {
  /** Since the recording began. */
  readonly microseconds: number;
  readonly uid: number;
  readonly status: NodeStatus;
}

const viewOf = ({ buffer, byteOffset, byteLength }: Uint8Array): DataView =>
  new DataView(buffer, byteOffset, byteLength);
const textOf = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

export function requestHeader(type: keyof typeof REQUESTS, id: number): Uint8Array {
  const header = Uint8Array.of(PROTOCOL, REQUESTS[type].charCodeAt(0), 0, 0, 0, 0);
  viewOf(header).setUint32(2, id, true);
  return header;
}

/** `publisher` differs for each start of the program and each tree that it loads, but older releases always give the same. */
type Reply = { readonly publisher: string; readonly body: Uint8Array } | { readonly error: string };

export function readReply([header = new Uint8Array(), body = new Uint8Array()]: readonly Uint8Array[]): Reply {
  if (header.length === HEADER_BYTES + UUID_BYTES) return { publisher: header.subarray(HEADER_BYTES).join(), body };
  return { error: textOf(header) === 'error' ? textOf(body) : 'Its reply is not in the protocol of version 4.' };
}

/** By uid. `last` is what an idle node was before. */
export function readStatuses(body: Uint8Array): Map<number, { status: NodeStatus; last: NodeStatus }> {
  const view = viewOf(body);
  return new Map(
    Array.from({ length: Math.floor(body.length / 3) }, (_, index) => {
      const code = view.getUint8(3 * index + 2);
      const [status = 'idle', last = 'idle'] = [STATUSES[code], STATUSES[code % IDLE_AFTER]];
      return [view.getUint16(3 * index, true), { status, last }];
    }),
  );
}

/** A record that is cut short is left out. */
export function* readTransitions(body: Uint8Array): Generator<Transition> {
  const view = viewOf(body);
  for (let at = 0; at + RECORD_BYTES <= body.length; at += RECORD_BYTES) {
    const microseconds = view.getUint32(at, true) + view.getUint16(at + 4, true) * 2 ** 32;
    yield { microseconds, uid: view.getUint16(at + 6, true), status: STATUSES[view.getUint8(at + 8)] ?? 'idle' };
  }
}

/** A hook that holds the tree before its node's tick. A publisher before 4.10 aborts if a key is missing. */
export const blockingHook = (uid: number): string =>
  JSON.stringify({ uid, enabled: true, mode: 0, once: false, desired_status: 'SKIPPED', position: 0 });

/** The uids of the nodes at which a hook will hold the tree. */
export function readBlockingHooks(body: Uint8Array): Set<number> {
  const hooks: { uid: number; enabled: boolean; mode: number }[] = JSON.parse(textOf(body));
  return new Set(hooks.flatMap(({ uid, enabled, mode }) => (enabled && mode === 0 ? uid : [])));
}

/** The uid of the node whose hook has been reached, from the frames that are published for it. */
export const readHit = ([, uid = new Uint8Array()]: readonly Uint8Array[]): number => Number(textOf(uid));

const MAGIC = 'BTCPP4-FileLogger2';
const [LOG_VERSION, XML_START, START_TIME_BYTES] = [1, MAGIC.length + 5, 8];

interface Btlog {
  readonly xml: string;
  /** When it began, in microseconds since 1970. */
  readonly start: number;
  readonly transitions: Iterable<Transition>;
}

/** Gives the cause and the fix, if it is no such log. */
export function readBtlog(bytes: Uint8Array): Btlog | string {
  if (bytes.length === 0) return 'it is empty. Copy or record it again';
  if (textOf(bytes.subarray(0, MAGIC.length)) !== MAGIC)
    return "it is not a log of BehaviorTree.CPP 4's FileLogger2. Record it with that logger";
  const view = viewOf(bytes);
  const xmlEnd =
    bytes.length < XML_START ? Number.POSITIVE_INFINITY : XML_START + view.getUint32(MAGIC.length + 1, true);
  if (bytes.length < xmlEnd + START_TIME_BYTES) return 'it ends before its first transition. Copy or record it again';
  if (bytes[MAGIC.length] !== LOG_VERSION)
    return `it has version ${bytes[MAGIC.length]}, and only ${LOG_VERSION} is known`;
  return {
    xml: textOf(bytes.subarray(XML_START, xmlEnd)),
    start: Number(view.getBigInt64(xmlEnd, true)),
    transitions: { [Symbol.iterator]: () => readTransitions(bytes.subarray(xmlEnd + START_TIME_BYTES)) },
  };
}
