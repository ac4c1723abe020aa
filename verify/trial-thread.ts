import { pathToFileURL } from 'node:url';
import type { Tinypool } from 'tinypool';
import { builtFile } from '../core/files/package-folder.ts';
import { messageOf } from '../core/files/problem.ts';
import { type Answer, type Job, notRun } from './trial-job.ts';

const filename = pathToFileURL(builtFile('verify/trial-worker.js')).href;

/** A worker thread that does one job at a time, and is replaced when a job has spent it. */
export class TrialThread {
  #pool: Tinypool | undefined;

  async perform(job: Job): Promise<Answer> {
    const { Tinypool } = await import('tinypool');
    this.#pool ??= new Tinypool({ filename, minThreads: 1, maxThreads: 1 });
    const answer: Answer = await this.#pool
      .run(job)
      .catch((error) => ({ ...notRun(job.seed, `its thread died: ${messageOf(error)}`), isSpent: true }));
    if (answer.isSpent) await this.close();
    return answer;
  }

  async close(): Promise<void> {
    await this.#pool?.destroy();
    this.#pool = undefined;
  }
}
