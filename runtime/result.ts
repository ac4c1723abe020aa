import type { Data } from '../core/task.ts';

export interface Transition {
  readonly t: number;
  readonly robot: string;
  readonly machine: string;
  /** Nested states are joined with dots. */
  readonly state: string;
}

/** How a run ended. */
export interface RunResult {
  readonly status: 'success' | 'failure' | 'timeout' | 'stopped';
  /** Unless it succeeded: which robot, which node, and why. */
  readonly reason?: string;
  readonly seed: number;
  /** On the run's own clock. */
  readonly seconds: number;
  /** Without the time that loading took. */
  readonly wallSeconds: number;
  /** What the world's referee and script have measured. */
  readonly metrics: Readonly<Record<string, number>>;
  /** Each state that a machine entered, its first included. A long run keeps at least the last 100,000. */
  readonly transitions: readonly Transition[];
  /** The value that each param had, with quantities in SI units. */
  readonly params: Data;
}
