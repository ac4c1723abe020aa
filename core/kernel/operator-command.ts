import { z } from 'zod';

const MOST_BREAKPOINTS = 1000;
/** Seconds. A robot that is driven by hand stops this long after the last command, at the latest. */
export const LONGEST_DRIVE = 0.25;

const share = z.number().min(-1).max(1).optional();
const name = z.string().max(10_000);
const speed = z.union([z.number().positive(), z.literal('max')]);

/** `path` is as in `node` and `state` events. With `state`, it is the machine's, and the state may be an outer one. */
const breakpoint = z.object({ robot: name, path: name, state: name.optional() });

/** All that a person can ask of a run under way. It is plain JSON. */
export const operatorCommandSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('pause') }),
  z.object({ type: z.literal('resume') }),
  /** Goes on until a state or a node changes, and pauses. */
  z.object({ type: z.literal('step') }),
  /** Seconds of the mission per second of the wall clock. */
  z.object({ type: z.literal('speed'), speed }),
  /** Replaces all breakpoints. The run pauses when one is entered. */
  z.object({ type: z.literal('breakpoints'), breakpoints: z.array(breakpoint).max(MOST_BREAKPOINTS) }),
  /** Gives a leaf this result, once: now if it is running, which halts its work, or else when it is next ticked. `null` takes it back. */
  z.object({ type: z.literal('force'), robot: name, path: name, result: z.enum(['success', 'failure']).nullable() }),
  z.object({ type: z.literal('send'), robot: name, event: name, data: z.unknown().optional() }),
  /** Takes the base from the mission, and drives it at these shares of its top speeds for `lasting` seconds. */
  z.object({
    type: z.literal('drive'),
    robot: name,
    forward: share,
    turn: share,
    lasting: z.number().positive().max(LONGEST_DRIVE).optional(),
  }),
  /** Stops a base that is driven by hand. */
  z.object({ type: z.literal('let-go'), robot: name }),
  z.object({ type: z.literal('stop'), reason: name.optional() }),
  z.object({ type: z.literal('emergency-stop'), reason: name.optional() }),
]);

export type OperatorCommand = z.infer<typeof operatorCommandSchema>;
export type Breakpoint = z.infer<typeof breakpoint>;

/** How a run's clock is being paced. It is plain JSON. */
export interface ControlState {
  readonly isPaused: boolean;
  /** What it is when not paused. At `max` the run never waits. */
  readonly speed: z.infer<typeof speed>;
  /** Set if real robots hold it to real time. */
  readonly isReal?: boolean;
  readonly breakpoints: readonly Breakpoint[];
  /** The breakpoint that it is paused at. */
  readonly hit?: Breakpoint | undefined;
}

/** What reaches a run from outside, other than through a robot's sensors and link. */
export type Intervention =
  | { readonly type: 'operator'; readonly command: OperatorCommand }
  /** Every actuator is stopped for good. It can come in the middle of an instant, ahead of the reason for it. */
  | { readonly type: 'lock' }
  /** The referee ends the run as a failure. */
  | { readonly type: 'foul'; readonly reason: string }
  /** A robot's tree is halted, and starts afresh `after` so many seconds. */
  | { readonly type: 'restart'; readonly robot: string; readonly after: number }
  /** The program around the run ends it, with the actuators locked. */
  | ({ readonly type: 'abort' } & Ending);

export interface Ending {
  readonly status: 'success' | 'failure' | 'timeout' | 'stopped';
  /** Unless it succeeded: which robot, which node, and why. */
  readonly reason?: string;
  /** The name of the invariant or rule, if a broken one has ended it. */
  readonly broken?: string;
}
