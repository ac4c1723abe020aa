import type { Errand, Progress } from '../../core/errand.ts';
import { Watchdog } from '../watchdog.ts';
import { type Bridge, type Endpoint, isError, quoted } from './endpoint.ts';
import type { Service } from './settings.ts';

/** One service. A call cannot be taken back, so a stop does nothing, and only the newest call's response is told. */
export function serviceClient({ name, timeout }: Service, bridge: Bridge): Endpoint {
  let newest: number | undefined;
  let awaited: string | undefined;
  // Not every server keeps to the timeout that it is given.
  const overdue = new Watchdog(() => end({ status: 'failed', reason: `${name} has not answered in ${timeout} s` }));
  const forget = (): void => {
    awaited = undefined;
    overdue.stop();
  };
  const end = (outcome: Omit<Progress, 'ticket'>): void => {
    forget();
    bridge.publish({ ticket: newest, ...outcome });
  };
  return {
    connected: forget,
    dropped: forget,
    receive(operation) {
      const { op, id, result, values, msg } = operation;
      if (awaited === undefined || id !== awaited) return;
      if (op === 'service_response' && result) end({ status: 'succeeded', result: values ?? {} });
      else if (op === 'service_response' || isError(operation))
        end({ status: 'failed', reason: `the call of ${name} failed: ${quoted(values ?? msg)}` });
    },
    actuator: {
      command({ ticket, request: args }: Errand) {
        // A pause that ends gives the standing command again.
        if (ticket === newest) return;
        newest = ticket;
        awaited = `${bridge.id}:${ticket}`;
        if (bridge.send({ op: 'call_service', id: awaited, service: name, args, timeout })) overdue.feed(timeout);
      },
      stop: () => undefined,
    },
  };
}
