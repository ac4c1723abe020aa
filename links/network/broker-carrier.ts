import type { BrokerClient } from './broker-client.ts';
import { isJobStatus, type JobParties, listenForJobs, publishJobStatus } from './job-topics.ts';
import { type Carrier, type Listener, type PacketType, readPacket } from './packets.ts';
import type { Topics } from './topics.ts';

/** Carries packets over a team's topics. */
export function brokerCarrier(
  broker: BrokerClient,
  topics: Topics,
  here: readonly string[],
  listener: Listener,
  parties: JobParties = { peers: [], takers: [] },
): Carrier {
  const listen = (type: PacketType, filter: string): void =>
    broker.subscribe(filter, (payload, { retain, topic }) => {
      // An empty payload clears what a broker has kept.
      if (payload.length === 0 && type !== 'message') return;
      const packet = readPacket(type, payload);
      if (typeof packet === 'string') listener.warn(`dropped what came on ${topic}: ${packet}`);
      else listener.hear(packet, carrier, retain);
    });
  const carrier: Carrier = {
    send({ type, body }) {
      if (type === 'message' && isJobStatus(body) && parties.peers.includes(body.to))
        return publishJobStatus(broker, topics.jobs(body.from, 'status', body.to), body.data);
      const payload = JSON.stringify(body);
      if (type === 'message') return broker.publish(topics.inbox(body.to), payload);
      if (type === 'presence' && body.status === 'running') return broker.publish(topics.presence(body.from), payload);
      broker.retain(type === 'stop' ? topics.stop : topics.presence(body.from), payload);
      return true;
    },
    serve(robot) {
      listen('message', topics.inbox(robot));
      // An access list that was written for a team without jobs may not allow their topics.
      if (parties.peers.length === 0 && parties.takers.length === 0) return;
      listenForJobs(broker, topics, robot, parties, {
        deliver: (body) => listener.hear({ type: 'message', body }, carrier),
        warn: (text) => listener.warn(text),
      });
    },
    close: () => broker.close(),
  };
  listen('stop', topics.stop);
  listen('presence', topics.presence());
  for (const robot of here) carrier.serve?.(robot);
  broker.onConnect(() => listener.connected());
  return carrier;
}
