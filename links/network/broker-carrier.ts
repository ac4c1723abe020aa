import { z } from 'zod';
import { JOB_REQUESTS, JOB_STATUS, type JobStatus, type JobVerb, LARGEST_JOB } from '../../core/contracts/jobs.ts';
import { tidyText } from '../../core/files/text-file.ts';
import { suggest } from '../../core/values/names.ts';
import type { BrokerClient } from './broker-client.ts';
import {
  type Body,
  type Carrier,
  type Listener,
  type PacketType,
  readJson,
  readPacket,
  WIRE_VERSION,
} from './packets.ts';
import type { StopKeeper } from './stop-keeper.ts';
import { lastLevelOf, type Topics } from './topics.ts';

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
      // It must not overwrite the presence of a process that has taken its place, before it has read that.
      if (type === 'presence' && body.status === 'running')
        return broker.isCaughtUp && broker.publish(topics.presence(body.from), payload, 0, true);
      if (type === 'stop') broker.express.publish(topics.stop, payload);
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
  // A stop overtakes the messages that wait. It also comes in its turn, which keeps it in order with a clearing.
  broker.express.subscribe(topics.stop, (payload, { retain }) => {
    if (retain || payload.length === 0) return;
    const packet = readPacket('stop', payload);
    if (typeof packet !== 'string') listener.hear(packet, carrier);
  });
  listen('presence', topics.presence());
  for (const robot of here) carrier.serve?.(robot);
  broker.onConnect(() => listener.connected(carrier));
  return carrier;
}

/** Who may send jobs, and who takes them. */
interface JobParties {
  readonly peers: readonly string[];
  readonly takers: readonly string[];
}

/** Bytes. A job that is too large by less than this is still read, so that its refusal can name its id. */
const LARGEST_REQUEST = 16 * LARGEST_JOB;

const requestSchema = z.looseObject({ v: z.unknown().optional() });

const isJobStatus = ({ event }: Body<'message'>): boolean => event === JOB_STATUS;

const publishJobStatus = (broker: BrokerClient, topic: string, status: unknown): boolean =>
  broker.publish(topic, JSON.stringify({ v: WIRE_VERSION, ...Object(status) }), 1);

/** Turns what comes on a robot's job topics into messages for it. What cannot become one is refused here. */
function listenForJobs(
  broker: BrokerClient,
  topics: Topics,
  robot: string,
  { peers, takers }: JobParties,
  listener: Pick<Listener, 'warn'> & { deliver(message: Body<'message'>): void },
): void {
  for (const verb of Object.keys(JOB_REQUESTS) as JobVerb[]) {
    broker.subscribe(topics.jobs(robot, verb), (payload, { topic, retain }) => {
      if (retain) return listener.warn(`dropped what the broker had kept on ${topic}. Publish jobs without "retain"`);
      const level = topic.slice(topic.lastIndexOf('/') + 1);
      const from = lastLevelOf(topic);
      const request = readJson(requestSchema, Buffer.from(tidyText(payload.toString())), LARGEST_REQUEST);
      const refuse = (reason: string): void => {
        const { id } = Object(request);
        const status: JobStatus = {
          id: ['string', 'number'].includes(typeof id) ? String(id) : null,
          state: 'refused',
          reason,
        };
        publishJobStatus(
          broker,
          topics.jobs(robot, 'status').replace(/\+$/, () => level),
          status,
        );
      };
      if (!peers.includes(from))
        refuse(
          `The mission has no outside peer "${from}". ${peers.length > 0 ? suggest(from, peers) : 'Declare it under team.outside.'}`,
        );
      else if (!takers.includes(robot))
        refuse(
          `${robot} keeps no queue of jobs. ${takers.length > 0 ? `Send them to ${takers.join(' or ')}` : 'Give its scheduler "jobs"'}.`,
        );
      else if (typeof request === 'string') refuse(`The request cannot be read: ${request}.`);
      else if ((request.v ?? WIRE_VERSION) !== WIRE_VERSION)
        refuse(`The request cannot be read: this release reads version ${WIRE_VERSION} of the format.`);
      else {
        const { v: _, ...data } = request;
        listener.deliver({ v: WIRE_VERSION, from, to: robot, event: JOB_REQUESTS[verb], data });
      }
    });
  }
}
