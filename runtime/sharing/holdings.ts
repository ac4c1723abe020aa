import { Observable, type Subscriber } from 'rxjs';
import { unique } from '../../algorithms/sharing/ledger.ts';
import type { Answer, Claim, Disc, Request } from '../../algorithms/sharing/protocol.ts';
import type { SharedRequest, SharedThings } from '../../core/kernel/sharing.ts';
import { suggest } from '../../core/values/names.ts';

/** A request of the task at `path`. */
interface Holding {
  readonly ticket: string;
  readonly path: string;
  readonly isPassing: boolean;
  things: readonly string[];
  isGranted: boolean;
  /** Whether the robot goes nowhere until it is granted. */
  isBlocked: boolean;
  lent: readonly string[];
  spot?: Disc | undefined;
  queue?: SharedRequest['queue'];
  /** Absent after a restart, until the task has asked again. */
  task?: { readonly subscriber: Subscriber<SharedRequest>; readonly request: SharedRequest };
}

export interface SavedHoldings {
  readonly count: number;
  readonly inside: readonly string[];
  readonly holdings: readonly Pick<Holding, 'ticket' | 'path' | 'isPassing' | 'things'>[];
}

interface Options extends Pick<SharedThings, 'things' | 'places'> {
  /** Tells this start of the robot from those whose checkpoint it does not have. */
  life(): string;
  onChange(): void;
  isHeldBack(): boolean;
}

const isWithin = (path: string, outer: string): boolean => outer === '' || `${path}/`.startsWith(`${outer}/`);

/** What one robot holds and waits for. */
export class Holdings {
  inside: readonly string[] = [];
  readonly #options: Options;
  #holdings: Holding[] = [];
  #count = 0;
  #steerers = 0;

  constructor(options: Options) {
    this.#options = options;
  }

  get things(): SharedThings['things'] {
    return this.#options.things;
  }

  get granted(): string[] {
    return this.#holdings.flatMap(({ things, isGranted }) => (isGranted ? things : []));
  }

  /** What it is inside or has been granted. */
  get held(): string[] {
    return [...this.inside, ...this.granted];
  }

  /** Whether the task that drives takes what is on its way by itself. */
  get isSteeredRound(): boolean {
    return this.#steerers > 0;
  }

  /** To any of its tasks, and not lent. */
  isGranted(thing: string): boolean {
    return this.granted.includes(thing) && !this.#holdings.some(({ lent }) => lent.includes(thing));
  }

