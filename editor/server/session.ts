import { extname, resolve } from 'node:path';
import type { WebSocket } from 'ws';
import { InputError, messageOf, type Place, startOf } from '../../core/files/problem.ts';
import { type Analysis, type Message, type Request, requestSchema, type TryResult } from '../protocol.ts';
import { EDITED_EXTENSIONS, type OwnFiles } from './own-files.ts';
import { Thread } from './thread.ts';
import { TrialRunner } from './trial-runner.ts';

/** Seconds. A check loads the user's modules, which may never return. */
const LONGEST_CHECK = 60;

/** One open page. It sends each request when the last of its kind has been answered. */
export class Session {
  readonly #socket: WebSocket;
  readonly #files: OwnFiles;
  readonly #checker = new Thread();
  readonly #runner: TrialRunner;
  /** The files that the page has been sent. */
  readonly #sent = new Set<string>();
  #hasStaleCode = false;
  /** Resolves when the page has gone, and all that ran for it has ended. */
  readonly closed: Promise<unknown>;

  constructor(socket: WebSocket, files: OwnFiles, token: string | undefined) {
    this.#socket = socket;
    this.#files = files;
    this.#runner = new TrialRunner(files.main, token);
    const watching = files.changed$.subscribe((path) => this.#noteChange(path));
    socket.on('message', (data) => void this.#hear(String(data)));
    this.closed = new Promise((done) => socket.on('close', done)).then(() => {
      watching.unsubscribe();
      return Promise.all([this.#checker.end(), this.#runner.close()]);
    });
    this.#sendNewFiles();
  }

  #send(message: Message): void {
    this.#socket.send(JSON.stringify(message));
  }

  #sendFile(file: string): void {
    try {
      this.#send({ type: 'file', file, text: this.#files.read(file) });
      this.#sent.add(file);
    } catch (error) {
      this.#send({ type: 'refused', request: undefined, why: messageOf(error) });
    }
  }

  #sendNewFiles(): void {
    for (const file of this.#files.names) if (!this.#sent.has(file)) this.#sendFile(file);
  }

  #noteChange(path: string): void {
    this.#hasStaleCode ||= !EDITED_EXTENSIONS.includes(extname(path).toLowerCase());
    this.#runner.forgetRuns(path);
    if (this.#files.has(path)) this.#sendFile(this.#files.nameOf(path));
    else this.#send({ type: 'stale' });
  }

  async #hear(text: string): Promise<void> {
    let request: Request | undefined;
    try {
      request = requestSchema.parse(JSON.parse(text));
      await this.#answer(request);
    } catch (error) {
      this.#send({ type: 'refused', request: request?.type, why: request ? messageOf(error) : 'That is no request.' });
    }
  }

  async #answer(request: Request): Promise<void> {
    switch (request.type) {
      case 'check':
        return this.#send({ type: 'checked', analysis: await this.#check(request.drafts) });
      case 'save':
        return this.#save(request);
      case 'try':
        return this.#send({ type: 'tried', outcome: this.#named(await this.#runner.try(request.way, request.seed)) });
      case 'cancel':
        return this.#runner.cancel();
      case 'inspect':
        return this.#send({ type: 'inspector', url: await this.#runner.inspect(request.item) });
    }
  }

  #save({ file, text, over }: Extract<Request, { type: 'save' }>): void {
    if (!this.#files.write(file, text, over)) {
      this.#sendFile(file);
      throw new Error(`${file} has changed on the disk, so it was not saved.`);
    }
    this.#send({ type: 'saved', file, text });
  }

  async #check(texts: Readonly<Record<string, string>>): Promise<Analysis> {
    const files = this.#files;
    const own = Object.entries(texts).filter(([name]) => files.names.includes(name));
    const drafts = new Map(own.map(([name, text]) => [files.pathOf(name), text]));
    if (this.#hasStaleCode) await this.#checker.end();
    this.#hasStaleCode = false;
    const { analysis, read, data } = await this.#checker
      .run('analyse', { file: files.main, drafts }, AbortSignal.timeout(LONGEST_CHECK * 1000))
      .catch((error) => ({ analysis: InputError.at(startOf(files.main), whyUnchecked(error)), read: [], data: [] }));
    files.admit(read, data);
    this.#sendNewFiles();
    return { ...analysis, problems: analysis.problems.map((problem) => this.#inPage(problem)) };
  }

  #inPage<Located extends Place>(place: Located): Located {
    return { ...place, file: this.#files.nameOf(resolve(place.file)) };
  }

  #named(outcome: TryResult): TryResult {
    const items = outcome.items.map((item) => ({
      ...item,
      leads: item.leads.map((lead) => ('place' in lead ? { ...lead, place: this.#inPage(lead.place) } : lead)),
    }));
    return { ...outcome, items };
  }
}

const whyUnchecked = (error: Error): string =>
  error.name === 'AbortError'
    ? `The check did not end within ${LONGEST_CHECK} s. Look for a module under "use" that never finishes loading.`
    : `The check broke off: ${messageOf(error)}`;
