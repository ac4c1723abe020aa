import { z } from 'zod';
import type { Pixel } from '../values/frame.ts';

/**
 * One thing to draw on a picture. A box's `u` and `v` are its centre.
 *
 * @example
 * const mark: Mark = { shape: 'point', u: 320, v: 240, label: 'ball' };
 */
export type Mark = { readonly label?: string } & (
  | ({ readonly shape: 'point' } & Pixel)
  | ({ readonly shape: 'box'; readonly width: number; readonly height: number } & Pixel)
  | { readonly shape: 'line'; readonly through: readonly Pixel[] }
);

/**
 * A report with `marks` is drawn on the camera's picture in the inspector. It may have other fields too.
 *
 * @example
 * report('ball', { time: frame.time, marks: [{ shape: 'box', u: 310, v: 200, width: 40, height: 40, label: 'ball' }] });
 */
export interface Overlay {
  readonly marks: readonly Mark[];
  /** The `time` of the frame that it was found in. By default, the newest frame's. */
  readonly time?: number;
  /** The device's name, on a robot with several cameras. */
  readonly camera?: string;
}

/**
 * A report with `onFloor` is drawn on the world in the inspector, in metres.
 *
 * @example
 * report('target', { onFloor: { lines: [[here, goal]], discs: [{ ...goal, radius: 0.2 }] } });
 */
export interface FloorOverlay {
  readonly onFloor: {
    readonly lines?: readonly (readonly { readonly x: number; readonly y: number }[])[];
    readonly discs?: readonly { readonly x: number; readonly y: number; readonly radius: number }[];
  };
}

/** The name of the report by which `ask` puts its question, and of the operator's message that answers it. */
export const [QUESTION, ANSWER] = ['question', 'answer'];
export const LONGEST_ANSWER = 1000;

/** The name of the report that has, by path, each result that an operator has forced and that waits for its leaf. */
export const FORCED = 'forced leaves';

export const questionSchema = z.object({
  id: z.string(),
  text: z.string(),
  /** Without any, the answer is typed. */
  answers: z.array(z.string()),
  /** Seconds. */
  within: z.number(),
  otherwise: z.string().optional(),
});

/**
 * A report named `question` is put to the operator, until its task ends. The message `answer` from `operator` then
 * brings `{ id, answer }`.
 *
 * @example
 * report('question', { id: 'door', text: 'Is the door open?', answers: ['yes', 'no'], within: 60 } satisfies Question);
 */
export type Question = z.output<typeof questionSchema>;

/** One line of a queue. */
export interface QueueRow {
  readonly name: string;
  /** A word, such as `waiting` or `done`. */
  readonly state: string;
  readonly detail: string;
  /** For a job: who has submitted it. */
  readonly peer?: string;
  /** For a job in a team's queue: the robot that has it, or had it last. */
  readonly robot?: string | undefined;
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