  get claim(): Claim {
    return { inside: this.inside, requests: this.#holdings.map((holding) => this.#requestOf(holding)) };
  }

  /** The shared things as the task at `path` sees them. */
  at(path: string): SharedThings {
    return {
      things: this.#options.things,
      places: this.#options.places,
      mayEnter: (thing) => this.inside.includes(thing) || this.#heldAround(path).includes(thing),
      take: (things, { isPassing = false } = {}) => this.#take(path, things, isPassing),
      isHeldBack: this.#options.isHeldBack,
      steerRound: () =>
        new Observable(() => {
          this.#steerers += 1;
          return () => (this.#steerers -= 1);
        }),
    };
  }

  hear(answer: Answer): void {
    const holding = this.#holdings.find(({ ticket }) => ticket === answer.ticket);
    if (!holding || holding.isGranted) return;
    if (answer.verdict === 'granted') Object.assign(holding, { isGranted: true, lent: [], spot: undefined });
    else if (answer.verdict === 'wait') holding.queue = answer;
    else if (answer.verdict === 'lend')
      holding.lent = [...holding.lent, ...answer.things.filter((it) => this.#requestOf(holding).spares?.includes(it))];
    else {
      const [wanted, kept] = [holding.things, this.#requestOf(holding).keeps ?? []].map((all) => all.join(' and '));
      const others = answer.robots.join(' and ');
      this.#fail([holding], `waiting for ${wanted} while it keeps ${kept} would be a deadlock with ${others}`);
    }
    holding.task?.subscriber.next(holding.task.request);
    this.#options.onChange();
  }

  /** Fails the tasks that have been granted anything, since others may have it by now. */
  revoke(): void {
    const granted = this.#holdings.filter(({ isGranted }) => isGranted);
    this.#fail(granted, 'the operator has released what it held');
  }

  /** Gives back what it had before a restart, and no task has asked for since. */
  dropUnclaimed(): void {
    this.#holdings = this.#holdings.filter(({ task }) => task);
    this.#options.onChange();
  }

  save(): SavedHoldings {
    const holdings = this.#holdings.map(({ ticket, path, isPassing, things }) => ({ ticket, path, isPassing, things }));
    return { count: this.#count, inside: unique(this.held), holdings };
  }

  /** Its requests keep their places and grants, but it counts on none until the coordinator has answered again. */
  restore({ count, inside, holdings }: SavedHoldings): void {
    [this.#count, this.inside] = [count, inside];
    this.#holdings = holdings.map((saved) => ({ ...saved, isGranted: false, isBlocked: false, lent: [] }));
  }

  #take(path: string, things: readonly string[], isPassing: boolean): Observable<SharedRequest> {
    return new Observable((subscriber) => {
      const known = Object.keys(this.#options.things);
      const unknown = things.find((thing) => !known.includes(thing));
      if (unknown !== undefined) throw new Error(`there is no shared thing "${unknown}". ${suggest(unknown, known)}`);
      const isSame = (it: Holding): boolean => !it.task && it.path === path && String(it.things) === String(things);
      const holding = this.#holdings.find(isSame) ?? this.#add(path, things, isPassing);
      const request = this.#handleOf(holding);
      Object.assign(holding, { task: { subscriber, request }, isBlocked: !isPassing });
      this.#options.onChange();
      subscriber.next(request);
      return () => this.#end(holding);
    });
  }

  #add(path: string, things: readonly string[], isPassing: boolean): Holding {
    const ticket = `${this.#options.life()}:${++this.#count}`;
    const holding = { ticket, path, things, isPassing, isGranted: false, isBlocked: false, lent: [] };
    this.#holdings.push(holding);
    return holding;
  }

  #handleOf(holding: Holding): SharedRequest {
    const change = (fields: Partial<Holding>): void => {
      Object.assign(holding, fields);
      this.#options.onChange();
    };
    return {
      get things() {
        return holding.things;
      },
      get isGranted() {
        return holding.isGranted;
      },
      get queue() {
        return holding.queue;
      },
      keep: (things) => change({ things: holding.things.filter((thing) => things.includes(thing)) }),
      waitAt: (spot, isThere) => change({ spot, isBlocked: isThere }),
    };
  }

  #end(holding: Holding): void {
    this.#holdings = this.#holdings.filter((other) => other !== holding);
    const lenders = this.#around(holding.path).filter(({ things }) => things.some((it) => holding.lent.includes(it)));
    this.#fail(lenders, `it has lent ${holding.lent.join(' and ')}, and stopped waiting to get that back`);
    this.#options.onChange();
  }

  #fail(holdings: readonly Holding[], reason: string): void {
    for (const { task } of holdings) task?.subscriber.error(new Error(reason));
  }

  #around(path: string): Holding[] {
    return this.#holdings.filter((outer) => outer.isGranted && isWithin(path, outer.path));
  }

  #heldAround(path: string): string[] {
    const lent = this.#holdings.flatMap((holding) => holding.lent);
    return this.#around(path).flatMap(({ things }) => things.filter((thing) => !lent.includes(thing)));
  }

  #requestOf({ ticket, path, things, isPassing, isGranted, isBlocked, lent, spot }: Holding): Request {
    const request = { ticket, things, isPassing, isGranted };
    if (isGranted) return request;
    if (!isBlocked) return { ...request, spot, lent };
    const passed = this.#holdings.flatMap((other) => (other.isPassing && other.isGranted ? other.things : []));
    const around = this.#heldAround(path);
    const keeps = unique([...around, ...this.inside.filter((thing) => !passed.includes(thing))]);
    return { ...request, spot, lent, keeps, spares: around.filter((thing) => !this.inside.includes(thing)) };
  }
}
