import type { RunEvent } from '../../core/kernel/event-log.ts';
import type { Plan } from '../../language/plan.ts';
import { eventWithoutSecrets, secretsOf } from '../../language/plan-secrets.ts';
import type { Reel } from '../../recording/read-series.ts';
import { describePlan } from '../describe-plan.ts';
import { RELOADED } from '../run.ts';
import type { SiteContext } from '../site.ts';
import { type StartOptions, startMission } from '../start-mission.ts';
import { type ComparedEvent, describeEvent, isCompared, isSameEvent, robotOf } from './compared-events.ts';
import { Counterparts } from './counterparts.ts';
import { at, type Difference, missing, type PlaybackResult } from './difference.ts';
import { playFromKeyframe } from './from-keyframe.ts';
import { HeldClock } from './held-clock.ts';
import { recordedCheckpoint } from './recorded-checkpoint.ts';
import { type Ask, RecordedSite } from './recorded-site.ts';
import { Tape } from './tape.ts';

/** Runs a plan's logic on a recording's inputs, up to the first event that differs. Rejects if the file is damaged. */
export async function playBack(plan: Plan, reel: Reel, path: string): Promise<PlaybackResult> {
  const recording = reel.result?.reason === RELOADED ? untilLock(reel) : reel;
  if (reel.keyframe) return playFromKeyframe(plan, recording, reel.keyframe, path);
  let player: Player | undefined;
  const site = async (context: SiteContext): Promise<RecordedSite> => {
    player = new Player(recording, context);
    return player.site;
  };
  const { isOpenEnded, ticks, lasting } = recording.header.limits;
  const { start } = recording.header;
  const options = start ? { checkpoint: path, resume: true, at: start.at as StartOptions['at'] } : {};
  const checkpointFile = start && recordedCheckpoint(start.text, path);
  const internal = { isOpenEnded, ticks, lasting, site, checkpointFile, onWarning: () => undefined };
  const result = await startMission({ plan: () => plan }, options, internal).done;
  return { ...(player as Player).conclude(), broken: result.broken === undefined ? undefined : result.reason };
}

/** A run that gives way to a reload leaves its clean-ups to the next, so its ending is not the mission's. */
const untilLock = (reel: Reel): Reel => ({
  ...reel,
  result: undefined,
  *all() {
    for (const event of reel.all()) {
      if (event.type === 'lock') return;
      yield event;
    }
  },
});

type Repeats = (replayed: ComparedEvent, recorded: ComparedEvent) => boolean;

/**
 * Walks the tape. Inputs come at their recorded times, and the logic's own timers at theirs, so a changed delay shows.
 * Among those of one time, the tape gives the order. Each event that the logic causes must be the next thing on the tape.
 */
class Player {
  readonly site: RecordedSite;
  readonly #tape: Tape;
  readonly #clock: HeldClock;
  readonly #queue: SiteContext['queue'];
  readonly #isWhole: boolean;
  readonly #counterparts: Counterparts;
  #difference: Difference | undefined;
  #compared = 0;

