import { channel, channelOf } from '../core/contracts/channels.ts';
import type { Clock } from '../core/kernel/clock.ts';
import type { RunEvent } from '../core/kernel/event-log.ts';
import { orNothing } from '../core/values/plain-data.ts';
import { isFrame } from '../core/values/samples.ts';
import type { Keyframe } from '../recording/header.ts';
import type { Saver } from './checkpoint/saver.ts';

const LASTING: ReadonlySet<RunEvent['type']> = new Set(['sample', 'fault', 'calendar', 'node', 'state', 'task']);

/**
 * Takes a keyframe as each later file of a recording begins. A replay must start the skills that were under way again,
 * which may change what they do, so it takes a better one whenever a success leaves fewer of them.
 */
export class Keyframer {
  readonly #saver: Saver;
  readonly #clock: Clock;
  readonly #write: (keyframe: Omit<Keyframe, 'after'>) => void;
  readonly #inForce = new Map<string, RunEvent>();
  readonly #skills = new Set<string>();
  /** The skills under way at the present file's keyframe. At zero, no other is taken. */
  #fewest = 0;
  #hasEnded = false;

  constructor(saver: Saver, clock: Clock, write: (keyframe: Omit<Keyframe, 'after'>) => void) {
    this.#saver = saver;
    this.#clock = clock;
    this.#write = write;
  }

  beginFile(): void {
    this.#fewest = Number.POSITIVE_INFINITY;
    this.#clock.last(() => this.#take());
  }

  hear(event: RunEvent): void {
    this.#hasEnded ||= event.type === 'end';
    if (event.type === 'call') this.#inForce.set(channel('call', event.robot, event.name), event);
    else if (LASTING.has(event.type) && !(event.type === 'sample' && isFrame(event.value))) {
      // Deleting first keeps the map in order.
      this.#inForce.delete(channelOf(event));
      this.#inForce.set(channelOf(event), event);
    }
    if (event.type !== 'task' || event.kind !== 'skill') return;
    if (event.phase === 'started') this.#skills.add(channelOf(event));
    else this.#skills.delete(channelOf(event));
    // This is before the tick that starts the next step.
    if (event.phase === 'success' && this.#fewest > 0) this.#clock.soon(() => this.#take());
    // A failure is what one wants to replay, so the keyframe stays before it.
    if (event.phase === 'failure' && Number.isFinite(this.#fewest)) this.#fewest = 0;
  }

  #take(): void {
    if (this.#skills.size >= this.#fewest || this.#hasEnded || this.#saver.isSuspended) return;
    this.#fewest = this.#skills.size;
    // The saver warns of progress that cannot be saved.
    const checkpoint = orNothing(() => this.#saver.keyframe);
    if (checkpoint) this.#write({ checkpoint, inForce: [...this.#inForce.values()] });
  }
}
