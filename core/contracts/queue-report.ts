/** One line of a queue. */
export interface QueueRow {
  readonly name: string;
  /** A word, such as `waiting` or `done`. */
  readonly state: string;
  readonly detail: string;
}

/** A report with a `queue` is shown as a table in the inspector. */
export interface QueueReport {
  readonly title: string;
  /** What is under way, then what waits, then what has ended. */
  readonly queue: readonly QueueRow[];
  readonly waiting: number;
}

/** Of a longer queue, the rest is only counted. */
export const MOST_QUEUE_ROWS = 50;
