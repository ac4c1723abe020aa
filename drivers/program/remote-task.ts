import { Observable, type Subscriber, type Subscription } from 'rxjs';
import type { Answer, Call, CallRequest, Reply } from '../../core/contracts/program.ts';
import type { Tools } from '../../core/contracts/tools.ts';
import type { TaskScope } from '../../core/kernel/task.ts';
import { suggest } from '../../core/values/names.ts';
import { isRecord } from '../../core/values/plain-data.ts';
import { show } from '../../core/values/ports.ts';

const SEEDS = 2 ** 32;
const SPEEDS = ['forward', 'sideways', 'turn'];

/** A device as a skill is handed it. An actuator also has its one verb. */
interface Handle {
  readonly spec?: unknown;
  readonly samples$?: Observable<unknown>;
  readonly frames$?: Observable<unknown>;
}

interface Conversation {
  readonly scope: TaskScope;
  readonly request: Omit<CallRequest, 'seed' | 'specs' | 'resumed'>;
  readonly tools: Tools;
  readonly reads: ReadonlyMap<string, Handle>;
  readonly drives: ReadonlyMap<string, Handle>;
  /** A sensor gives its samples, and a skill its outputs. */
  readonly isSensor: boolean;
}

/** The work of a skill or a sensor that is in another program: it does what that says, and wakes it when it has asked. */
export const converse = (conversation: Conversation): Observable<unknown> =>
  new Observable((subscriber) => void new Delegate(conversation, subscriber));

/** No compiler has seen a program's commands, and a base would take a misspelt speed for zero. */
function checkTwist(twist: unknown): void {
  if (!isRecord(twist))
    throw new TypeError(`a command to base has the keys ${SPEEDS.join(', ')}, and is not ${show(twist)}`);
  for (const key in twist)
    if (!SPEEDS.includes(key)) throw new TypeError(`a command to base has no ${show(key)}. ${suggest(key, SPEEDS)}`);
}

class Delegate {
  readonly #conversation: Conversation;
  readonly #subscriber: Subscriber<unknown>;
  readonly #call: Call | undefined;
  /** Each sensor's newest sample, if the program has not had it. */
  readonly #unread = new Map<string, unknown>();
  #awaited: readonly string[] = [];
  #alarm: Subscription | undefined;

  constructor(conversation: Conversation, subscriber: Subscriber<unknown>) {
    const { scope, request, tools, reads, drives } = conversation;
    const { robot, handover, branch } = scope;
    this.#conversation = conversation;
    this.#subscriber = subscriber;
    for (const [name, { samples$, frames$ }] of reads) {
      const next = (sample: unknown): void => {
        this.#unread.set(name, sample);
        if (this.#awaited.includes(name)) this.#wake();
      };
      subscriber.add((frames$ ?? samples$)?.subscribe({ next, error: (error) => subscriber.error(error) }));
    }
    if (subscriber.closed) return;
    const specs = Object.fromEntries([...reads, ...drives].map(([name, { spec }]) => [name, spec]));
    const seed = Math.floor(tools.random.uniform(0, SEEDS));
    const { isResumed, isOdometryLost, placedAt } = tools.checkpoint;
    const resumed = isResumed ? { progress: tools.checkpoint.recall(), isOdometryLost, placedAt } : undefined;
    this.#call = robot.programs.call(robot.name, { ...request, seed, specs, resumed }, (answer) => this.#hear(answer));
    subscriber.add(() => {
      this.#alarm?.unsubscribe();
      this.#call?.end();
      // Its `finally` blocks are its wind-down.
      const stopped$ = this.#call && robot.programs.stopped?.(this.#call);
      if (stopped$) handover.add(stopped$, { branch });
    });
  }

  #hear(answer: Answer): void {
    try {
      if ('error' in answer) throw new Error(answer.error);
      this.#act(answer.reply);
      const { wait, done, fail } = answer.reply;
      if (fail !== undefined) throw new Error(fail);
      if (wait) this.#wait(wait);
      else {
        if (!this.#conversation.isSensor) this.#subscriber.next(done);
        this.#subscriber.complete();
      }
    } catch (error) {
      this.#subscriber.error(error);
    }
  }

  #act({ commands, sample, progress, logs = [], reports, emits = [] }: Reply): void {
    const { tools, drives, isSensor } = this.#conversation;
    for (const name in commands) {
      const verb = Object.values(drives.get(name) ?? {}).find((member) => typeof member === 'function');
      if (!verb) throw new Error(`it commanded "${name}", which is not in its drives`);
      if (name === 'base') checkTwist(commands[name]);
      verb(commands[name]);
    }
    if (progress !== undefined) tools.checkpoint.keep(() => progress);
    for (const text of logs) tools.log(text);
    for (const name in reports) tools.report(name, reports[name]);
    for (const { event, data } of emits) tools.emit(event, data);
    if (sample === undefined) return;
    if (!isSensor) throw new Error('it gave a sample, which only a sensor can');
    this.#subscriber.next(sample);
  }

  #wait({ sensors = [], seconds }: NonNullable<Reply['wait']>): void {
    const { tools, reads } = this.#conversation;
    const stranger = sensors.find((name) => !reads.has(name));
    if (stranger !== undefined) throw new Error(`it waited for "${stranger}", which is not in its reads`);
    this.#awaited = sensors;
    if (sensors.some((name) => this.#unread.has(name))) this.#wake();
    else if (seconds !== undefined && Number.isFinite(seconds))
      this.#alarm = tools.clock.scheduler.schedule(() => this.#wake(), seconds * 1000);
  }

  #wake(): void {
    const samples: Record<string, unknown> = {};
    for (const name of this.#awaited) {
      if (this.#unread.has(name)) samples[name] = this.#unread.get(name);
      this.#unread.delete(name);
    }
    this.#awaited = [];
    this.#alarm?.unsubscribe();
    this.#call?.wake(samples);
  }
}
