import { type Observable, Subject } from 'rxjs';
import type { Link, Message } from '../core/contracts/link.ts';
import type { Clock } from '../core/kernel/clock.ts';
import type { EventLog } from '../core/kernel/event-log.ts';
import type { Random } from '../core/kernel/random.ts';
import type { Savepoint } from '../core/kernel/savepoint.ts';
import { suggest } from '../core/values/names.ts';
import { copyPlain } from '../core/values/plain-data.ts';

/** How bad the radio is. Times are in seconds, and chances are per message. */
export interface LinkQuality {
  readonly delay?: number;
  /** A further delay, drawn evenly up to this much, which lets messages overtake each other. */
  readonly jitter?: number;
  readonly loss?: number;
  readonly duplication?: number;
}

interface Options extends LinkQuality {
  readonly robots: readonly string[];
  readonly clock: Pick<Clock, 'now' | 'after'>;
  readonly log: EventLog;
  readonly random: Random;
  /** A message whose further delay is longer is dropped when it arrives. */
  readonly staleAfter?: number | undefined;
  /** Keeps what is under way, since the radio is not what restarts. */
  readonly savepoint?: Savepoint | undefined;
}

interface InFlight {
  readonly message: Message;
  readonly due: number;
  readonly isStale: boolean;
}

/** A link between robots in one process, as lossy as it is told to be. */
export function createInProcessLink(options: Options): Link {
  const { robots, clock, log, random, delay = 0, jitter = 0, loss = 0, duplication = 0 } = options;
  const inboxes = new Map(robots.map((robot) => [robot, new Subject<Message>()]));

  const inboxOf = (robot: string): Subject<Message> => {
    const inbox = inboxes.get(robot);
    if (!inbox) throw new Error(`there is no robot "${robot}" to talk to. ${suggest(String(robot), robots)}`);
    return inbox;
  };

  const underWay = new Set<InFlight>();
  const carry = (flight: InFlight, seconds: number): void => {
    const { message, isStale } = flight;
    underWay.add(flight);
    clock.after(seconds, () => {
      underWay.delete(flight);
      log.add({ type: 'message', phase: isStale ? 'lost' : 'delivered', message });
      if (!isStale) inboxOf(message.to).next(copyPlain(message, 'message'));
    });
  };
  for (const flight of options.savepoint?.recall<InFlight[]>() ?? []) carry(flight, flight.due - clock.now());
  options.savepoint?.keep(() => [...underWay]);

  return {
    inbox: (robot): Observable<Message> => inboxOf(robot).asObservable(),
    send(original) {
      inboxOf(original.to);
      const message = copyPlain(original, 'message');
      log.add({ type: 'message', phase: 'sent', message });
      if (random.uniform() < loss) {
        log.add({ type: 'message', phase: 'lost', message });
        return;
      }
      for (let copies = random.uniform() < duplication ? 2 : 1; copies > 0; copies--) {
        const extraDelay = random.uniform(0, jitter);
        const isStale = extraDelay > (options.staleAfter ?? Number.POSITIVE_INFINITY);
        carry({ message, due: clock.now() + delay + extraDelay, isStale }, delay + extraDelay);
      }
    },
  };
}
