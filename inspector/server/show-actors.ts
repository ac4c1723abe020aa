import type { WebSocket } from 'ws';
import { z } from 'zod';
import {
  DESCRIPTION_VERSION,
  type MachineDescription,
  type RobotDescription,
} from '../../core/contracts/description.ts';
import type { Happening } from '../../core/kernel/event-log.ts';
import { isRecord } from '../../core/values/plain-data.ts';
import { nameOfState } from '../../machines/state-graph.ts';
import { causeOf } from '../../runtime/describe-machine.ts';
import { Feed } from './feed.ts';
import { type Definition, readDefinition } from './read-definition.ts';

/** The page shows this many machines. Past that, the oldest makes room, and a finished one first. */
const MOST_SHOWN = 24;
const MOST_REMEMBERED = 10_000;
/** Milliseconds. The page's clock goes on while an app is quiet. */
const CLOCK_PERIOD = 200;
/** The sender of an event that no actor sent. */
const OUTSIDE = 'outside';

const FAILED_AT_START = 'it or a child of it failed as it started';

const isChildsError = (type: string): boolean => type.startsWith('xstate.error.actor');

const sessionId = z.string();
const event = z.looseObject({ type: z.string() });
const snapshot = z.looseObject({ status: z.string().optional() });

/** The frames of Stately's inspection protocol. */
const frameSchema = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('@xstate.actor'),
    sessionId,
    name: z.string().optional(),
    definition: z.string().optional(),
    snapshot: snapshot.optional(),
  }),
  z.object({ type: z.literal('@xstate.event'), sessionId, sourceId: sessionId.optional(), event }),
  z.object({ type: z.literal('@xstate.snapshot'), sessionId, snapshot, event: event.optional() }),
]);

interface Actor {
  readonly name: string;
  readonly machine: MachineDescription | undefined;
  readonly caveat?: string | undefined;
  /** Why it fails, if a child's error that it has been sent turns out to end it. */
  blame?: string | undefined;
  /** What the feed has been told: the state, and each key of the context as JSON. */
  state?: string;
  readonly context: Map<string, string>;
  isOver?: boolean;
}

/** Shows other programs' XState actors: each machine as a robot, its context as a blackboard, its events as messages. */
export class ActorStage {
  readonly feed = new Feed({ source: 'actors', description: describe([]), isForeign: true });
  readonly #namesakes = new Map<string, number>();
  #shown: Actor[] = [];
  #began: number | undefined;

