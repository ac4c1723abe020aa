import type { EventLog } from '../../core/kernel/event-log.ts';
import type { Savepoint } from '../../core/kernel/savepoint.ts';
import type { ContactReport, ExpectedContact } from '../../core/world/expected-contacts.ts';
import type { RobotModel } from '../../core/world/robot-model.ts';
import type { Earth } from '../earth.ts';
import type { Space } from '../space.ts';

/** How a run went, by the truth. */
export interface Verdict {
  /** Why the run has failed, whatever the robots claim. */
  readonly failure?: string;
  readonly metrics: Record<string, number>;
  readonly contacts?: readonly ContactReport[];
}

export interface Referee {
  /** Looks at the world after each step. Returns the reason, if what it sees ends the run. */
  watch(time: number): string | undefined;
  verdict(): Verdict;
}

/** What a referee's check gets, to find mistakes in its settings. */
export interface Checking {
  /** The model of the robot that the setting `key` names. If there is none, that is reported. */
  modelOf(key: string, robot: string): RobotModel | undefined;
  /** Reports it if the world has no item of the name that the setting `key` gives. */
  item(key: string, name: string): void;
  refuse(key: string, message: string): void;
}

/** One kind of referee. `create` gets only settings that `check` has passed. */
export interface RefereeKind<Settings> {
  check(settings: Settings, checking: Checking): void;
  /** The contacts that its task involves. */
  expects?(settings: Settings): ExpectedContact[];
  create(settings: Settings, space: Space, savepoint: Savepoint | undefined, log: EventLog, earth?: Earth): Referee;
}

/** Several referees as one. Each sees every step, and the first to object gives the reason. */
export function panelOf(seats: readonly (Referee | undefined)[]): Referee {
  const referees = seats.filter((referee) => referee !== undefined);
  return {
    watch(time) {
      let first: string | undefined;
      for (const referee of referees) {
        const foul = referee.watch(time);
        first ??= foul;
      }
      return first;
    },
    verdict() {
      const verdicts = referees.map((referee) => referee.verdict());
      const metrics = Object.assign({}, ...verdicts.map((verdict) => verdict.metrics));
      return { ...verdicts.find(({ failure }) => failure), metrics };
    },
  };
}
