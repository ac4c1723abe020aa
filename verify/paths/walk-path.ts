import { NEVER, Subject } from 'rxjs';
import type { AnyActorRef, AnyMachineSnapshot, InspectionEvent } from 'xstate';
import type { Link, Message } from '../../core/contracts/link.ts';
import type { Talk } from '../../core/contracts/talk.ts';
import { messageOf } from '../../core/files/problem.ts';
import type { Clock } from '../../core/kernel/clock.ts';
import { EventLog } from '../../core/kernel/event-log.ts';
import { Handover } from '../../core/kernel/handover.ts';
import { Queue } from '../../core/kernel/queue.ts';
import { createRandom } from '../../core/kernel/random.ts';
import { Robot } from '../../core/kernel/robot.ts';
import { type Data, parseInputs } from '../../core/kernel/task.ts';
import type { Machine } from '../../machines/define-machine.ts';
import { nameOfState } from '../../machines/state-graph.ts';
import { type Child, eventOfChild, standInForChild } from './children.ts';
import { StepEffects, VERSION } from './effects.ts';
import { describeStimulus, type MachinePath, messageIn, type PathStep, type Stimulus } from './path.ts';
import { repeatable } from './repeatable.ts';

type Inspect = (event: InspectionEvent) => void;

/** Takes a path's steps on the real runtime. Rejects at the first that goes otherwise, with the story up to there. */
export async function walkPath(
  machine: Machine,
  { steps }: MachinePath,
  version: number,
  inspect?: Inspect,
): Promise<void> {
  const harness = new Harness(machine, version, inspect);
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

/**
 * A predicted path with what the real runtime does at each step, since a prediction runs none of the machine's own
 * actions. If one of those throws, the prediction stands, and so the path fails.
 */
export async function recordPath(machine: Machine, predicted: MachinePath, inspect: Inspect): Promise<MachinePath> {
  const harness = new Harness(machine, VERSION, inspect);
  const steps: PathStep[] = [];
  try {
    for (const { when } of predicted.steps) steps.push(await harness.take(when));
  } catch {
    return predicted;
  } finally {
    harness.halt();
  }
  return harness.hasThrown ? predicted : { ...predicted, steps };
}

function differencesOf(expected: PathStep, { state, does }: PathStep): string[] {
  return [
    ...(state === expected.state ? [] : [`It should be in "${expected.state}", and is in "${state}".`]),
    ...expected.does.filter((effect) => !does.includes(effect)).map((effect) => `It should, and does not: ${effect}`),
    ...does.filter((effect) => !expected.does.includes(effect)).map((effect) => `It should not, and does: ${effect}`),
  ];
}

/** One machine on a robot without devices, on virtual time. */
class Harness {
  failure: string | undefined;
  halt = (): void => {};
  readonly #machine: Machine;
  readonly #inspect: Inspect | undefined;
  readonly #effects: StepEffects;
  readonly #queue = new Queue();
  readonly #inbox$ = new Subject<Message>();
  readonly #children = new Map<AnyActorRef, Child>();
  #actor: AnyActorRef | undefined;
  #snapshot: AnyMachineSnapshot | undefined;
  #repeatably: (work: () => void) => void = (work) => work();
  #steps = 0;

  constructor(machine: Machine, version: number, inspect: Inspect | undefined) {
    this.#machine = machine;
    this.#effects = new StepEffects(machine, version);
    this.#inspect = inspect;
  }

  /** Whether it has failed other than by a final state. */
  get hasThrown(): boolean {
    return this.failure !== undefined && this.#snapshot?.status !== 'done';
  }

  async take(when: Stimulus): Promise<PathStep> {
    const before = this.#snapshot;
    const inputs = 'start' in when ? parseInputs(this.#machine, when.start) : {};
    this.#repeatably = repeatable(() => this.#queue.now(), this.#steps++);
    this.#queue.soon(() => this.#repeatably(() => this.#apply(when, inputs)));
    await this.#queue.run(this.#queue.now() + ('wait' in when ? when.wait : 0));
    const { context = {}, value = '' } = this.#snapshot ?? {};
    if (before) this.#effects.change(before.context, context);
    else this.#effects.begin(inputs, context);
    return { when, state: nameOfState(value), does: this.#effects.take() };
  }

  #apply(when: Stimulus, inputs: Data): void {
    if ('start' in when) this.#start(inputs);
    // Each is a request, so that the machine may reply to any.
    if ('message' in when) this.#inbox$.next({ ...messageIn(when), to: this.#machine.name, request: when.message });
    const event = eventOfChild(when, this.#children);
    if (event) this.#actor?.send(event);
  }

  #start(inputs: Data): void {
    const [machine, queue, effects] = [this.#machine, this.#queue, this.#effects];
    const clock: Clock = {
      now: () => queue.now(),
      soon: (action) => queue.soon(action),
      later: (action) => queue.later(action),
      last: (action) => queue.last(action),
      after: (seconds, action) => {
        effects.setTimer(seconds);
        return queue.after(seconds, () => this.#repeatably(action));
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
    const scope = {
      robot: new Robot({ name: machine.name, clock, log: new EventLog(queue), link, random: createRandom(1) }),
      path: '',
      handover: new Handover(clock),
      tasks: new Map(),
      inspect: (event: InspectionEvent) => this.#watch(event),
    };
    const running = machine.start(scope, inputs).subscribe({
      complete: () => effects.add('succeed'),
      error: (error) => {
        this.failure = messageOf(error);
        effects.add('fail');
      },
    });
    this.halt = () => running.unsubscribe();
  }

  #watch(event: InspectionEvent): void {
    standInForChild(event);
    if (event.actorRef.sessionId !== event.rootId) return;
    this.#actor = event.actorRef as AnyActorRef;
    this.#inspect?.(event);
    if (event.type === '@xstate.action') this.#effects.act(event.action.type, event.action.params);
    if (event.type !== '@xstate.snapshot' || event.snapshot.status === 'stopped') return;
    const snapshot = event.snapshot as AnyMachineSnapshot;
    this.#effects.settle(this.#snapshot, snapshot, this.#children);
    this.#snapshot = snapshot;
  }
}
