import { pathToFileURL } from 'node:url';
import { Tinypool } from 'tinypool';
import { builtFile } from '../../core/files/package-folder.ts';
import type * as jobs from './worker.ts';

type Jobs = typeof jobs;

/** A worker thread for the user's code, which may hang, throw or leave timers behind. */
export class Thread {
  #pool: Tinypool | undefined;

  run<Name extends keyof Jobs>(
    name: Name,
    job: Parameters<Jobs[Name]>[0],
    signal?: AbortSignal,
  ): ReturnType<Jobs[Name]> {
    const filename = pathToFileURL(builtFile('editor/server/worker.js')).href;
    // What the user's code throws outside a job must not end the editor.
    this.#pool ??= new Tinypool({ filename, minThreads: 1, maxThreads: 1 }).on('error', () => undefined);
    return this.#pool.run(job, { name, ...(signal && { signal }) }) as ReturnType<Jobs[Name]>;
  }

  /** Ends any job. The next one loads the user's modules afresh. */
  async end(): Promise<void> {
    const pool = this.#pool;
    this.#pool = undefined;
    await pool?.destroy();
  }
}
