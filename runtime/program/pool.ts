import type { Answer, Call, CallRequest, Program, Programs } from '../../core/contracts/program.ts';
import { Reaper } from '../../drivers/program/reaper.ts';
import { RunningProgram } from '../../drivers/program/running-program.ts';
import type { Site, SiteContext } from '../site.ts';
import { LiveCall } from './call.ts';
import { ProgramCalls } from './calls.ts';

interface Idle {
  readonly robot: string;
  readonly program: Program;
  readonly running: RunningProgram;
}

/** A run's processes. Each call has one to itself, and one that has ended well serves its robot's next call. */
export class ProgramPool implements Programs {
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
