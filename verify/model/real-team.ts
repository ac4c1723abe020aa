import { setImmediate as promisesSettled } from 'node:timers/promises';
import { defer } from 'rxjs';
import type { AnyActorRef, InspectionEvent } from 'xstate';
import type { Happening, RunEvent } from '../../core/kernel/event-log.ts';
import type { HandClock } from './hand-clock.ts';
import type { Team } from './load-team.ts';
import type { MachineRunner } from './machine-run.ts';
import { partsOf } from './part.ts';
import type { Rehearsal } from './rehearsal.ts';
import { happeningOf, type Parcel, type Standing, type Step } from './step.ts';
import { UNKNOWN } from './unknown.ts';

/** The lane of a sequence diagram that the environment's events come from. */
const WORLD = 'environment';
/** In steps. A cause is logged this much early, so that it is drawn above its effect. */
const LEAD = 0.5;

/** A team whose machines are real XState actors, run as a mission runs them, and driven one step at a time. */
export class RealTeam {
  /** What has happened. An event's time is the number of its step. */
  readonly events: RunEvent[] = [];
  readonly #robots: ReadonlyMap<string, Rehearsal>;
  #time = 0;

  constructor(team: Team) {
    this.#robots = new Map(partsOf(team).map((part) => [part.name, part.rehearse(withActors)]));
    for (const { log } of this.#robots.values()) log.events$.subscribe((event) => this.#note(event));
  }

  /** What the step's robot sends by it, and where it then is. Nothing, if the step cannot happen. */
  async take(step: Step): Promise<{ sent: Parcel[]; standing: Standing } | undefined> {
    const { robot, choices = {}, ...move } = step;
    const rehearsal = this.#robots.get(robot) as Rehearsal;
    if (move.kind !== 'start') this.#time += 1;
    if ('parcel' in move) this.#noteMessage(move.kind === 'lost' ? 'lost' : 'delivered', move.parcel);
    if (move.kind === 'lost') return { sent: [], standing: rehearsal.standing() };
    const cause =
      move.kind === 'timer' ? `after ${move.name}` : happeningOf(move)?.replace(/\.(?=succeeds|fails)/, ' ');
    if (cause) this.#note({ type: 'message', phase: 'sent', message: { from: WORLD, to: robot, event: cause } }, -LEAD);

    rehearsal.script.notes.begin(choices);
    if (!rehearsal.begin(move)) return undefined;
    do await promisesSettled();
    while (rehearsal.clock.runNext());
    const sent = [...rehearsal.talk.sent];
    for (const parcel of sent) this.#noteMessage('sent', parcel);
    return { sent, standing: rehearsal.standing() };
  }

  #noteMessage(phase: 'sent' | 'delivered' | 'lost', { from, to, event, data, kind }: Parcel): void {
    if (kind !== 'receipt' && kind !== 'withdrawn')
      this.#note({ type: 'message', phase, message: { from, to, event, data } });
  }

  #note(happening: Happening, offset = 0): void {
    const text = JSON.stringify({ ...happening, t: this.#time + offset });
    this.events.push(JSON.parse(text.replaceAll(UNKNOWN, '(any)')));
  }
}

const withActors: MachineRunner = (machine, scope, inputs, onRun) =>
  defer(() => {
    let actor: AnyActorRef | undefined;
    const scheduled = () => Object.values(actor?.system.getSnapshot()._scheduledEvents ?? {});
    const inspect = ({ type, actorRef }: InspectionEvent): void => {
      if (type !== '@xstate.actor' || actor) return;
      actor = actorRef as AnyActorRef;
      // A machine's timer is told by its event, so it must not count as an alarm as well.
      const { scheduler } = actor.system;
      const { schedule } = scheduler;
      scheduler.schedule = (...timer) => (scope.robot.clock as HandClock).muted(() => schedule(...timer));
    };
    onRun({
      get snapshot() {
        return actor?.getSnapshot();
      },
      timers: () => scheduled().map(({ event }) => event.type),
      ring(timer) {
        for (const { id, source, target, event } of scheduled().filter(({ event }) => event.type === timer)) {
          source.system.scheduler.cancel(source, id);
          target.send(event);
        }
      },
    });
    return machine.start({ ...scope, inspect }, inputs);
  });
