import type { Answer, Call, CallRequest, Program, Programs } from '../../core/contracts/program.ts';
import type { Data } from '../../core/kernel/task.ts';
import { Reaper } from '../../drivers/program/process-group.ts';
import { GRACE, RunningProgram } from '../../drivers/program/running-program.ts';
import { cancelLine, startLine, wakeLine } from '../../protocols/program-lines.ts';
import type { Site, SiteContext } from '../site.ts';
import { ProgramCalls } from './calls.ts';

interface Idle {
  readonly robot: string;
  readonly program: Program;
  readonly running: RunningProgram;
}

/** A run's processes. Each call has one to itself, and one that has ended well serves its robot's next call. */
class ProgramPool implements Programs {
  readonly #context: SiteContext;
  readonly #isReal: boolean;
  readonly #all = new Set<RunningProgram>();
  readonly #idle = new Set<Idle>();
  #reaper: Reaper | undefined;

  constructor(context: SiteContext, isReal: boolean) {
    this.#context = context;
    this.#isReal = isReal;
  }

  call(robot: string, request: CallRequest, hear: (answer: Answer) => void): Call {
    const { program } = request;
    const running = this.#takeIdle(robot, program) ?? this.#start(program);
    const release = (): void => {
      if (running.isAlive) this.#idle.add({ robot, program, running });
      else this.#all.delete(running);
    };
    const { queue, log } = this.#context;
    return new LiveCall({ queue, log, isReal: this.#isReal, robot, request, running, hear, release });
  }

  /** An emergency stop must not wait long for a program that simulated time is waiting for. */
  hurry(): void {
    for (const running of this.#all) running.hurry();
  }

  async close(): Promise<void> {
    await Promise.all([...this.#all].map((running) => running.close()));
    await this.#reaper?.dismiss();
  }

  #takeIdle(robot: string, program: Program): RunningProgram | undefined {
    const idle = [...this.#idle].find((it) => it.robot === robot && it.program === program && it.running.isAlive);
    if (idle) this.#idle.delete(idle);
    return idle?.running;
  }

  #start(program: Program): RunningProgram {
    this.#reaper ??= new Reaper();
    const running = new RunningProgram(program, this.#reaper, (text) => process.stderr.write(text));
    this.#all.add(running);
    return running;
  }
}

/** A site whose robots can also run the mission's programs. It kills what is left of them when it closes. */
export function withPrograms(site: Site, context: SiteContext): Site {
  const { plan, log } = context;
  if (site.programs || !plan.origin.programs) return site;
  const pool = new ProgramPool(context, Boolean(site.isReal));
  log.events$.subscribe(({ type }) => type === 'lock' && pool.hurry());
  // A site may be an instance of a class, so it is added to, and not copied.
  const closeSite = site.close.bind(site);
  const close = async (): Promise<void> => void (await Promise.all([closeSite(), pool.close()]));
  return Object.assign(site, { programs: new ProgramCalls(log, pool), close });
}

/** Seconds of the wall clock for a reply. `acting`: on a rig, once a command or a sample of the call's stands. */
const ANSWER_WITHIN = { usual: 10, acting: 1 };

interface CallContext extends Pick<SiteContext, 'queue' | 'log'> {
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
class LiveCall implements Call {
  readonly #context: CallContext;
  /** Fills the place in the queue that is kept for the reply. */
  #fill: ((action: () => void) => void) | undefined;
  #state: 'working' | 'waiting' | 'cancelled' | 'over' = 'working';
  #isWanted = true;
  #isActing = false;
  #hasGone = false;

  constructor(context: CallContext) {
    const { queue, robot, request, running } = context;
    this.#context = context;
    running.hear = (answer) => {
      this.#hasGone = 'error' in answer;
      this.#enter(() => this.#take(answer));
    };
    this.#ask(startLine(robot, queue.now(), request));
  }

  wake(samples: Data): void {
    if (this.#state !== 'waiting') return;
    const line = wakeLine(this.#context.queue.now(), samples, this.#context.request.frames);
    this.#state = 'working';
    this.#ask(line);
  }

  end(): void {
    this.#isWanted = false;
    if (this.#state === 'waiting') this.#cancel();
    else if (this.#state === 'working' && this.#context.isReal) this.#context.running.hurry();
  }

  #cancel(): void {
    this.#state = 'cancelled';
    this.#ask(cancelLine(this.#context.queue.now()), GRACE);
  }

  #ask(line: string, seconds = this.#context.request.answerWithin): void {
    const { queue, isReal, running } = this.#context;
    // The process's exit is in the queue already, so nothing would fill a reserved entry.
    if (this.#hasGone) return;
    if (!isReal) this.#fill = queue.reserve();
    running.ask(line, seconds ?? (isReal && this.#isActing ? ANSWER_WITHIN.acting : ANSWER_WITHIN.usual));
  }

  #enter(action: () => void): void {
    const fill = this.#fill;
    this.#fill = undefined;
    if (fill) fill(action);
    else this.#context.queue.input(action);
  }

  #take(answer: Answer): void {
    if (this.#state === 'over') return;
    const { log, robot, request, running, hear, release } = this.#context;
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