  /** Session ids are a program's own, so each connection has its own actors. What is not a frame is passed over. */
  welcome(socket: WebSocket): void {
    const actors = new Map<string, Actor>();
    socket.on('message', (data) => {
      try {
        this.#hear(frameSchema.parse(JSON.parse(String(data))), actors);
      } catch {
        // Later versions of the protocol may add frames.
      }
    });
    const clock = setInterval(() => actors.size > 0 && this.#add({ type: 'timer' }), CLOCK_PERIOD);
    socket.on('close', () => {
      clearInterval(clock);
      for (const actor of actors.values()) this.#end(actor, 'halted', 'its app has disconnected');
    });
  }

  #hear(frame: z.infer<typeof frameSchema>, actors: Map<string, Actor>): void {
    if (frame.type === '@xstate.actor' && !actors.has(frame.sessionId)) {
      actors.set(frame.sessionId, this.#enter(frame.name ?? frame.sessionId, readDefinition(frame.definition)));
      if (actors.size > MOST_REMEMBERED) actors.delete(actors.keys().next().value ?? '');
    }
    const actor = actors.get(frame.sessionId);
    if (!actor) return;
    if (frame.type !== '@xstate.event') {
      const cause = frame.type === '@xstate.snapshot' && frame.event?.type !== 'xstate.init' && frame.event?.type;
      // The snapshot in an actor's first frame is taken late, and an error in it may be a child's.
      const isFirst = frame.type === '@xstate.actor';
      if (frame.snapshot) this.#show(actor, frame.snapshot, cause ? causeOf(cause) : undefined, isFirst);
      if (cause && isChildsError(cause)) actor.blame = undefined;
    } else if (frame.event.type !== 'xstate.init') {
      const { type, ...data } = frame.event;
      const source = actors.get(frame.sourceId ?? '');
      const from = source?.name ?? OUTSIDE;
      // An actor that throws sends no snapshot. Only this event to its parent tells of it.
      if (source && isChildsError(type)) {
        this.#end(source, 'failure', source.blame ?? threw(data.error));
        actor.blame = `its child ${from} has failed, and it has no onError for that`;
      }
      this.#add({ type: 'message', phase: 'sent', message: { from, to: actor.name, event: causeOf(type), data } });
    }
  }

  #enter(given: string, definition: Definition | undefined): Actor {
    const { machine, caveat } = definition ?? {};
    // XState's names for actors that were given none: `x:3`, or `0.door.opening` for one that a state invokes.
    const plain = /^x:\d+$/.test(given) ? (machine?.name ?? 'actor') : given.replace(/^\d+\./, '');
    if (!machine) return { name: plain, machine, context: new Map() };
    const count = (this.#namesakes.get(plain) ?? 0) + 1;
    this.#namesakes.set(plain, count);
    const name = count === 1 ? plain : `${plain} #${count}`;
    const actor = { name, machine: { ...machine, name }, caveat, context: new Map() };
    const leaving = this.#shown.length < MOST_SHOWN ? undefined : (this.#shown.find((a) => a.isOver) ?? this.#shown[0]);
    this.#shown = [...this.#shown.filter((other) => other !== leaving), actor];
    const caveats = Object.fromEntries(this.#shown.map((shown) => [shown.name, shown.caveat]));
    this.feed.update({ description: describe(this.#shown), caveats });
    this.#addStatus(actor, 'running');
    return actor;
  }

  #show(
    actor: Actor,
    { value, context, status, error }: z.infer<typeof snapshot>,
    cause: string | undefined,
    isFirst: boolean,
  ): void {
    if (!actor.machine) return;
    const about = { robot: actor.name, path: actor.name };
    const state = value === undefined ? actor.state : nameOfState(value);
    if (state !== undefined && state !== actor.state)
      this.#add({ type: 'state', ...about, machine: actor.name, state, cause });
    actor.state = state;
    for (const [key, item] of Object.entries(isRecord(context) ? context : {})) {
      const text = JSON.stringify(item);
      if (actor.context.get(key) !== text) this.#add({ type: 'write', ...about, key, value: item });
      actor.context.set(key, text);
    }
    if (status === 'error') this.#end(actor, 'failure', isFirst ? FAILED_AT_START : (actor.blame ?? threw(error)));
    else if (status === 'done' || status === 'stopped') this.#end(actor, status === 'done' ? 'success' : 'halted');
  }

  #end(actor: Actor, status: 'success' | 'failure' | 'halted', reason?: string): void {
    if (actor.machine && !actor.isOver) this.#addStatus(actor, status, reason);
    actor.isOver = true;
  }

  #addStatus({ name }: Actor, status: 'running' | 'success' | 'failure' | 'halted', reason?: string): void {
    this.#add({ type: 'node', robot: name, tree: '', id: 1, path: name, name, isLeaf: true, status, reason });
  }

  /** Frames are stamped late, and by another clock, so they are timed as they arrive. */
  #add(happening: Happening): void {
    this.#began ??= performance.now();
    this.feed.add({ t: (performance.now() - this.#began) / 1000, ...happening });
  }
}

/** An `Error` has no fields that JSON keeps. */
function threw(error: unknown): string {
  const text = typeof error === 'string' ? error : (Object(error).message ?? JSON.stringify(error ?? {}));
  return text === '{}' ? 'it threw an error, whose message the app has not sent' : `it threw: ${text}`;
}

function describe(actors: readonly Actor[]): Feed['status']['description'] {
  const robots = actors.map(({ name }): RobotDescription => {
    const leaf = { id: 1, path: name, type: name, kind: 'leaf', ports: {}, task: { kind: 'machine', name } } as const;
    return { name, start: { x: 0, y: 0, heading: 0 }, tree: { name, nodes: [leaf] } };
  });
  const machines = actors.flatMap(({ machine }) => machine ?? []);
  return {
    version: DESCRIPTION_VERSION,
    name: 'XState actors',
    seed: 0,
    params: {},
    robots,
    machines,
    trees: [],
    places: {},
  };
}
