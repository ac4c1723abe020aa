import type { Link, Message } from '../../core/contracts/link.ts';
import { type Clock, WALL_CLOCK } from '../../core/kernel/clock.ts';
import { EventLog } from '../../core/kernel/event-log.ts';
import { suggest } from '../../core/values/names.ts';
import { copyPlain } from '../../core/values/plain-data.ts';
import { createInProcessLink } from '../in-process-link.ts';

type Options = Parameters<typeof createInProcessLink>[0] & {
  readonly clock: Clock;
  /** Puts it on the network. Returns false if it could not. */
  arrive(message: Message): boolean;
};

/** The `send` of a link between processes. In a rehearsal, a message first crosses the world's bad radio. */
export function createTransmitter(options: Options): Link['send'] {
  const { robots, clock, log, delay, jitter, loss, duplication, arrive } = options;
  const team = new Set(robots);
  const lose = (message: Message): void => log.add({ type: 'message', phase: 'lost', message });
  let pass = (message: Message): void => void (arrive(message) || lose(message));

  if (delay || jitter || loss || duplication) {
    const [air, transmit] = [new EventLog(clock), pass];
    air.events$.subscribe((event) => {
      if (event.type === 'message' && event.phase !== 'sent') (event.phase === 'lost' ? lose : transmit)(event.message);
    });
    // A robot's last message is still in the air when its run's own clock stops.
    pass = createInProcessLink({ ...options, clock: WALL_CLOCK, log: air }).send;
  }
  return (original) => {
    const { to } = original;
    if (!team.has(to)) throw new Error(`there is no robot "${to}" to talk to. ${suggest(String(to), team)}`);
    const message = copyPlain(original, 'message');
    log.add({ type: 'message', phase: 'sent', message });
    pass(message);
  };
}
