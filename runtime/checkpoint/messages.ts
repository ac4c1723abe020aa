import { concat, concatMap, first, groupBy, ignoreElements, mergeMap, type Observable, of } from 'rxjs';
import { ANSWER, CLAIM } from '../../algorithms/sharing/protocol.ts';
import type { Link, Message } from '../../core/contracts/link.ts';
import type { Talk } from '../../core/contracts/talk.ts';
import { type Clock, every } from '../../core/kernel/clock.ts';
import type { Savepoint, Switching } from '../../core/kernel/savepoint.ts';

/** Seconds between two looks at whether a resumed run listens again, and the longest that a message waits for that. */
const [POLL_PERIOD, LISTEN_TIMEOUT] = [0.01, 10];

/** These never wait: a `hold` takes up the progress below it only once it has been granted again. */
const isOfSharing = ({ event }: Message): boolean => event === CLAIM || event === ANSWER;

interface Options {
  readonly clock: Clock;
  readonly savepoint: Savepoint;
  /** What a run says once it gives way is not so, since its steps go on in the next. */
  readonly switching: Switching;
  /** Saves the run now. It calls back in order, and also if the disk fails, since the team must go on. */
  save(then: () => void): void;
}

/**
 * Keeps the robots' confirmed messages. One that is new, and any confirmation, leaves only once it is on the disk, so
 * that no peer learns of what a restart would forget. Plain messages never wait for the disk.
 */
export class MessageKeeper {
  readonly #options: Options;
  readonly #listensBy: number;
  #isListening = false;
  /** What waits for the latest save that is under way. */
  #held: (() => void)[] | undefined;

  constructor(options: Options) {
    this.#options = options;
    this.#listensBy = options.clock.now() + LISTEN_TIMEOUT;
  }

  /** The link for the robots' messengers. It waits by the logic's clock, whose timers are recorded. */
  readonly gate = (link: Link, clock: Clock): Link => ({
    inbox: (robot) =>
      link.inbox(robot).pipe(
        groupBy(isOfSharing),
        mergeMap((kind$) =>
          kind$.key ? kind$ : kind$.pipe(concatMap((message) => this.#onceListening(message, clock))),
        ),
      ),
    send: (message) => {
      if (this.#options.switching.hasBegun) return;
      if (message.envelope && this.#held) this.#held.push(() => link.send(message));
      else link.send(message);
    },
  });

  keep(robot: string, talk: Talk): void {
    const savepoint = this.#options.savepoint.open(`messages ${robot}`);
    const before = savepoint.recall();
    if (before) talk.restore(before);
    savepoint.keep(() => talk.save());
    talk.beforeSending(() => {
      const held: (() => void)[] = [];
      this.#held = held;
      this.#options.save(() => {
        if (this.#held === held) this.#held = undefined;
        for (const send of held) send();
      });
    });
  }

  /** A resumed tree first waits for its sensors, and the machines under it would miss what came meanwhile. */
  #onceListening(message: Message, clock: Clock): Observable<Message> {
    const { savepoint } = this.#options;
    const isListening = (): boolean => (this.#isListening ||= savepoint.isTakenUp || clock.now() >= this.#listensBy);
    if (isListening()) return of(message);
    return concat(every(clock, POLL_PERIOD).pipe(first(isListening), ignoreElements()), of(message));
  }
}
