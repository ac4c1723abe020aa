import { stripVTControlCharacters } from 'node:util';
import { pino } from 'pino';
import { JOB_STATUS } from '../core/contracts/jobs.ts';
import type { RunEvent } from '../core/kernel/event-log.ts';
import type { Plan } from '../language/plan.ts';
import type { RunResult } from '../runtime/result.ts';
import { Story } from './narration.ts';
import { print, printable } from './terminal.ts';

type Level = 'info' | 'warn' | 'error';

/** What the terminal would tell of a run, and its faults and jobs, as a JSON object a line. */
export class JsonLog {
  readonly #logger;
  readonly #stories = new Map<string, Story>();

  constructor({ name: mission, seed }: Plan) {
    const options = {
      base: { mission },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level: string) => ({ level }) },
    };
    this.#logger = pino(options, { write: (line) => print(line.trimEnd()) });
    this.#write('info', { seed }, 'started');
  }

  hear(event: RunEvent): void {
    const { t, type } = event;
    if (event.type === 'message' && event.phase === 'sent' && event.message.event === JOB_STATUS) {
      const job = Object(event.message.data);
      const level = ['failed', 'refused'].includes(job.state) ? 'warn' : 'info';
      this.#write(level, { t, type: 'job', robot: event.message.from, job }, printable(`job ${job.id}: ${job.state}`));
    }
    if (!('robot' in event)) return;
    const { robot } = event;
    if (event.type === 'fault') {
      const { device, reason } = event;
      this.#write(
        reason === null ? 'info' : 'error',
        { t, type, robot, device },
        printable(`${device}: ${reason ?? 'it works again'}`),
      );
    }
    const story = this.#stories.get(robot) ?? new Story();
    this.#stories.set(robot, story);
    const text = story.tell(event);
    const { path, level, phase, status }: Partial<Record<string, unknown>> = event;
    if (text)
      this.#write(
        level === 'warning' || (phase ?? status) === 'failure' ? 'warn' : 'info',
        { t, type, robot, path },
        text,
      );
  }

  inform(message: string): void {
    this.#write('info', {}, printable(message));
  }

  warn(message: string): void {
    this.#write('warn', {}, printable(message));
  }

  end({ status, reason, seconds: t, metrics }: RunResult): void {
    const level = status === 'success' || status === 'stopped' ? 'info' : 'error';
    this.#write(level, { t, type: 'end', status, metrics }, printable(reason ? `${status}: ${reason}` : status));
  }

  #write(level: Level, fields: object, message: string): void {
    this.#logger[level]({ ...fields, msg: stripVTControlCharacters(message) });
  }
}
