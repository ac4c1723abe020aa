/**
 * The command of a device that takes requests and answers later, such as a ROS action or service. A new one, or a stop,
 * calls off the one before. With no `request`, it only asks to be told when nothing is under way.
 */
export interface Errand {
  /** Tells its samples from those of earlier errands. */
  readonly ticket: number;
  readonly request?: Readonly<Record<string, unknown>>;
}

/** A sample of such a device. Each stands alone, since a newer one may replace it on its way. */
export interface Progress {
  readonly ticket: number;
  /** It is `running` from its first feedback on. */
  readonly status: 'sent' | 'running' | 'succeeded' | 'failed' | 'idle';
  readonly feedback?: unknown;
  readonly result?: unknown;
  readonly reason?: string;
}

export const PROGRESS_FIELDS: readonly (keyof Progress)[] = ['ticket', 'status', 'feedback', 'result', 'reason'];