  constructor(recording: Reel, context: SiteContext) {
    const { queue, log } = context;
    this.#queue = queue;
    const secrets = secretsOf(context.plan);
    // Events are compared as they may be shown, on both sides. An input may be a password that the mission checks.
    const shown = (event: RunEvent): RunEvent =>
      isCompared(event) ? eventWithoutSecrets(event, secrets) : secrets.ofMission.reveal(event);
    this.#tape = new Tape(recording, shown);
    this.#clock = new HeldClock(queue);
    this.#isWhole = recording.result !== undefined;
    this.#counterparts = new Counterparts(recording.header.plan, describePlan(context.plan));
    this.site = new RecordedSite(recording.header, context, this.#clock, this.#ask);
    log.events$.subscribe((event) => this.#compare(shown(event)));
    // What reached the robots before they began.
    queue.soon(() => this.#handOver(({ type }) => ['lock', 'fault', 'sample', 'abort'].includes(type)));
    queue.after(0, () => this.#turn());
  }

  conclude(): Omit<PlaybackResult, 'broken'> {
    const tape = this.#tape;
    while (!this.#difference && tape.next) {
      if (isCompared(tape.next)) this.#difference = missing(tape.next);
      else tape.advance();
    }
    if (tape.error && !this.#difference) throw tape.error;
    return { difference: this.#difference, seconds: this.#queue.now(), compared: this.#compared };
  }

  /** One instant, or else the wait for the next. By now the last instant has set all its timers. */
  #turn(): void {
    const [next, now] = [this.#tape.next, this.#clock.now()];
    if (!next || this.#difference) {
      this.#queue.stop();
      return;
    }
    const due = this.#clock.nextDue;
    const wait = Math.min(next.t, due) - now;
    this.#queue.after(wait, () => this.#turn());
    if (wait > 0) return;

    const isAnswer = isCompared(next) || next.type === 'calendar' || next.type === 'refusal';
    if (next.t > now || (isAnswer && due <= now)) this.#clock.fire();
    else if (isCompared(next)) this.#differ(missing(next));
    else if (next.type === 'timer') {
      this.#advance();
      this.#clock.fire();
    } else this.#handOver((event) => event === next || (Boolean(event.joined) && !isCompared(event)));
  }

  #handOver(belongs: (event: NonNullable<Tape['next']>) => boolean): void {
    for (let input = this.#present; input && belongs(input); input = this.#present) {
      // A lock's own stops are next on the tape.
      if (input.type === 'lock') this.#tape.advance();
      else this.#advance();
      this.site.hand(this.#inTodaysNames(input));
    }
  }

  #inTodaysNames<Event extends RunEvent>(event: Event): Event {
    if (event.type === 'node') return { ...event, path: this.#counterparts.pathOf(event.robot, event.path) };
    if (event.type !== 'operator' || event.command.type !== 'force') return event;
    const { command } = event;
    return { ...event, command: { ...command, path: this.#counterparts.pathOf(command.robot, command.path) } };
  }

  readonly #repeats: Repeats = (replayed, recorded) => isSameEvent(this.#inTodaysNames(recorded), replayed);

  /** The next thing on the tape, if it happened now. */
  get #present(): Tape['next'] {
    const { next } = this.#tape;
    return !this.#difference && next?.t === this.#clock.now() ? next : undefined;
  }

  /** A lock can come at any point of an instant, so it is applied as soon as all that came before it has happened. */
  #advance(): void {
    this.#tape.advance();
    this.#handOver(({ type }) => type === 'lock');
  }

  readonly #ask: Ask = (type, fits = () => true) => {
    const event = this.#present as Parameters<typeof fits>[0] | undefined;
    if ((event as RunEvent | undefined)?.type !== type || !event || !fits(event)) return undefined;
    this.#tape.advance();
    return event;
  };

  #compare(event: RunEvent): void {
    if (this.#difference || !isCompared(event)) return;
    const recorded = this.#present;
    if (recorded && isCompared(recorded) && this.#repeats(event, recorded)) {
      if (event.type === 'task' && event.kind === 'tree' && event.phase === 'started')
        this.#counterparts.start(recorded as typeof event, event);
      this.#compared += 1;
      this.#advance();
    } else if (this.#tape.next || (this.#isWhole && !this.#tape.error))
      this.#differ(unexpected(event, this.#tape, this.#repeats));
  }

  #differ(difference: Difference): void {
    this.#difference = difference;
    this.#queue.stop();
  }
}

/** How many events on one is looked for, to tell that it has come early. */
const LOOK_AHEAD = 20_000;

/** It winds the tape on, so the replay must be over. */
function unexpected(replayed: ComparedEvent, tape: Tape, repeats: Repeats): Difference {
  const { t } = replayed;
  const about = { t, robot: robotOf(replayed), replayed };
  const now = `At ${at(t)}, ${describeEvent(replayed)}.`;
  const recorded = tape.next;
  if (recorded?.t === t && isCompared(recorded))
    return { ...about, message: `${now} In the recording, ${describeEvent(recorded)} instead.`, recorded };
  for (let count = 0; tape.next && count < LOOK_AHEAD; count++, tape.advance()) {
    if (!isCompared(tape.next) || !repeats(replayed, tape.next)) continue;
    const when = tape.next.t === t ? 'later in the same moment' : `only at ${at(tape.next.t)}`;
    return { ...about, message: `${now} In the recording, that happens ${when}.` };
  }
  return { ...about, message: `${now} In the recording, that does not happen then.` };
}
