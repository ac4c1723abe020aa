import { AsyncSubject, EMPTY, type Observable } from 'rxjs';
import type { Answer, Call, CallRequest, Programs } from '../../core/contracts/program.ts';
import type { EventLog, RunEvent } from '../../core/kernel/event-log.ts';

/** Numbers a run's calls to programs, and logs each call and answer. So a replay can give the answers with no program. */
export class ProgramCalls implements Programs {
  /** A recording of version 1 does not say when a cancelled call stopped. */
  hearsOfStops = true;
  readonly #log: EventLog;
  readonly #programs: Programs | undefined;
  readonly #hearers = new Map<number, (answer: Answer) => void>();
  /** For each call that has not given its last answer. */
  readonly #open = new Map<number, AsyncSubject<never>>();
  readonly #ends = new WeakMap<Call, Observable<never>>();
  #count = 0;

  /** Without `programs`, the only answers are those that it is handed. */
  constructor(log: EventLog, programs?: Programs) {
    this.#log = log;
    this.#programs = programs;
  }

  call(robot: string, request: CallRequest, hear: (answer: Answer) => void): Call {
    const call = ++this.#count;
    const { name, inputs } = request;
    this.#hearers.set(call, hear);
    this.#log.add({ type: 'call', robot, call, name, inputs });
    const live = this.#programs?.call(robot, request, (answer) => this.hand({ robot, call, answer }));
    const handle: Call = {
      wake: (samples) => live?.wake(samples),
      end: () => this.#hearers.delete(call) && live?.end(),
    };
    const end$ = new AsyncSubject<never>();
    this.#open.set(call, end$);
    this.#ends.set(handle, end$);
    return handle;
  }

  stopped(call: Call): Observable<never> {
    return (this.hearsOfStops && this.#ends.get(call)) || EMPTY;
  }

  hand({ robot, call, answer }: Omit<Extract<RunEvent, { type: 'answer' }>, 't' | 'type'>): void {
    this.#log.add({ type: 'answer', robot, call, answer });
    if (!('reply' in answer && answer.reply.wait)) {
      this.#open.get(call)?.complete();
      this.#open.delete(call);
    }
    this.#hearers.get(call)?.(answer);
  }
}
