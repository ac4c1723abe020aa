import type { AnyStateMachine, EventObject, InputFrom, OutputFrom, PromiseActorLogic } from 'xstate';
import type { Data } from '../core/kernel/task.ts';
import type { Ports, Values, Written } from '../core/values/ports.ts';
import { adoptMachine } from './define-machine.ts';
import { type Definition, isXStateMachine, taskActor } from './sources.ts';

/** The keys of `Table` that must be given. A table with no ports has only an index signature. */
type Needed<Table> = string extends keyof Table
  ? never
  : { [Key in keyof Table]-?: undefined extends Table[Key] ? never : Key }[keyof Table];

/** XState lets `input` be left out only if it may be undefined. */
type InputOf<Table> =
  (Partial<Table> & Pick<Table, Needed<Table>>) | ([Needed<Table>] extends [never] ? undefined : never);

/**
 * A skill, a subtree or a machine as an actor for XState's `setup`, typed by its inputs and outputs. One from a YAML,
 * XML or Python file is given by its name. Stopping the actor halts the task.
 *
 * @example
 * const trip = setup({ actors: { goTo: fromTask(goTo) } }).createMachine({
 *   id: 'trip',
 *   initial: 'driving',
 *   states: {
 *     driving: { invoke: { src: 'goTo', input: { to: 'gate' }, onDone: 'arrived' } },
 *     arrived: { type: 'final' },
 *   },
 * });
 */
export function fromTask<Inputs extends Ports, Outputs extends Ports>(task: {
  readonly kind: 'skill' | 'machine' | 'tree' | 'subtree';
  readonly name: string;
  readonly inputs: Inputs;
  readonly outputs: Outputs;
}): PromiseActorLogic<Values<Outputs>, InputOf<Written<Inputs>>>;
/**
 * An XState machine as a task of its own: it hears messages, and a final state that is tagged as a failure is an error.
 *
 * @example
 * setup({ actors: { trip: fromTask(trip) } });
 */
export function fromTask<Logic extends AnyStateMachine>(
  machine: Logic,
): PromiseActorLogic<OutputFrom<Logic>, InputFrom<Logic>>;
/**
 * A task of the mission by its name, with the types of its output and input in the order of `fromPromise`.
 *
 * @example
 * setup({ actors: { weigh: fromTask<{ load: number }, { samples: number }>('weigh') } });
 */
export function fromTask<Output = Data, Input = Data | undefined>(name: string): PromiseActorLogic<Output, Input>;
export function fromTask(task: string | object): unknown {
  if (typeof task === 'string') return taskActor(task);
  if (isXStateMachine(Object(task))) return taskActor(adoptMachine(task as AnyStateMachine));
  if (!['skill', 'machine', 'tree', 'subtree'].includes(Object(task).kind))
    throw new TypeError('fromTask takes a skill, a subtree, a machine or the name of one.');
  return taskActor(task as Definition);
}

/** An event's `data`, if it names that, or else its own fields. */
type Payload<Event> = 'data' extends keyof Event
  ? Pick<Event, 'data' & keyof Event>
  : keyof Omit<Event, 'type' | 'from'> extends never
    ? { data?: undefined }
    : { data: Omit<Event, 'type' | 'from'> };

type Said<Event extends EventObject> = Event extends unknown ? { event: Event['type'] } & Payload<Event> : never;

type AnyMessage = { type: string; data?: unknown };

/**
 * The actions `send` and `reply`, for XState's `setup`. `Sent` are the events that the machine may send, as their
 * receiver declares them. In `Replies`, each `type` is that of a request, and the fields are those of its answer.
 *
 * @example
 * const courier = setup({ actions: teamActions<{ type: 'arrived'; at: string }>() }).createMachine({
 *   id: 'courier',
 *   entry: { type: 'send', params: { to: 'desk', event: 'arrived', data: { at: 'gate' } } },
 * });
 */
export function teamActions<Sent extends EventObject = AnyMessage, Replies extends EventObject = AnyMessage>(): {
  send(args: unknown, params: { to: string; confirmed?: boolean } & Said<Sent>): void;
  reply(args: unknown, params: Said<Replies>): void;
} {
  // A run puts its own in their place. Under a plain `createActor` there is no team to talk to.
  return { send: () => undefined, reply: () => undefined };
}
