import type { JobTypesReport } from '../../core/contracts/jobs.ts';
import type { Question, QueueRow } from '../../core/contracts/reports.ts';
import type { Site } from './site.ts';
import type { Alert, Phase } from './standing.ts';

export const OPERATOR_PAGE = '/operator';
export const OPERATOR_SOCKET = '/operate';

export interface RobotView {
  readonly name: string;
  /** Set for a robot of a team that is not simply running. */
  readonly phase: Phase | undefined;
  /** Whether commands reach it. If not, what it does is unknown. */
  readonly isInTouch: boolean;
  /** The skill that it started last, of those that run. One that another skill runs does not count. */
  readonly doing: string | undefined;
  /** Why it has ended, or else its last line on the log. */
  readonly note: string | undefined;
  /** From 0 to 1, or `null` once its sensor has fallen silent. */
  readonly battery: number | null | undefined;
  readonly hasBase: boolean;
  readonly isDrivenByHand: boolean;
}

export interface OpenQuestion extends Question {
  readonly robot: string;
  readonly secondsLeft: number;
}

/** The jobs that a robot keeps, for itself or for its team. */
export interface QueueView extends JobTypesReport {
  readonly robot: string;
  readonly rows: readonly QueueRow[];
  /** Why the operator's last job was refused, if it was. */
  readonly refusal?: string | undefined;
}

/** All that the operator's page shows. It is small, and is sent whole whenever it changes. */
export interface DeskView {
  readonly mission: string;
  readonly phase: Phase;
  readonly isOver: boolean;
  /** Why it has ended. */
  readonly reason: string | undefined;
  readonly alerts: readonly Alert[];
  /** Why each of these cannot work now, if it cannot. */
  readonly hindrances: Readonly<Record<'drive' | 'pause' | 'stop', string | undefined>>;
  readonly robots: readonly RobotView[];
  readonly questions: readonly OpenQuestion[];
  readonly queues: readonly QueueView[];
}

export type ToOperator =
  | { readonly type: 'view'; readonly view: DeskView }
  | { readonly type: 'site'; readonly site: Site }
  /** A page that is being held answers each with `drive`. `at` is in seconds of the server's clock. */
  | { readonly type: 'beat'; readonly at: number }
  | { readonly type: 'refusal'; readonly reason: string };

export type FromOperator =
  /** `forward` and `turn` are shares of the base's top speeds, and `at` is the beat's. */
  | { type: 'drive'; robot: string; forward: number; turn: number; at: number }
  | { type: 'let-go' }
  | { type: 'answer'; id: string; answer: string }
  | { type: 'submit-job'; robot: string; job: Record<string, unknown> }
  | { type: 'cancel-job'; robot: string; id: string }
  | { type: 'pause' | 'resume' | 'emergency-stop' };
