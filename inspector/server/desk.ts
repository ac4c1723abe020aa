import { JOB_LIST, JOB_STATUS, JOB_TYPES, type JobStatus, type JobTypesReport } from '../../core/contracts/jobs.ts';
import { type Message, OPERATOR } from '../../core/contracts/link.ts';
import { QUESTION, type Question, type QueueRow, questionSchema } from '../../core/contracts/reports.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { DeskView, OpenQuestion, QueueView, RobotView } from '../model/operator-protocol.ts';
import type { Feed } from './feed.ts';

const LONGEST_NOTE = 300;

interface Followed {
  /** The skills that run, by path, oldest first. */
  readonly skills: Map<string, string>;
  readonly questions: Map<string, Question & { readonly until: number }>;
  note?: string;
  battery?: number;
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
  }

  get view(): DeskView {
    const { description, control, ending } = this.feed.status;
    // Of a team on a broker, only the robots that have been heard from are within reach.
    const present = description.robots.filter(({ name }) => this.#robots.size === 0 || this.#robots.has(name));
    return {
      mission: description.name,
      phase: ending?.status ?? (control ? (control.isPaused ? 'paused' : 'running') : 'starting'),
      reason: ending?.reason,
      hindrance: this.hindrance,
      robots: present.map(({ name, devices }): RobotView => {
        const { skills, note, battery, hand } = this.#robots.get(name) ?? {};
        const hasBase = Object.values(devices ?? {}).some(({ movesRobot }) => movesRobot);
        return {
          name,
          doing: [...(skills?.values() ?? [])].at(-1),
          note,
          battery,
          hasBase,
          isDrivenByHand: hand !== undefined,
        };
      }),
      questions: this.questions,
      queues: [...this.#robots].flatMap(([robot, { takes, jobs: rows = [], refusal }]): QueueView[] =>
        takes ? [{ ...takes, robot, rows, refusal }] : [],
      ),
    };
  }

  get questions(): OpenQuestion[] {
    if (this.feed.status.ending) return [];
    return [...this.#robots].flatMap(([robot, { questions }]) =>
      [...questions.values()].map(({ until, ...question }) => ({
        ...question,
        robot,
        secondsLeft: Math.max(0, Math.ceil(until - this.feed.now)),
      })),
    );
  }

  /** A hold runs out by the run's clock, so that clock must keep real time. */
  get hindrance(): string | undefined {
    const { command, isRelayed, status } = this.feed;
    if (!command || !status.control) return 'No mission is running.';
    if (isRelayed) return "To drive, open the page of the robot's own process.";
    if (status.control.isPaused) return 'Resume the mission to drive.';
    return status.control.speed === 1 ? undefined : 'Set the speed to 1× to drive.';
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
    } else if (event.type === 'sample' && event.sensor === 'battery') {
      const { level } = Object(event.value);
      if (typeof level === 'number') robot.battery = Math.round(level * 100) / 100;
    } else if (event.type === 'note') robot.note = String(event.text).slice(0, LONGEST_NOTE);
    else if (event.type === 'lease' && event.holder === OPERATOR) robot.hand = event.actuator;
    else if (event.type === 'lease' && event.actuator === robot.hand) robot.hand = undefined;
  }
}
