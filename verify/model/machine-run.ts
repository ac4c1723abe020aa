import type { Observable } from 'rxjs';
import type { AnyMachineSnapshot, AnyStateMachine } from 'xstate';
import type { Data, TaskScope } from '../../core/kernel/task.ts';
import type { Machine } from '../../machines/define-machine.ts';
import { stateNodesOf } from '../../machines/state-graph.ts';

/** A machine under way, whether XState's transition function or a real actor runs it. */
export interface MachineRun {
  readonly snapshot: AnyMachineSnapshot | undefined;
  /** The events of the timers that are set. */
  timers(): readonly string[];
  ring(timer: string): void;
}

/** Starts a machine, and tells `onRun` of it before anything that it invokes starts. */
export type MachineRunner<Run extends MachineRun = MachineRun> = (
  machine: Machine,
  scope: TaskScope,
  inputs: Data,
  onRun: (run: Run) => void,
) => Observable<unknown>;

/** The delay as it was written, and its state, for the event that XState gives the timer of an `after`. */
export function describeTimer({ root }: AnyStateMachine, id: string): { delay: string; state: string } {
  for (const node of stateNodesOf(root))
    for (const { eventType, delay } of node.after)
      if (eventType === id) return { delay: String(delay), state: node.path.join('.') };
  return { delay: id, state: '' };
}
