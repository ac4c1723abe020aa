import { setTimeout as sleep } from 'node:timers/promises';
import type { Device } from '../core/contracts/device.ts';
import type { Secrets } from '../core/files/known-secrets.ts';
import { InputError, messageOf } from '../core/files/problem.ts';
import type { RunEvent } from '../core/kernel/event-log.ts';
import { mapValues } from '../core/values/plain-data.ts';
import type { Plan } from '../language/plan.ts';
import { secretsOf } from '../language/plan-secrets.ts';
import { readManifest } from '../language/shipped.ts';
import type { BlackBox } from '../recording/black-box.ts';
import type { Sink } from '../recording/file-sink.ts';
import {
  FORMAT_VERSION,
  type Header,
  type RecordedDevice,
  type RecordedResult,
  type RecordedSource,
  type StoredEvent,
} from '../recording/header.ts';
import type { RecordingWriter } from '../recording/write-recording.ts';
import type { Checkpoint } from './checkpoint/checkpoint.ts';
import { describePlan } from './describe-plan.ts';
import { Keyframer } from './keyframer.ts';
import { hashFiles, locateFile, locateMission } from './recorded-source.ts';
import type { RunResult } from './result.ts';
import { canWaitForDisk, type Site, type SiteContext } from './site.ts';
import type { Limits } from './supervisor.ts';

/** Milliseconds of the wall clock between two flushes, at most. */
const FLUSH_PERIOD = 400;
/** Seconds for which a black box's disk may be silent: while events wait in memory, and once the run has ended. */
const DISK_TIMEOUT = { toStart: 10, toEnd: 2 };
/** What a site can hand over several of in one instant. */
const JOINING: ReadonlySet<RunEvent['type']> = new Set(['sample', 'fault', 'message', 'operator']);

export interface RecorderOptions extends Pick<RecordedSource, 'stubs'> {
  /** A file, or the black box, for whose disk the run never waits. */
  readonly to: string | BlackBox;
  /** With this many bytes as a budget, the recording rotates through a series of files. */
  readonly budget?: number | undefined;
  /** Hears why the recording has ended early. The run goes on. */
  onFailure(message: string): void;
  /** Hears that the recording begins in a numbered file. Without this, `onFailure` hears of one that is a surprise. */
  readonly onOtherFile?: ((path: string) => void) | undefined;
}

/** One that rotates tells which file it is at. */
type Writer = Pick<RecordingWriter, 'add' | 'addKeyframe' | 'flush' | 'end'> & { readonly path?: string };

/** Writes one run to a file. Give it to the run as its `recorder`. */
export class Recorder {
  readonly #options: RecorderOptions;
  /** What happens until the file is open. */
  #early: StoredEvent[] | undefined = [];
  #sink: Pick<Sink, 'close'> | undefined;
  #writer: Writer | undefined;
  #keyframer: Keyframer | undefined;
  #flusher: NodeJS.Timeout | undefined;
  #starting: Promise<void> | undefined;
  #path = '';
  #isHandingOver = false;
  #hasFailed = false;

  constructor(options: RecorderOptions) {
    this.#options = options;
  }

  get hasFailed(): boolean {
    return this.#hasFailed;
  }

