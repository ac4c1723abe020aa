import type { Device } from '../core/contracts/device.ts';
import type { Link, Message } from '../core/contracts/link.ts';
import type { Programs } from '../core/contracts/program.ts';
import type { Clock } from '../core/kernel/clock.ts';
import type { EventLog, RunEvent } from '../core/kernel/event-log.ts';
import type { Ending, Intervention, OperatorCommand } from '../core/kernel/operator-command.ts';
import type { Queue } from '../core/kernel/queue.ts';
import type { Random } from '../core/kernel/random.ts';
import type { Calendar } from '../core/kernel/robot.ts';
import type { Savepoint } from '../core/kernel/savepoint.ts';
import type { ContactReport } from '../core/world/expected-contacts.ts';
import type { Plan } from '../language/plan.ts';
import type { Simulation } from '../sim/simulation.ts';
import type { Saving } from './checkpoint/saving.ts';

/**
 * Where a run takes place, and so where all its inputs come from: a simulated world, a rig, or a recording.
 * Whatever a site gives the robots is recorded and can be replayed, if it keeps to two rules:
 * - A sample, a fault or a message is handed over at the start of a queue entry (`queue.input` or
 *   `queue.after`), never from inside a command or a `send`.
 * - Its link logs `sent` for each message that it takes, and `delivered` just before each one that it hands over.
 */
export interface Site {
  /** The robots that run in this process, each with its devices by name. The plan's other robots run elsewhere. */
  readonly robots: ReadonlyMap<string, Readonly<Record<string, Device>>>;
  readonly link: Link;
  /** Sends a message to one of the mission's outside peers. Returns whether it has left. */
  sendOut?(message: Message): boolean;
  /** Tells this start of its robots from earlier ones, for peers that have outlived those. */
  readonly life?: string | undefined;
  readonly calendar: Calendar;
  /** Whether things happen here that will not wait. The run then keeps real time, and has no default timeout. */
  readonly isReal?: boolean;
  /** In place of the plan's. */
  readonly places?: Plan['places'];
  /** The clock of the robots' logic, if it is not the queue itself. */
  readonly clock?: Clock;
  /** In place of the processes that the mission's programs would get. */
  readonly programs?: Programs | undefined;
  /** Whether a rig's devices are as the checkpoint left them, with no restart between. */
  readonly isUnbroken?: boolean;
  /** In place of the checkpoint's disk. */
  readonly saving?: Saving | undefined;
  /** Hears each pause and resume. Real motors must stop while the logic is held. */
  pause?(isPaused: boolean): void;
  /** The true poses, which no robot sees. */
  truth?(): Extract<RunEvent, { type: 'truth' }>['bodies'];
  /** How a fault reaches into a simulated world. */
  readonly disturb?: Simulation['disturb'];
  /** Asked for once the site is closed. */
  verdict?(): {
    readonly failure?: string | undefined;
    readonly metrics?: Readonly<Record<string, number>>;
    readonly contacts?: readonly ContactReport[];
  };
  /** Called once, after every actuator has been told to stop. The run's result waits for it. */
  close(): void | Promise<void>;
}

/** What a site is given of its run. */
export interface SiteContext {
  readonly plan: Plan;
  /** It starts to run when the site is open. */
  readonly queue: Queue;
  readonly log: EventLog;
  /** Fork it. `robot/<name>` is taken. */
  readonly random: Random;
  /** In a run with a checkpoint: where a site keeps what a restart must not lose. */
  readonly savepoint?: Savepoint | undefined;
  /** Whether the run carries on from a checkpoint. */
  readonly isResumed?: boolean | undefined;
  /** Whether the run was started at a finite speed. */
  readonly isPaced: boolean;
  /** Acts as the operator would, at any time: a stop button gives `emergency-stop`. */
  command(command: OperatorCommand): void;
  /** Stops every actuator now, and ends the run. */
  abort(ending: Ending): void;
  /** Logs it and acts on it now. Call it in a queue entry. */
  intervene(intervention: Intervention): void;
}

/** If it rejects, so does the run's `done`, and nothing has run. */
export type OpenSite = (context: SiteContext) => Promise<Site>;

/** Whether a run's clock may stand still while the disk works: not if anything real goes on meanwhile. */
export const canWaitForDisk = ({ isReal }: Pick<Site, 'isReal'>, { isPaced, plan }: SiteContext): boolean =>
  !isReal && (!isPaced || Boolean(plan.world));
