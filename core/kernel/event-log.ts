import { type Observable, Subject } from 'rxjs';
import type { StopCause } from '../contracts/device.ts';
import type { Message } from '../contracts/link.ts';
import type { Answer } from '../contracts/program.ts';
import type { Clock } from './clock.ts';
import type { Ending, Intervention } from './operator-command.ts';

export type Outcome = 'success' | 'failure' | 'halted';

/** Something that happened on one robot. `path` names a task by the way down to it, as in `sequence/approach`. */
type RobotHappening =
  | {
      type: 'task';
      path: string;
      kind: string;
      name: string;
      phase: 'started' | Outcome;
      inputs?: object;
      reason?: string;
    }
  | { type: 'state'; path: string; machine: string; state: string; cause?: string }
  | {
      type: 'node';
      /** The path of the task that the tree is, and the node's number in it. */
      tree: string;
      id: number;
      path: string;
      name: string;
      isLeaf: boolean;
      status: 'running' | 'skipped' | Outcome;
      reason?: string;
    }
  | { type: 'tick'; path: string; status: 'running' | 'success' | 'failure' | 'skipped' }
  | { type: 'write'; path: string; key: string; value: unknown }
  /** A sample that a service works out is `derived`. Any other is an input of the run. */
  | { type: 'sample'; sensor: string; value: unknown; derived?: true | undefined }
  /** A device has failed or, with no reason, works again. Like a sample, it is an input that a replay feeds back. */
  | { type: 'fault'; device: string; reason: string | null }
  /** A skill or a sensor starts in another program. Its answers bear the same number, and are inputs of the run. */
  | { type: 'call'; call: number; name: string; inputs: object }
  | { type: 'answer'; call: number; answer: Answer }
  | { type: 'lease'; actuator: string; holder: string | null }
  | { type: 'command'; actuator: string; command: unknown }
  /** In a recorded run: an actuator has thrown at its `call`-th command or stop. */
  | { type: 'refusal'; actuator: string; call: number; reason: string }
  | { type: 'dropped'; actuator: string; command: unknown; path: string }
  | { type: 'stop'; actuator: string; cause: StopCause }
  | { type: 'report'; path: string; name: string; value: unknown }
  | { type: 'note'; path: string; level: 'info' | 'warning'; text: string };

export type Happening =
  | (RobotHappening & { robot: string })
  | { type: 'message'; phase: 'sent' | 'delivered' | 'lost'; message: Message }
  | Intervention
  /** The mission is decided. Wind-downs may follow, and a referee may yet overrule a success. */
  | ({ type: 'end' } & Ending)
  /** In a recorded run: a timer of the logic fires. */
  | { type: 'timer' }
  /** In a live run: the disk answers the logic's `save`-th wait for the checkpoint. */
  | { type: 'saved'; save: number; failure?: string | undefined }
  /** The calendar is first read, or has jumped. `epoch` is its time at `t` = 0, in milliseconds since 1970 began. */
  | { type: 'calendar'; epoch: number }
  /** The simulator's true poses, when a run is asked for them. */
  | { type: 'truth'; bodies: readonly { name: string; x: number; y: number; z: number; heading: number }[] };

/**
 * One entry of a run's log. `t` is in seconds since the run began.
 *
 * @example
 * run.events.subscribe((event: RunEvent) => event.type === 'note' && console.log(event.t, event.text));
 */
export type RunEvent = Readonly<Happening & { t: number }>;

/** Everything that happens in a run, in order. It keeps nothing: readers keep what they need. */
export class EventLog {
  readonly #events = new Subject<RunEvent>();
  readonly #clock: Clock;
  readonly events$: Observable<RunEvent> = this.#events.asObservable();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  add(happening: Happening): void {
    this.#events.next({ t: this.#clock.now(), ...happening });
  }

  close(): void {
    this.#events.complete();
  }
}
