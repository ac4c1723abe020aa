import type { Answer, Call, CallRequest } from '../../core/contracts/program.ts';
import type { Data } from '../../core/kernel/task.ts';
import { GRACE, type RunningProgram } from '../../drivers/program/running-program.ts';
import { cancelLine, startLine, wakeLine } from '../../protocols/program-lines.ts';
import type { SiteContext } from '../site.ts';

/** Seconds of the wall clock for a reply. `acting`: on a rig, once a command or a sample of the call's stands. */
const ANSWER_WITHIN = { usual: 10, acting: 1 };

interface Setting extends Pick<SiteContext, 'queue' | 'log'> {
  /** Whether time goes on while the program works. */
  readonly isReal: boolean;
  readonly robot: string;
  readonly request: CallRequest;
  readonly running: RunningProgram;
  hear(answer: Answer): void;
  /** Called once the process owes this call nothing more, or has gone. */
  release(): void;
}

/** A call to a process. It acts only in queue entries, so that in simulation the process's speed changes nothing. */
export class LiveCall implements Call {
  readonly #setting: Setting;
  /** Fills the place in the queue that is kept for the reply. */
  #fill: ((action: () => void) => void) | undefined;
  #state: 'working' | 'waiting' | 'cancelled' | 'over' = 'working';
  #isWanted = true;
  #isActing = false;
  #hasGone = false;

  constructor(setting: Setting) {
    const { queue, robot, request, running } = setting;
    this.#setting = setting;
    running.hear = (answer) => {
      this.#hasGone = 'error' in answer;
      this.#enter(() => this.#take(answer));
    };
    this.#ask(startLine(robot, queue.now(), request));
  }

  wake(samples: Data): void {
    if (this.#state !== 'waiting') return;
    const line = wakeLine(this.#setting.queue.now(), samples, this.#setting.request.frames);
    this.#state = 'working';
    this.#ask(line);
  }

  end(): void {
    this.#isWanted = false;
    if (this.#state === 'waiting') this.#cancel();
    else if (this.#state === 'working' && this.#setting.isReal) this.#setting.running.hurry();
  }

  #cancel(): void {
    this.#state = 'cancelled';
    this.#ask(cancelLine(this.#setting.queue.now()), GRACE);
  }

  #ask(line: string, seconds = this.#setting.request.answerWithin): void {
    const { queue, isReal, running } = this.#setting;
    // Its end is in the queue already, so nothing would fill the place.
    if (this.#hasGone) return;
    if (!isReal) this.#fill = queue.reserve();
    running.ask(line, seconds ?? (isReal && this.#isActing ? ANSWER_WITHIN.acting : ANSWER_WITHIN.usual));
  }

  #enter(action: () => void): void {
    const fill = this.#fill;
    this.#fill = undefined;
    if (fill) fill(action);
    else this.#setting.queue.input(action);
  }

  #take(answer: Answer): void {
    if (this.#state === 'over') return;
    const { log, robot, request, running, hear, release } = this.#setting;
    const reply = 'reply' in answer ? answer.reply : undefined;
    if (reply?.wait && this.#state === 'cancelled') {
      running.kill('went on after a cancel, and was killed');
      return;
    }
    this.#state = reply?.wait ? 'waiting' : 'over';
    this.#isActing ||= reply?.commands !== undefined || reply?.sample !== undefined;
    if (this.#state === 'over') release();
    if (this.#isWanted) hear(answer);
    else if (this.#state === 'waiting') this.#cancel();
    else {
      if ('error' in answer)
        log.add({ type: 'note', robot, path: request.path, level: 'warning', text: `after its halt, ${answer.error}` });
      hear({ reply: { fail: 'it was halted' } });
    }
  }
}
