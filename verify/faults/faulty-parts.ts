import { filter, merge, NEVER, Subject } from 'rxjs';
import type { Device } from '../../core/contracts/device.ts';
import type { Link, Message } from '../../core/contracts/link.ts';
import { EventLog, type Happening } from '../../core/kernel/event-log.ts';
import { isFrame } from '../../core/values/samples.ts';
import type { SiteContext } from '../../runtime/site.ts';

/**
 * Loses messages as they arrive. The link below has made its own draws by then, so they are as without the fault.
 * A link logs `delivered` just before it hands a message over, which is when this decides.
 */
export class FaultyLink {
  /** For the link below. */
  readonly log: EventLog;
  readonly #losses = new Set<(message: Message) => boolean>();
  #isLost = false;

  constructor({ queue, log }: SiteContext) {
    const add = (happening: Happening): void => {
      const isArrival = happening.type === 'message' && happening.phase === 'delivered';
      // Every fault is asked, so that none shifts another's draws.
      if (isArrival) this.#isLost = [...this.#losses].filter((loses) => loses(happening.message)).length > 0;
      log.add(isArrival && this.#isLost ? { ...happening, phase: 'lost' } : happening);
    };
    this.log = Object.assign(new EventLog(queue), { events$: log.events$, add });
  }

  over(link: Link): Link {
    return {
      send: (message) => link.send(message),
      inbox: (robot) => link.inbox(robot).pipe(filter(() => !this.#isLost)),
    };
  }

  /** Returns the function that ends the fault. */
  lose(loses: (message: Message) => boolean): () => void {
    this.#losses.add(loses);
    return () => void this.#losses.delete(loses);
  }
}

type SensorFault = 'freeze' | 'silence' | 'kill';

/** Stands between a sensor and its robot. */
export class FaultySensor {
  readonly device: Device;
  readonly #samples$ = new Subject<unknown>();
  readonly #faults$ = new Subject<string | undefined>();
  readonly #active: SensorFault[] = [];
  #given: unknown;
  #withheld: unknown;

  constructor(device: Device) {
    device.samples$?.subscribe({ next: (sample) => this.#take(sample), error: (error) => this.#samples$.error(error) });
    this.device = { ...device, samples$: this.#samples$, faults$: merge(device.faults$ ?? NEVER, this.#faults$) };
  }

  /** Returns the function that ends the fault. */
  inject(fault: SensorFault): () => void {
    this.#active.push(fault);
    if (fault === 'kill') this.#faults$.next('it was killed by --fault');
    return () => {
      this.#active.splice(this.#active.indexOf(fault), 1);
      if (fault === 'kill' && !this.#active.includes('kill')) this.#faults$.next(undefined);
      // A switch gives a sample only when it changes, so it would stay wrong for ever. A missed frame is out of date.
      const missed = this.#withheld ?? (fault === 'kill' ? this.#given : undefined);
      if (this.#active.length === 0 && !isFrame(missed) && missed !== undefined) this.#take(missed);
    };
  }

  #take(sample: unknown): void {
    this.#withheld = this.#active.length > 0 ? sample : undefined;
    if (this.#active.some((fault) => fault !== 'freeze')) return;
    if (this.#active.length === 0 || this.#given === undefined) this.#given = sample;
    this.#samples$.next(this.#given);
  }
}
