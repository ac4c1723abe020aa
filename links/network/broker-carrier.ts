import type { BrokerClient } from './broker-client.ts';
import { isJobStatus, type JobParties, listenForJobs, publishJobStatus } from './job-topics.ts';
import { type Carrier, type Listener, type PacketType, readPacket } from './packets.ts';
import type { StopKeeper } from './stop-keeper.ts';
import type { Topics } from './topics.ts';

/** Carries packets over a team's topics. */
export function brokerCarrier(
  broker: BrokerClient,
  topics: Topics,
  here: readonly string[],
  listener: Listener,
  parties: JobParties,
  keeper: StopKeeper,
): Carrier {
  let ending: { robot: string; boot: string } | undefined;
  const listen = (type: PacketType, filter: string): void =>
    void broker.subscribe(filter, (payload, { retain, topic }) => {
      // An empty payload clears what a broker has kept.
      if (payload.length === 0 && type !== 'message') return;
      const packet = readPacket(type, payload);
      if (typeof packet === 'string') return listener.warn(`dropped what came on ${topic}: ${packet}`);
      listener.hear(packet, carrier, retain);
      if (packet.type === 'stop') keeper.hold(packet.body);
    });
  const carrier: Carrier = {
    send({ type, body }) {
      if (type === 'message' && isJobStatus(body) && parties.peers.includes(body.to))
        return publishJobStatus(broker, topics.jobs(body.from, 'status', body.to), body.data);
      const payload = JSON.stringify(body);
      if (type === 'message') return broker.publish(topics.inbox(body.to), payload);
      // It must not overwrite the word of a process that has taken its place, before it has read that.
      if (type === 'presence' && body.status === 'running')
        return broker.isCaughtUp && broker.publish(topics.presence(body.from), payload, 0, true);
      broker.retain(type === 'stop' ? topics.stop : topics.presence(body.from), payload);
      if (type === 'stop') keeper.hold(body);
      else ending = { robot: body.from, boot: body.boot };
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
    async close() {
      const isHeld = await keeper.confirm(ending);
      return (await broker.close(isHeld)) && isHeld;
    },
  };
  listen('stop', topics.stop);
  listen('presence', topics.presence());
  for (const robot of here) carrier.serve?.(robot);
  broker.onConnect(() => listener.connected(carrier));
  return carrier;
}
