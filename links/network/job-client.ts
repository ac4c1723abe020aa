import { z } from 'zod';
import { isOpen, JOB_STATES, type JobStatus, type JobVerb } from '../../core/contracts/jobs.ts';
import type { BrokerClient } from './broker-client.ts';
import { PACKET_SCHEMAS, readJson, WIRE_VERSION } from './packets.ts';
import type { Topics } from './topics.ts';

/** Milliseconds between two questions. An answer can be lost, and a robot can be down for a while. */
const ASKING_PERIOD = 1000;

const statusSchema = z.object({
  id: z.string().nullable(),
  state: z.enum([...JOB_STATES, 'refused', 'unknown']),
  robot: z.string().optional(),
  reason: z.string().optional(),
  number: z.number().optional(),
  duplicate: z.literal(true).optional(),
  repeated: z.literal(true).optional(),
  retry: z.literal(true).optional(),
});

interface JobRequest {
  readonly robot: string;
  readonly peer: string;
  readonly id: string;
  readonly verb: JobVerb;
  /** For `submit`: all of the job but its id. */
  readonly job?: object | undefined;
  /** Whether it goes on until the job has ended. */
  readonly waits: boolean;
  /** Seconds within which the robot must first answer. */
  readonly patience: number;
  onChange(status: JobStatus): void;
}

/**
 * Submits, cancels or follows one job, and resolves to its last status. A job is submitted only once the robot has
 * answered, so that none is left behind by a caller that has given up on a silent robot.
 */
export function requestJob(broker: BrokerClient, topics: Topics, request: JobRequest): Promise<JobStatus> {
  const { robot, peer, verb, job, waits, patience } = request;
  const id = request.id.normalize();
  const ask = (what: JobVerb, more?: object): void =>
    void broker.publish(topics.jobs(robot, what, peer), JSON.stringify({ v: WIRE_VERSION, id, ...more }), 1);
  const timers: NodeJS.Timeout[] = [];
  let known: JobStatus | undefined;
  let [hasSubmitted, maySubmit] = [false, false];

  return new Promise<JobStatus>((resolve, reject) => {
    const hear = (status: JobStatus): void => {
      if (status.state === 'unknown' && verb === 'submit' && !known) {
        if (maySubmit) ask('submit', job);
        [hasSubmitted, maySubmit] = [true, false];
        return;
      }
      const isOld = verb === 'submit' && !hasSubmitted && status.state !== 'refused';
      const isNews = status.state !== known?.state || status.robot !== known.robot;
      known = { ...status, ...(isOld && { duplicate: true }) };
      if (isNews) request.onChange(known);
      if (!isOpen(status) || !waits) resolve(known);
    };
    broker.subscribe(topics.jobs(robot, 'status', peer), (payload, { retain }) => {
      const status = readJson(statusSchema, payload);
      if (!retain && typeof status !== 'string' && status.id === id) hear(status);
    });
    broker.subscribe(topics.presence(robot), (payload, { retain }) => {
      const presence = readJson(PACKET_SCHEMAS.presence, payload);
      // A robot that was stopped may be resumed.
      if (!retain && typeof presence !== 'string' && presence.status !== 'running' && presence.status !== 'stopped')
        reject(new Error(`The mission of ${robot} has ended (${presence.status}) before the job ${id} did.`));
    });
    const poll = (): void => {
      maySubmit = true;
      ask(verb === 'cancel' ? 'cancel' : 'query');
    };
    const giveUp = (): void => {
      const fate = hasSubmitted
        ? `The job ${id} may have been accepted: ask with --follow.`
        : 'Check that it runs, and the names of the team and the robot.';
      if (!known) reject(new Error(`${robot} has not answered within ${patience} s. ${fate}`));
    };
    broker.onConnect(poll);
    timers.push(setInterval(poll, ASKING_PERIOD), setTimeout(giveUp, patience * 1000));
  }).finally(() => timers.forEach(clearTimeout));
}
