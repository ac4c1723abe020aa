import { NEVER, Observable, Subject, type Subscriber } from 'rxjs';
import type { AnyMachineSnapshot, InspectionEvent } from 'xstate';
import { type Link, type Message, OPERATOR } from '../../core/contracts/link.ts';
import type { Talk } from '../../core/contracts/talk.ts';
import { messageOf } from '../../core/files/problem.ts';
import type { Clock } from '../../core/kernel/clock.ts';
import { EventLog, type RunEvent } from '../../core/kernel/event-log.ts';
import { Handover } from '../../core/kernel/handover.ts';
import { Queue } from '../../core/kernel/queue.ts';
import { createRandom } from '../../core/kernel/random.ts';
import { Robot } from '../../core/kernel/robot.ts';
import type { Data, Task } from '../../core/kernel/task.ts';
import { anyPorts, type Ports, parsePorts } from '../../core/values/ports.ts';
import type { Machine } from '../../machines/define-machine.ts';
import { describeStimulus, Effects, type MachinePath, type PathStep, type Stimulus } from './path.ts';
import { STAND_IN_FAILURE, taskNamesOf } from './prediction.ts';

type Inspect = (event: InspectionEvent) => void;

/** Takes a path's steps on the real runtime. Rejects at the first that goes otherwise, with the story up to there. */
export async function walkPath(machine: Machine, { steps }: MachinePath, inspect?: Inspect): Promise<void> {
  const harness = new Harness(machine, inspect);
  try {
    for (const [index, step] of steps.entries()) {
      const differences = await harness.take(step.when).then(
        (actual) => differencesOf(step, actual),
        (error) => [messageOf(error)],
      );
      if (differences.length === 0) continue;
      const story = steps.slice(0, index + 1).map(({ when }, at) => `  ${at + 1}. ${describeStimulus(when)}`);
      const failure = harness.failure === undefined ? [] : [`It has failed: ${harness.failure}`];
      const title = `${machine.name} leaves the path at step ${index + 1}:`;
      throw new Error([title, ...story, ...differences, ...failure].join('\n'));
    }
  } finally {
    harness.halt();
  }
}

function differencesOf(expected: PathStep, { state, does }: PathStep): string[] {
  return [
    ...(state === expected.state ? [] : [`It should be in "${expected.state}", and is in "${state}".`]),
    ...expected.does.filter((effect) => !does.includes(effect)).map((effect) => `It should, and does not: ${effect}`),
    ...does.filter((effect) => !expected.does.includes(effect)).map((effect) => `It should not, and does: ${effect}`),
  ];
}

const portsFor = (values: object = {}): Ports => anyPorts(Object.keys(values));

/** One machine on a robot without devices, on virtual time. Each task that it invokes runs until it is told to end. */
class Harness {
  failure: string | undefined;
  halt = (): void => {};
  readonly #machine: Machine;
  readonly #inspect: Inspect | undefined;
  readonly #queue = new Queue();
  readonly #inbox$ = new Subject<Message>();
  readonly #effects = new Effects();
  readonly #running = new Map<Subscriber<Data>, string>();
  /** Stand-ins take any inputs and give any outputs, so these are set just before each is checked. */
  #ports: Ports = {};
  #state = '';
  #context: Data | undefined;

  constructor(machine: Machine, inspect: Inspect | undefined) {
    this.#machine = machine;
    this.#inspect = inspect;
  }

  async take(when: Stimulus): Promise<PathStep> {
    const before = this.#context;
    this.#queue.soon(() => this.#apply(when));
    await this.#queue.run(this.#queue.now() + ('wait' in when ? when.wait : 0));
    if (before && this.#context) this.#effects.change(before, this.#context);
    return { when, state: this.#state, does: this.#effects.take() };
  }

  #apply(when: Stimulus): void {
    if ('start' in when) this.#start(when.start);
    if ('message' in when) {
      const { message: event, from = OPERATOR, data } = when;
      // Each is a request, so that the machine may reply to any.
      this.#inbox$.next({ from, to: this.#machine.name, event, data: structuredClone(data), request: event });
    }
    if ('fail' in when) this.#task(when.fail).error(new Error(STAND_IN_FAILURE));
    if (!('succeed' in when)) return;
    const task = this.#task(when.succeed);
    this.#ports = portsFor(when.output);
    task.next(structuredClone(when.output ?? {}));
    task.complete();
  }

  #task(name: string): Subscriber<Data> {
    const [task] = [...this.#running].find(([, path]) => path === name) ?? [];
    if (!task) throw new Error(`${name} is not running.`);
    return task;
  }

  #start(given: Data): void {
    const [machine, queue, effects] = [this.#machine, this.#queue, this.#effects];
    const clock: Clock = {
      now: () => queue.now(),
      soon: (action) => queue.soon(action),
      later: (action) => queue.later(action),
      last: (action) => queue.last(action),
      after(seconds, action) {
        effects.setTimer(seconds);
        return queue.after(seconds, action);
      },
    };
    // A machine reaches the other ways to talk only through tasks, and those are stand-ins.
    const link: Link & Pick<Talk, 'sendConfirmed' | 'reply' | 'meet'> = {
      inbox: () => this.#inbox$,
      send: ({ to, event, data }) => effects.send(to, event, data, false),
      sendConfirmed(to, event, data) {
        effects.send(to, event, data, true);
        return 0;
      },
      reply: ({ event }, data) => effects.reply(event, data),
      meet: () => NEVER,
    };
    const log = new EventLog(queue);
    log.events$.subscribe((event) => this.#hear(event));
    const scope = {
      robot: new Robot({ name: machine.name, clock, log, link, random: createRandom(1) }),
      path: '',
      handover: new Handover(clock),
      tasks: new Map(taskNamesOf(machine).map((name) => [name, this.#standIn(name)])),
      inspect: (event: InspectionEvent) => this.#watch(event),
    };
    const running = machine.start(scope, parsePorts(machine.inputs, given, 'input')).subscribe({
      complete: () => effects.add('succeed'),
      error: (error) => {
        this.failure = messageOf(error);
        effects.add('fail');
      },
    });
    this.halt = () => running.unsubscribe();
  }

  #standIn(name: string): Task {
    const ports = (): Ports => this.#ports;
    return {
      ...{ kind: 'skill', name, summary: 'Runs until a path ends it.', outline: () => ({}) },
      get inputs() {
        return ports();
      },
      get outputs() {
        return ports();
      },
      start: ({ path }) =>
        new Observable<Data>((task) => {
          this.#running.set(task, path);
          return () => this.#running.delete(task);
        }),
    };
  }

  #hear(event: RunEvent): void {
    if (event.type === 'state') this.#state = event.state;
    if (event.type !== 'task') return;
    if (event.phase === 'halted') this.#effects.add(`halt ${event.path}`);
    if (event.phase !== 'started') return;
    this.#ports = portsFor(event.inputs);
    this.#effects.start(event.path, event.inputs);
  }

  #watch(event: InspectionEvent): void {
    if (event.actorRef.sessionId !== event.rootId) return;
    this.#inspect?.(event);
    if (event.type === '@xstate.snapshot') this.#context = (event.snapshot as AnyMachineSnapshot).context;
    const action = event.type === '@xstate.action' ? event.action.type : 'send';
    if (action !== 'send' && Object.hasOwn(this.#machine.logic.implementations.actions, action))
      this.#effects.add(`do ${action}`);
  }
}
