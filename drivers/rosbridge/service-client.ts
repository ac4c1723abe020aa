import type { RosRequest } from '../../protocols/rosbridge.ts';
import { type Bridge, type Endpoint, quoted } from './endpoint.ts';
import type { Line } from './line.ts';
import type { Service } from './settings.ts';

/**
 * One service. Each call has a line of its own, since older servers read nothing more from a line during a call.
 * Only the newest call's response is told.
 */
export function serviceClient({ name, timeout }: Service, bridge: Bridge): Endpoint {
  let newest: number | undefined;
  let awaited: Line | undefined;
  /** A call that has begun cannot be taken back. One that still waits in the server's queue goes with its line. */
  const forget = (): void => {
    void awaited?.close();
    awaited = undefined;
  };
  const send = async ({ ticket, request }: RosRequest): Promise<void> => {
    forget();
    const line = bridge.sideLine();
    [newest, awaited] = [ticket, line];
    const { status, values } = await line.call(name, request, timeout);
    if (awaited !== line) return;
    forget();
    if (status === 'ok') bridge.publish({ ticket, status: 'succeeded', result: values ?? {} });
    else bridge.publish({ ticket, status: 'failed', reason: `the call of ${name} failed: ${quoted(values)}` });
  };
  return {
    dropped: forget,
    actuator: {
      command(call: RosRequest) {
        // A pause that ends gives the standing command again.
        if (call.ticket !== newest) void send(call);
      },
      stop(cause) {
        if (cause === 'emergency') forget();
      },
    },
  };
}
