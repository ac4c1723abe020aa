import { clearInterval, setInterval } from 'node:timers';
import { Observable } from 'rxjs';
import { RESERVED } from '../../core/contracts/talk.ts';
import { messageOf } from '../../core/files/problem.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { Saved, Savepoint } from '../../core/kernel/savepoint.ts';
import { secretsOf } from '../../language/plan-secrets.ts';
import type { CheckpointFile } from '../../recording/checkpoint/file.ts';
import {
  type CheckpointContent,
  findLosses,
  formatCheckpoint,
  parseCheckpoint,
} from '../../recording/checkpoint/format.ts';
import { CheckpointWriter, type Receipt } from '../../recording/checkpoint/writer.ts';
import { JOB_REPORT } from '../../trees/nodes/team-queue/protocol.ts';
import type { RunResult } from '../result.ts';
import type { SiteContext } from '../site.ts';

/** Milliseconds of the wall clock between two saves while no step begins or ends. */
const SAVE_PERIOD = 1000;
/** An instant in which one of these happens ends with a save. */
const PROGRESS: ReadonlySet<RunEvent['type']> = new Set(['task', 'node', 'state', 'message', 'end']);
/** Pings, bare confirmations and reports to a team's queue pass all the time, and a restart may forget them. */
const isPing = (event: RunEvent): boolean =>
  event.type === 'message' && (event.message.event.startsWith(RESERVED) || event.message.event === JOB_REPORT);
const MOST_LOSSES_TOLD = 20;

const isAnEnd = (event: RunEvent): boolean =>
  event.type === 'end' || (event.type === 'task' && event.phase !== 'started');

interface Options {
  readonly path: string;
  readonly file: CheckpointFile;
  readonly savepoint: Savepoint;
  readonly context: SiteContext;
  readonly about: Pick<CheckpointContent, 'mission' | 'site'>;
  /** Whether the run's clock may stand still while the disk works. */
  readonly canWait: boolean;
  onWarning(message: string): void;
}

/** Decides when a run is saved. That is only ever at the end of an instant, when no result is on its way anywhere. */
export class Saver {
  readonly #options: Options;
  readonly #writer: CheckpointWriter;
  readonly #beat: NodeJS.Timeout;
  readonly #losses = new Set<string>();
  /** The text of the save that a suspension has made. */
  #suspendedAs: string | undefined;
  #isDue = false;
  #isFailing = false;
  #isSuspended = false;
  #isOver = false;

  constructor(options: Options) {
    this.#options = options;
    this.#writer = new CheckpointWriter(options.file, options.canWait);
    this.#beat = setInterval(() => this.#saveSoon(), SAVE_PERIOD).unref();
    options.context.log.events$.subscribe((event) => {
      // A step that ends after the actuators are locked has not done its work, so the last save before it stands.
      if (this.#isSuspended && isAnEnd(event)) this.#isOver = true;
      else if (PROGRESS.has(event.type) && !isPing(event)) this.#saveSoon();
    });
  }

  /** Ask for it at the end of an instant. */
  get progress(): Saved {
    const { savepoint, context } = this.#options;
    // A blackboard may hold a param that is a secret.
    return secretsOf(context.plan).ofMission.seal(savepoint.save());
  }

  /** What a save would write now, but for a simulated world, which a replay does not have. */
  get keyframe(): string {
    const { below: { site: _, ...below } = {}, ...rest } = this.progress;
    return this.#format({ progress: { ...rest, below } });
  }

  get isFailing(): boolean {
    return this.#isFailing;
  }

  get isSuspended(): boolean {
    return this.#isSuspended;
  }

  /** See `Keeping`. Once the run is suspended it never completes, since the next run would not know. */
  commit(): Observable<never> {
    return new Observable((subscriber) => {
      const answer: Receipt = (error) =>
        error
          ? subscriber.error(new Error(`it was not started, as the checkpoint could not be saved: ${messageOf(error)}`))
          : subscriber.complete();
      this.#options.context.queue.last(() => subscriber.closed || this.#isSuspended || this.saveNow(answer));
    });
  }

  /** Call it at the end of an instant. `answer` is called at once, or as an input of the run. */
  saveNow(answer: Receipt): void {
    const { context, canWait } = this.#options;
    this.#saveProgress(canWait ? answer : (error) => context.queue.input(() => answer(error)));
  }

  suspend(): void {
    if (this.#isSuspended) return;
    this.#isSuspended = true;
    this.#options.context.queue.last(() => this.suspendNow());
  }

  /** Call it at the end of an instant. */
  suspendNow(): void {
    this.#isSuspended = true;
    this.#options.file.marks?.freeReserve();
    this.#suspendedAs = this.#saveProgress();
    this.#isOver = true;
  }

  /** Replaces one part of the suspended progress. The rest stays as it was at the stop. */
  amend(key: string, part: Saved): void {
    if (this.#suspendedAs === undefined) return;
    const content = parseCheckpoint(this.#suspendedAs, this.#options.path);
    const progress = { ...content.progress, below: { ...content.progress?.below, [key]: part } };
    // If this fails, the save before it stands, and says that the robot was moving.
    this.#writer.write(formatCheckpoint({ ...content, progress }), () => undefined);
  }

  abandon(): void {
    [this.#isSuspended, this.#isOver] = [true, true];
  }

  async close(finished: RunResult | undefined): Promise<void> {
    clearInterval(this.#beat);
    if (finished && !this.#isSuspended) {
      const { transitions: _, ...result } = finished;
      this.#options.file.marks?.freeReserve();
      this.#save(() => ({ result }));
    }
    this.#isOver = true;
    await this.#writer.close();
  }

  #saveSoon(): void {
    if (this.#isDue || this.#isOver) return;
    this.#isDue = true;
    this.#options.context.queue.last(() => {
      this.#isDue = false;
      this.#saveProgress();
    });
  }

  #saveProgress(receipt?: Receipt): string | undefined {
    return this.#save(() => ({ progress: this.progress }), receipt);
  }

  /** Returns the text that it has handed to the disk. */
  #save(gather: () => Pick<CheckpointContent, 'progress' | 'result'>, receipt?: Receipt): string | undefined {
    if (this.#isOver) return undefined;
    let text = '';
    const settle: Receipt = (error) => {
      if (!error) this.#options.file.marks?.saved(text.length);
      this.#report(error);
      receipt?.(error);
    };
    try {
      const content = gather();
      findLosses(content, (key, kind) => this.#tellOfLoss(key, kind));
      text = this.#format(content);
    } catch (error) {
      settle(error);
      return undefined;
    }
    this.#writer.write(text, settle);
    return text;
  }

  #format(content: Pick<CheckpointContent, 'progress' | 'result'>): string {
    const { about, context } = this.#options;
    return formatCheckpoint({ ...about, seconds: context.queue.now(), ...content });
  }

  #report(error: unknown): void {
    if (Boolean(error) === this.#isFailing) return;
    this.#isFailing = Boolean(error);
    const { path, file, onWarning } = this.#options;
    if (error) file.marks?.markBehind();
    onWarning(
      error
        ? `The checkpoint ${path} cannot be saved: ${messageOf(error)}. The mission goes on, but at-most-once steps fail, and a restart would not resume it unasked.`
        : `The checkpoint ${path} is being saved again.`,
    );
  }

  #tellOfLoss(key: string, kind: string): void {
    if (this.#losses.has(key) || this.#losses.size >= MOST_LOSSES_TOLD) return;
    this.#losses.add(key);
    this.#options.onWarning(
      `"${key}" holds a ${kind}, which a checkpoint cannot bring back as it is. Keep plain data there.`,
    );
  }
}
