import type { Clock } from '../kernel/clock.ts';
import type { Random } from '../kernel/random.ts';
import type { FullPose } from '../values/pose.ts';

type Vector = Pick<FullPose, 'x' | 'y' | 'z'>;

/** A robot, an item or a fixed thing, and the part of it that is meant. */
export interface Toucher {
  readonly name: string;
  readonly part: string;
}

export interface Touch {
  readonly own: Toucher;
  readonly other: Toucher;
  readonly at: Vector;
  /** It may point either way. */
  readonly normal: Vector;
}

/** What only referees, traces and simulated devices may know of an outside simulator's world. */
export interface OutsideTruth {
  /** By the names of robots and other bodies. */
  readonly poses: ReadonlyMap<string, FullPose>;
  /** The simulator's time of those poses, which may be a little behind its clock. */
  readonly time: number;
  /** By robot, the height of each lift. */
  readonly lifts: ReadonlyMap<string, Readonly<Record<string, number>>>;
  /** What robots have touched since this was last called. */
  takeTouches(): Touch[];
}

/** Another program's simulated world, which a run steps in lockstep with its own clock. Drivers join it as they open. */
export interface OutsideSimulator {
  /** Resolves once every device has been found, or rejects with what is missing. */
  start(within: number): Promise<void>;
  /** The seconds of one step, once it has started. */
  readonly period: number;
  /** Gives it the standing commands, and moves it on. The result hands out the samples, and updates `truth`. */
  step(): Promise<() => void>;
  readonly truth: OutsideTruth;
  /** Sets a body down elsewhere, before the next step. */
  place(name: string, pose: FullPose): void;
  /** Stops every robot, and lets go of the world. It also cuts a start short. */
  close(): Promise<void>;
}

export type CreateSimulator = (run: { readonly clock: Clock; readonly random: Random }) => Promise<OutsideSimulator>;
