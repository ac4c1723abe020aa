import type { EventOf } from '../../core/contracts/channels.ts';
import type { RobotDescription } from '../../core/contracts/description.ts';
import { JOB_LIST, JOB_STATUS, JOB_TYPES, type JobStatus, type JobTypesReport } from '../../core/contracts/jobs.ts';
import { type Message, OPERATOR } from '../../core/contracts/link.ts';
import { QUESTION, type Question, type QueueRow, questionSchema } from '../../core/contracts/reports.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { DeskView, OpenQuestion, QueueView, RobotView } from '../model/operator-protocol.ts';
import { alertsOf, hindranceTo, phaseOf, presenceOf } from '../model/standing.ts';
import type { Feed } from './feed.ts';

const LONGEST_NOTE = 300;
/** Seconds without a sample after which a battery's level is unknown. */
const BATTERY_SILENCE = 10;

interface Followed {
  /** The skills that run, by path, oldest first. */
  readonly skills: Map<string, string>;
  readonly questions: Map<string, Question & { readonly until: number }>;
  note?: string;
  battery?: { readonly level: number; readonly t: number };
  /** The name of the actuator that an operator has. */
  hand?: string | undefined;
  takes?: JobTypesReport;
  jobs?: readonly QueueRow[];
  /** Why it has refused the operator's last job. */
  refusal?: string | undefined;
}

/** Keeps the present of a run, for operators' pages. Unlike the inspector's page, they are sent no history. */
export class Desk {
  readonly feed: Feed;
  /** For each robot, the page that has last driven it, and when, in seconds. */
  readonly drivers = new Map<string, { readonly page: object; readonly at: number }>();
  readonly #robots = new Map<string, Followed>();

  constructor(feed: Feed) {
    this.feed = feed;
    feed.added$.subscribe((event) => this.#hear(event));
    // A reloaded mission may have other robots and queues.
    feed.restarted$.subscribe(() => this.#robots.clear());
  }

  get view(): DeskView {
    const { status } = this.feed;
    const { description, ending, fleet } = status;
    // A process that runs one robot of a team knows nothing of the others.
    const present = description.robots.filter(({ name }) => fleet || this.#robots.size === 0 || this.#robots.has(name));
    return {
      mission: description.name,
      phase: phaseOf(status),
      isOver: ending !== undefined,
      reason: ending?.reason,
      alerts: alertsOf(status),
      hindrances: {
        drive: hindranceTo(status, 'drive'),
        pause: hindranceTo(status, 'pause'),
        stop: hindranceTo(status, 'emergency-stop'),
      },
      robots: present.map((robot) => this.#viewOf(robot)),
      questions: this.questions,
      queues: [...this.#robots].flatMap(([robot, { takes, jobs: rows = [], refusal }]): QueueView[] =>
        takes ? [{ ...takes, robot, rows, refusal }] : [],
      ),
    };
  }

  /** Those that an answer can reach. */
  get questions(): OpenQuestion[] {
    return [...this.#robots].flatMap(([robot, { questions }]) =>
      [...(this.#isInTouch(robot) ? questions.values() : [])].map(({ until, ...question }) => ({
        ...question,
        robot,
        secondsLeft: Math.max(0, Math.ceil(until - this.feed.now)),
      })),
    );
  }

  #isInTouch(robot: string): boolean {
    return hindranceTo(this.feed.status, 'send', robot) === undefined;
  }

  #viewOf({ name, devices }: RobotDescription): RobotView {
    const { status, now } = this.feed;
    const { skills, note, battery, hand } = this.#robots.get(name) ?? {};
    const { state = 'running', reason } = presenceOf(status, name) ?? {};
    const isInTouch = this.#isInTouch(name);
    return {
      name,
      phase: state !== 'running' ? state : status.outage ? 'outage' : undefined,
      isInTouch,
      doing: [...(skills?.values() ?? [])].at(-1),
      note: reason?.slice(0, LONGEST_NOTE) ?? note,
      battery: battery && (isInTouch && now - battery.t < BATTERY_SILENCE ? battery.level : null),
      hasBase: Object.values(devices ?? {}).some(({ movesRobot }) => movesRobot),
      isDrivenByHand: isInTouch && hand !== undefined,
    };
  }

  /** A sensor that is no device, such as a service's, is known only by its name. */
  #isBattery({ robot, sensor }: EventOf<'sample'>): boolean {
    const { devices } = this.feed.status.description.robots.find(({ name }) => name === robot) ?? {};
    return (devices?.[sensor]?.kind ?? sensor) === 'battery';
  }

  #hearStatus({ from, to, event, data }: Message): void {
    const robot = to === OPERATOR && event === JOB_STATUS ? this.#robots.get(from) : undefined;
    const { state, reason }: JobStatus = Object(data);
    if (robot && (state === 'refused' || state === 'queued')) robot.refusal = reason;
  }

  #hear(event: RunEvent): void {
    if (event.type === 'message') this.#hearStatus(event.message);
    if (!('robot' in event)) return;
    const robot: Followed = this.#robots.get(event.robot) ?? { skills: new Map(), questions: new Map() };
    this.#robots.set(event.robot, robot);
    if (event.type === 'task') {
      robot.skills.delete(event.path);
      if (event.phase !== 'started') robot.questions.delete(event.path);
      const isPartOfSkill = robot.skills.has(event.path.slice(0, -`/${event.name}`.length));
      if (event.kind === 'skill' && event.phase === 'started' && !isPartOfSkill)
        robot.skills.set(event.path, event.name);
    } else if (event.type === 'report' && event.name === QUESTION) {
      const { data } = questionSchema.safeParse(event.value);
      if (data) robot.questions.set(event.path, { ...data, until: event.t + data.within });
    } else if (event.type === 'report') {
      const { types, places, queue } = Object(event.value);
      if (event.name === JOB_TYPES && types && Array.isArray(places)) robot.takes = { types, places };
      if (event.name === JOB_LIST && Array.isArray(queue)) robot.jobs = queue;
    } else if (event.type === 'sample') {
      const { level } = Object(event.value);
      if (typeof level === 'number' && this.#isBattery(event))
        robot.battery = { level: Math.round(level * 100) / 100, t: event.t };
    } else if (event.type === 'note') robot.note = String(event.text).slice(0, LONGEST_NOTE);
    else if (event.type === 'lease' && event.holder === OPERATOR) robot.hand = event.actuator;
    else if (event.type === 'lease' && event.actuator === robot.hand) robot.hand = undefined;
  }
}
