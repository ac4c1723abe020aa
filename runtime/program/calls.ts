import type { Answer, Call, CallRequest, Programs } from '../../core/contracts/program.ts';
import type { EventLog, RunEvent } from '../../core/kernel/event-log.ts';

/** Numbers a run's calls to programs, and logs each call and answer. So a replay can give the answers with no program. */
export class ProgramCalls implements Programs {
  readonly #log: EventLog;
  readonly #programs: Programs | undefined;
  readonly #hearers = new Map<number, (answer: Answer) => void>();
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
    return {
      wake: (samples) => live?.wake(samples),
      end: () => this.#hearers.delete(call) && live?.end(),
    };
  }

  hand({ robot, call, answer }: Omit<Extract<RunEvent, { type: 'answer' }>, 't' | 'type'>): void {
    this.#log.add({ type: 'answer', robot, call, answer });
    this.#hearers.get(call)?.(answer);
  }
}
