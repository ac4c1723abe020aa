import { filter, map, type Observable } from 'rxjs';
import type { Status } from '../../algorithms/sharing/ledger.ts';
import { STATUS } from '../../algorithms/sharing/protocol.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { SharedPlan } from '../../language/plan.ts';
import type { BrokerClient } from '../../links/network/broker-client.ts';
import { WIRE_VERSION } from '../../links/network/packets.ts';
import type { Topics } from '../../links/network/topics.ts';
import { shareThings } from '../../machines/sharing/coordinator.ts';

/** The coordinator's reports. */
export const statusesIn = (events$: Observable<RunEvent>): Observable<Status> =>
  events$.pipe(
    filter((event) => event.type === 'report'),
    filter(({ path, name }) => path === shareThings.name && name === STATUS),
    map(({ value }) => value as Status),
  );

/** Has the broker keep who holds and who waits, if the coordinator runs in this process. */
export function publishSharing(
  broker: BrokerClient,
  topics: Topics,
  { coordinator, members }: SharedPlan,
  events$: Observable<RunEvent>,
): void {
  let status: string | undefined;
  // A broker that comes back may have forgotten it, and one that is away is to get no backlog.
  const publish = (): void => void (status && broker.publish(topics.shared, status, 1, true));
  broker.onConnect(publish);
  statusesIn(events$)
    .subscribe((reported) => {
      status = JSON.stringify({ v: WIRE_VERSION, coordinator, robots: members, ...reported });
      publish();
    })
    .add(() => (status = undefined));
}
