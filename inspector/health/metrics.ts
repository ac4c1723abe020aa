import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { EventOf } from '../../core/contracts/channels.ts';
import { JOB_LIST, JOB_STATUS, type JobStatus } from '../../core/contracts/jobs.ts';
import type { QueueReport } from '../../core/contracts/reports.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { HealthReport } from './vitals.ts';

/** Seconds, from a switch's answer to a long charge. */
const DURATIONS = [0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000];

type Reading = readonly [labels: readonly string[], value: number | boolean | null | undefined];

const ofDevices = (
  { devices }: HealthReport,
  read: (device: HealthReport['devices'][string][string]) => Reading[1],
): Reading[] =>
  Object.entries(devices).flatMap(([robot, own]) =>
    Object.entries(own).map(([name, device]): Reading => [[robot, name], read(device)]),
  );

const DEVICE = ['robot', 'device'];

/** Each gauge that is read off the health report: its help, its labels and its values. */
const GAUGES: Readonly<Record<string, [string, string[], (report: HealthReport) => Reading[]]>> = {
  healthy: ['Whether /health says ok.', [], ({ status }) => [[[], status === 'ok']]],
  mission_seconds: ["The time on the mission's clock.", [], ({ seconds }) => [[[], seconds]]],
  event_loop_delay_seconds: [
    'The longest recent hold-up of the process.',
    [],
    (report) => [[[], report.eventLoopDelay]],
  ],
  resident_memory_bytes: ['The memory of the process.', [], () => [[[], process.memoryUsage.rss()]]],
  link_up: ['Whether the broker answers.', [], ({ link }) => [[[], link.up ?? true]]],
  peer_silence_seconds: [
    "The time since a peer's last message.",
    ['peer'],
    ({ link }) => Object.entries(link.heard).map(([peer, age]) => [[peer], age]),
  ],
  device_up: ['Whether a device works.', DEVICE, (report) => ofDevices(report, ({ fault }) => fault === null)],
  device_sample_age_seconds: [
    "The time since a sensor's last sample.",
    DEVICE,
    (report) => ofDevices(report, ({ sampleAge }) => sampleAge),
  ],
  battery_level_ratio: [
    "A battery's charge, from 0 to 1.",
    DEVICE,
    (report) => ofDevices(report, ({ level }) => level),
  ],
  battery_charging: [
    'Whether a battery is being charged.',
    DEVICE,
    (report) => ofDevices(report, ({ charging }) => charging),
  ],
};

/** A run's metrics, in Prometheus's format. No label holds anything but a name from the mission, so there are only so many. */
export class Metrics {
  readonly #registry = new Registry();
  readonly #outcomes = new Counter(
    this.#named('skill_outcomes_total', 'Skills and machines that have ended.', 'robot', 'skill', 'outcome'),
  );
  readonly #durations = new Histogram({
    ...this.#named('skill_duration_seconds', 'How long skills and machines have run.', 'robot', 'skill'),
    buckets: DURATIONS,
  });
  readonly #faults = new Counter(this.#named('device_faults_total', 'How often a device has failed.', ...DEVICE));
  readonly #messages = new Counter(
    this.#named('messages_total', 'Messages, as sent, delivered or known to be lost.', 'phase'),
  );
  readonly #jobs = new Counter(
    this.#named('job_outcomes_total', 'Jobs that have ended or were refused.', 'robot', 'outcome'),
  );
  readonly #waiting = new Gauge(
    this.#named('jobs_waiting', "The jobs in a robot's queue that have not begun.", 'robot'),
  );
  readonly #gauges = Object.entries(GAUGES).map(([name, [help, labels, read]]) => ({
    gauge: new Gauge(this.#named(name, help, ...labels)),
    read,
  }));
  /** When each task under way began, by its robot, path and name. */
  readonly #began = new Map<string, number>();
  /** For each queue, the number of its last outcome, since a status may be sent again. */
  readonly #lastOutcome = new Map<string, number>();

  get contentType(): string {
    return this.#registry.contentType;
  }

  #named(name: string, help: string, ...labelNames: string[]) {
    return { name: `marsupial_${name}`, help, labelNames, registers: [this.#registry] };
  }

  hear(event: RunEvent): void {
    if (event.type === 'task' && event.kind !== 'tree') this.#hearTask(event);
    else if (event.type === 'fault' && event.reason !== null) this.#faults.labels(event.robot, event.device).inc();
    else if (event.type === 'report' && event.name === JOB_LIST) {
      const { waiting }: Partial<QueueReport> = Object(event.value);
      if (typeof waiting === 'number') this.#waiting.labels(event.robot).set(waiting);
    } else if (event.type === 'message') {
      const { from, event: name, data } = event.message;
      this.#messages.labels(event.phase).inc();
      if (event.phase === 'sent' && name === JOB_STATUS) this.#hearStatus(from, Object(data));
    }
  }

  #hearTask({ t, robot, path, name, phase }: EventOf<'task'>): void {
    const key = JSON.stringify([robot, path, name]);
    if (phase === 'started') {
      this.#began.set(key, t);
      // An alert on a rate needs the zero before the first failure.
      this.#outcomes.labels(robot, name, 'failure').inc(0);
      return;
    }
    this.#outcomes.labels(robot, name, phase).inc();
    this.#durations.labels(robot, name).observe(t - (this.#began.get(key) ?? t));
    this.#began.delete(key);
  }

  #hearStatus(robot: string, { state, number = 0 }: JobStatus): void {
    const isNew = number > (this.#lastOutcome.get(robot) ?? 0);
    if (isNew) this.#lastOutcome.set(robot, number);
    if (isNew || state === 'refused') this.#jobs.labels(robot, state).inc();
  }

  text(report: HealthReport): Promise<string> {
    for (const { gauge, read } of this.#gauges) {
      // A reload may have taken a device or a peer away.
      gauge.reset();
      for (const [labels, value] of read(report))
        if (value !== undefined && value !== null) gauge.labels(...labels).set(Number(value));
    }
    return this.#registry.metrics();
  }
}
