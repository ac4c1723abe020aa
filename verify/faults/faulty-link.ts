import { filter } from 'rxjs';
import type { Link, Message } from '../../core/contracts/link.ts';
import { EventLog, type Happening } from '../../core/kernel/event-log.ts';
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

  /** Returns the cure. */
  lose(loses: (message: Message) => boolean): () => void {
    this.#losses.add(loses);
    return () => void this.#losses.delete(loses);
  }
}