  /** The file is touched only now, when nothing else can keep the run from starting. */
  async open(site: Site, context: SiteContext, limits: Limits, kept?: Checkpoint): Promise<void> {
    const canWait = canWaitForDisk(site, context);
    const checkpoint = context.isResumed ? 'resumed' : context.savepoint && !canWait ? 'awaited' : undefined;
    const start = checkpoint && { ...kept?.start, isLive: !canWait };
    const { to, budget, stubs } = this.#options;
    if (kept?.saver && (typeof to !== 'string' || budget !== undefined))
      this.#keyframer = new Keyframer(kept.saver, context.queue, (it) =>
        this.#attempt((writer) => writer.addKeyframe(it)),
      );
    this.#path = typeof to === 'string' ? to : to.next(context.plan.name, [...site.robots.keys()]);
    const header = { ...headerOf(site, context.plan, limits, { path: this.#path, stubs }), checkpoint, start } as const;
    this.#flusher = setInterval(() => this.#attempt((writer) => writer.flush()), FLUSH_PERIOD).unref();
    const starting = this.#start(header, canWait).then(
      (writer) => this.#catchUp(writer),
      (error) => (error instanceof InputError ? Promise.reject(error) : this.#fail(error)),
    );
    if (typeof to === 'string') await starting;
    else this.#starting = starting;
  }

  hear(event: RunEvent): void {
    const stored: StoredEvent = this.#isJoined(event) ? { ...event, joined: true } : event;
    this.#keyframer?.hear(event);
    if (!this.#early) this.#add(stored);
    else if (event.t > (this.#early[0] ?? event).t + DISK_TIMEOUT.toStart) this.#fail('the disk does not answer');
    else this.#early.push(stored);
  }

  /** Without a result, the file is left as one that was cut off. */
  async close(result: RunResult | undefined): Promise<void> {
    clearInterval(this.#flusher);
    const finished = this.#finish(result);
    await (this.#starting
      ? Promise.race([finished, sleep(DISK_TIMEOUT.toEnd * 1000, undefined, { ref: false })])
      : finished);
  }

  async #finish(result: RunResult | undefined): Promise<void> {
    await this.#starting;
    this.#attempt((writer) => (result ? writer.end(withoutTransitions(result)) : writer.flush()));
    this.#writer = undefined;
    await this.#sink?.close().catch((error) => this.#fail(error));
  }

  async #start(header: Header, canWait: boolean): Promise<Writer> {
    const { to: path, budget, onOtherFile, onFailure } = this.#options;
    if (typeof path !== 'string') {
      const writer = await path.start(header);
      this.#sink = writer;
      return writer;
    }
    if (budget !== undefined) {
      const { RotatingWriter } = await import('../recording/rotating-writer.ts');
      const writer = await RotatingWriter.start({ path, budget, canWait }, header);
      this.#sink = writer;
      if (writer.path !== path) onOtherFile?.(writer.path);
      return writer;
    }
    const { openNextSink } = await import('../recording/file-sink.ts');
    const { RecordingWriter } = await import('../recording/write-recording.ts');
    const isResumed = header.checkpoint === 'resumed';
    const { path: used, sink } = openNextSink(path, canWait, !isResumed);
    this.#path = used;
    if (used !== path && onOtherFile) onOtherFile(used);
    else if (used !== path && !isResumed) onFailure(`${path} exists and is kept. This run is recorded in ${used}.`);
    this.#sink = sink;
    return RecordingWriter.start(sink, header);
  }

  #catchUp(writer: Writer): void {
    const early = this.#early;
    if (!early) return;
    [this.#writer, this.#early] = [writer, undefined];
    for (const event of early) this.#add(event);
  }

  #add(event: StoredEvent): void {
    this.#attempt((writer) => {
      const { path } = writer;
      writer.add(event);
      if (writer.path !== path) this.#keyframer?.beginFile();
    });
  }

  /** Whether it follows another with no chance for a promise, and so for a tick, to come between them. */
  #isJoined({ type }: RunEvent): boolean {
    if (!JOINING.has(type)) return false;
    if (this.#isHandingOver) return true;
    this.#isHandingOver = true;
    queueMicrotask(() => {
      this.#isHandingOver = false;
    });
    return false;
  }

  #attempt(write: (writer: Writer) => void): void {
    try {
      if (this.#writer) write(this.#writer);
    } catch (error) {
      this.#fail(error);
    }
  }

  #fail(error: unknown): void {
    const what = this.#early ? 'cannot begin' : 'ends early';
    [this.#writer, this.#early] = [undefined, undefined];
    if (this.#hasFailed) return;
    this.#hasFailed = true;
    this.#options.onFailure(`The recording ${this.#path} ${what}: ${messageOf(error)}. The mission goes on.`);
  }
}

const withoutTransitions = ({ transitions: _, ...rest }: RunResult): RecordedResult => rest;

type Request = Pick<RecordedSource, 'stubs'> & { readonly path: string };

function headerOf(site: Site, plan: Plan, limits: Limits, { path, stubs }: Request): Header {
  const { tree, nav2, programs } = plan.origin;
  const { all: secrets, set, rigParams } = secretsOf(plan);
  const rig = plan.rig && { name: plan.rig.name, params: rigParams };
  const kindModules =
    plan.rig?.kindFiles[0] === undefined ? undefined : plan.rig.kindFiles.map((file) => locateFile(file, path));
  return {
    version: FORMAT_VERSION,
    marsupial: readManifest().version,
    startedAt: new Date().toISOString(),
    plan: describePlan(plan),
    source: {
      mission: locateMission(plan, path),
      files: hashFiles(plan),
      set,
      tree,
      nav2,
      stubs,
      rig,
      kindModules,
      programs,
    },
    robots: [...site.robots].map(([name, devices]) => ({
      name,
      devices: mapValues(devices, (device) => describeDevice(device, secrets)),
    })),
    calendar: { zone: site.calendar.zone, epoch: site.calendar.now() },
    places: site.places,
    life: site.life,
    limits,
  };
}

const describeDevice = ({ kind, spec, samples$, actuator }: Device, secrets: Secrets): RecordedDevice => ({
  kind,
  spec: secrets.hideIn(spec),
  isSensor: Boolean(samples$),
  isActuator: Boolean(actuator),
});
