import { setImmediate as promisesSettled } from 'node:timers/promises';
import { defer } from 'rxjs';
import type { AnyActorRef, InspectionEvent } from 'xstate';
import type { Happening, RunEvent } from '../../core/kernel/event-log.ts';
import { runMachine } from '../../machines/run-machine.ts';
import { withoutUnknowns } from './data/unknown.ts';
import type { Team } from './load-team.ts';
import type { Execution } from './robot/execution.ts';
import { type MachineRunner, timerOf } from './robot/machine-run.ts';
import type { ManualClock } from './robot/manual-clock.ts';
import { logicsOf } from './robot/robot-logic.ts';
import { happeningOf, type Parcel, type RobotStatus, type Step } from './step.ts';
import type { TeamGraph } from './team-graph.ts';

/** The lane of a sequence diagram that the environment's events come from. */
const WORLD = 'environment';
/** In steps. A cause is logged this much early, so that it is drawn above its effect. */
const LEAD = 0.5;

/** A team whose machines are real XState actors, run as a mission runs them, and driven one step at a time. */
export class RealTeam {
  /** What has happened. An event's time is the number of its step. */
  readonly events: RunEvent[] = [];
  readonly #robots: ReadonlyMap<string, Execution>;
  #time = 0;

  constructor(team: Team, { lessons, widening }: TeamGraph) {
    this.#robots = new Map(logicsOf(team, lessons, widening).map((logic) => [logic.name, logic.execute(withActors)]));
    for (const { log } of this.#robots.values()) log.events$.subscribe((event) => this.#note(event));
  }

  /** What the step's robot sends by it, and where it then is. Nothing, if the step cannot happen. */
  async take(step: Step): Promise<{ sent: Parcel[]; robotStatus: RobotStatus } | undefined> {
    const { robot, choices = {}, ...move } = step;
    const execution = this.#robots.get(robot) as Execution;
    if (move.kind !== 'start') this.#time += 1;
    if ('parcel' in move) this.#noteMessage(move.kind === 'lost' ? 'lost' : 'delivered', move.parcel);
    for (const parcel of (move.kind === 'arrives' && move.along) || []) this.#noteMessage('delivered', parcel);
    if (move.kind === 'lost') return { sent: [], robotStatus: execution.robotStatus() };
    const cause =
      move.kind === 'timer' ? `after ${move.name}` : happeningOf(move)?.replace(/\.(?=succeeds|fails)/, ' ');
    if (cause) this.#note({ type: 'message', phase: 'sent', message: { from: WORLD, to: robot, event: cause } }, -LEAD);

    execution.logic.notes.begin(choices);
    if (!execution.begin(move)) return undefined;
    do await promisesSettled();
    while (execution.clock.runNext());
    execution.talk.endStep();
    const sent = [...execution.talk.sent];
    for (const parcel of sent) this.#noteMessage('sent', parcel);
    return { sent, robotStatus: execution.robotStatus() };
  }

  #noteMessage(phase: 'sent' | 'delivered' | 'lost', { from, to, event, data, kind }: Parcel): void {
    if (kind !== 'receipt' && kind !== 'withdrawn')
      this.#note({ type: 'message', phase, message: { from, to, event, data } });
  }

  #note(happening: Happening, offset = 0): void {
    const text = JSON.stringify({ ...happening, t: this.#time + offset });
    this.events.push(JSON.parse(withoutUnknowns(text)));
  }
}

const withActors: MachineRunner = (machine, scope, inputs, onRun) =>
  defer(() => {
    let actor: AnyActorRef | undefined;
    const inspect = ({ type, actorRef }: InspectionEvent): void => {
      if (type !== '@xstate.actor' || actor) return;
      actor = actorRef as AnyActorRef;
      const { scheduler } = actor.system;
      const { schedule } = scheduler;
      scheduler.schedule = (source, target, event, ...rest) =>
        (scope.robot.clock as ManualClock).naming(timerOf(scope.path, source, event), () =>
          schedule(source, target, event, ...rest),
        );
    };
    onRun({
      get snapshot() {
        return actor?.getSnapshot();
      },
    });
    return runMachine({ listensTo: undefined, ...machine }, { ...scope, inspect }, inputs);
  });
