import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Feed } from '../../inspector/server/feed.ts';
import { type Inspector, serve } from '../../inspector/server/serve.ts';
import { feedOfFinding } from '../../inspector/server/show-finding.ts';
import { feedOfRecording } from '../../inspector/server/show-recording.ts';
import { openRecording } from '../../recording/read-recording.ts';
import type { TryResult, Way } from '../protocol.ts';
import { Thread } from './thread.ts';
import type { Evidence } from './try-out.ts';

/** Tries the saved files for one page, a job at a time, and shows a result in an inspector of its own. */
export class TrialRunner {
  readonly #file: string;
  readonly #token: string | undefined;
  readonly #thread = new Thread();
  #evidence: readonly (Evidence | undefined)[] = [];
  #inspector: Inspector | undefined;
  #folder: string | undefined;
  #triedAt = 0;

  constructor(file: string, token: string | undefined) {
    this.#file = file;
    this.#token = token;
  }

  async try(way: Way, seed: number): Promise<TryResult> {
    await this.cancel();
    this.#triedAt = Date.now();
    const { evidence, ...outcome } = await this.#thread.run('tryOut', { file: this.#file, way, seed });
    this.#evidence = evidence;
    return outcome;
  }

  cancel(): Promise<void> {
    return this.#thread.end();
  }

  /** Once a file has changed, a seed gives another run than the one that was reported. */
  forgetRuns(changed: string): void {
    // The save that came before the try is heard of after it.
    if ((statSync(changed, { throwIfNoEntry: false })?.mtimeMs ?? Date.now()) <= this.#triedAt) return;
    this.#evidence = this.#evidence.map((evidence) => (evidence && 'seed' in evidence ? undefined : evidence));
  }

  /** Gives the inspector's address. */
  async inspect(item: number): Promise<string> {
    const evidence = this.#evidence[item];
    if (!evidence) throw new Error('The files have changed since that run. Run it again.');
    await this.close();
    this.#inspector = await serve(await this.#feedOf(evidence), { port: 0, token: this.#token });
    return this.#inspector.url;
  }

  async #feedOf(evidence: Evidence): Promise<Feed> {
    if (!('seed' in evidence)) return feedOfFinding(evidence.description, evidence.reason, evidence.events);
    this.#folder = mkdtempSync(join(tmpdir(), 'marsupial-'));
    const path = join(this.#folder, 'run.mcap');
    await this.#thread.run('record', { file: this.#file, seed: evidence.seed, path });
    return feedOfRecording(await openRecording(path));
  }

  async close(): Promise<void> {
    await Promise.all([this.cancel(), this.#inspector?.close()]);
    if (this.#folder) rmSync(this.#folder, { recursive: true, force: true });
    [this.#inspector, this.#folder] = [undefined, undefined];
  }
}
