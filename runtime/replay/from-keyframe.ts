import { merge, ReplaySubject } from 'rxjs';
import { channel } from '../../core/contracts/channels.ts';
import type { Companion } from '../../core/contracts/define-service.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { Fitting } from '../../core/kernel/robot.ts';
import type { Plan } from '../../language/plan.ts';
import { secretsOf } from '../../language/plan-secrets.ts';
import { createInProcessLink } from '../../links/in-process-link.ts';
import type { Keyframe, StoredEvent } from '../../recording/header.ts';
import type { Reel } from '../../recording/read-series.ts';
import { describePlan } from '../describe-plan.ts';
import type { Site, SiteContext } from '../site.ts';
import { startMission } from '../start-mission.ts';
import type { PlaybackResult } from './difference.ts';
import { recordedCheckpoint } from './recorded-checkpoint.ts';
import { RecordedSite } from './recorded-site.ts';
import { compareSteps, SLACK, Steps } from './steps.ts';
import { isInput } from './tape.ts';

/**
 * Resumes a plan from a keyframe, on the inputs that follow it. A checkpoint lacks the insides of skills and services and
 * the phases of timers, so only the steps can be compared, and not to the microsecond.
 */
export async function playFromKeyframe(
  plan: Plan,
  reel: Reel,
  keyframe: Keyframe,
  path: string,
): Promise<PlaybackResult> {
  const feed = new Feed(reel, keyframe);
  const replayed = new Steps(describePlan(plan), keyframe.inForce);
  const robots = plan.robots.map((robot) => ({
    ...robot,
    companions: robot.companions.map((it) => ({ ...it, companion: feed.overriding(it.companion) })),
  }));
  const site = async (context: SiteContext): Promise<Site> => {
    context.log.events$.subscribe((event) => feed.isOver || replayed.hear(event));
    return feed.open(context);
  };
  const checkpointFile = recordedCheckpoint(keyframe.checkpoint, path, true);
  const internal = { ...reel.header.limits, site, checkpointFile, onWarning: () => undefined };
  const run = startMission({ plan: () => ({ ...plan, robots }) }, { checkpoint: path, resume: true }, internal);
  const { broken, reason } = await run.done;
  feed.finish();
  const horizon = reel.result ? Number.POSITIVE_INFINITY : feed.seconds - SLACK;
  const { difference, compared } = compareSteps(feed.steps, replayed, horizon);
  const span = { from: run.checkpoint?.seconds ?? 0, seconds: difference?.t ?? feed.seconds };
  return { difference, compared, ...span, broken: broken === undefined ? undefined : reason };
}

/** Hands a run the inputs that follow a keyframe, each at its time, and notes the recorded steps on the way. */
class Feed {
  readonly steps: Steps;
  /** The time of the last event that has been read. */
  seconds = 0;
  isOver = false;
  readonly #reel: Reel;
  readonly #inForce: readonly RunEvent[];
  readonly #events: Iterator<StoredEvent, void>;
  readonly #derived = new Map<string, ReplaySubject<unknown>>();
  /** The replay numbers its calls to programs anew. These give a recorded call's name, and that name's latest number. */
  readonly #callNames = new Map<number, string>();
  readonly #calls = new Map<string, number>();
  #next: StoredEvent | undefined;
  #error: unknown;

  constructor(reel: Reel, { inForce, after }: Keyframe) {
    this.#reel = reel;
    this.#inForce = inForce;
    this.steps = new Steps(reel.header.plan, inForce);
    this.#events = reel.all();
    for (let skipped = 0; skipped < after; skipped++) if (this.#events.next().done) break;
    this.#advance();
  }

  /** A service runs, but its readers get its recorded samples. With a pose a little off, the robot would never arrive. */
  overriding(companion: Companion): Companion {
    const { kind, device } = companion;
    const attach: Companion['attach'] = (scope, inputs) => {
      const { robot } = scope;
      const work$ = companion.attach(scope, inputs);
      const { whileLost } = robot.devices.get(device) as Fitting;
      robot.fit(device, { kind: device, samples$: this.#samplesOf(robot.name, device) });
      Object.assign(robot.devices.get(device) as Fitting, { whileLost });
      return work$;
    };
    return kind === 'service' ? { ...companion, attach } : companion;
  }

  open(context: SiteContext): Site {
    const { plan, queue, log, random } = context;
    const site = new RecordedSite(this.#reel.header, context, queue, () => undefined);
    const { ofMission } = secretsOf(plan);
    const hand = (event: RunEvent): void => this.#hand(ofMission.reveal(event), site);
    const turn = (): void => {
      const first = this.#next;
      for (let event = first; event && (event === first || event.joined); event = this.#advance()) hand(event);
      if (this.#next) queue.after(this.#next.t - queue.now(), turn);
      else
        queue.after(this.seconds + SLACK - queue.now(), () => {
          this.isOver = true;
          queue.stop();
        });
    };
    log.events$.subscribe((it) => it.type === 'call' && this.#calls.set(channel(it.robot, it.name), it.call));
    // The calendar is read as the run begins, and the rest needs the robots.
    for (const event of this.#inForce) if (event.type === 'calendar') hand(event);
    queue.soon(() => queue.soon(() => this.#inForce.map(hand)));
    queue.after((this.#next?.t ?? 0) - queue.now(), turn);

    // A resume asks anew for what it holds, which no recorded message answers. So the robots here talk afresh.
    const robots = plan.robots.map(({ name }) => name);
    const { send, inbox } = createInProcessLink({ robots, clock: queue, log, random: random.fork('link') });
    const link = { send, inbox: (robot: string) => merge(inbox(robot), site.link.inbox(robot)) };
    return { ...site, link, isUnbroken: true, close: () => site.close() };
  }

  /** Reads what the run has not come to. Throws if the recording is damaged. */
  finish(): void {
    while (this.#next) this.#advance();
    if (this.#error) throw this.#error;
  }

  #hand(event: RunEvent, site: RecordedSite): void {
    if (event.type === 'call') this.#callNames.set(event.call, channel(event.robot, event.name));
    else if (event.type === 'sample' && event.derived) this.#samplesOf(event.robot, event.sensor).next(event.value);
    else if (event.type === 'answer')
      site.hand({ ...event, call: this.#calls.get(this.#callNames.get(event.call) ?? '') ?? 0 });
    else if (isInput(event) && !(event.type === 'message' && site.robots.has(event.message.from))) site.hand(event);
  }

  #advance(): StoredEvent | undefined {
    try {
      this.#next = this.#events.next().value ?? undefined;
    } catch (error) {
      [this.#next, this.#error] = [undefined, error];
    }
    if (this.#next) this.steps.hear(this.#next);
    this.seconds = this.#next?.t ?? this.seconds;
    return this.#next;
  }

  #samplesOf(robot: string, sensor: string): ReplaySubject<unknown> {
    const samples$ = this.#derived.get(channel(robot, sensor)) ?? new ReplaySubject(1);
    this.#derived.set(channel(robot, sensor), samples$);
    return samples$;
  }
}
