import type { Observable } from 'rxjs';
import type { AnyActorRef, AnyEventObject, AnyMachineSnapshot } from 'xstate';
import { type Data, joinPath, type TaskScope } from '../../../core/kernel/task.ts';
import { addressOf } from '../../../machines/actor-host.ts';
import type { Machine } from '../../../machines/define-machine.ts';
import { stateNodesOf } from '../../../machines/state-graph.ts';
import type { Naming } from './manual-clock.ts';

/** A machine under way, whether XState's transition function or a real actor runs it. */
export interface MachineRun {
  readonly snapshot: AnyMachineSnapshot | undefined;
}

/** Starts a machine, and tells `onRun` of it before anything that it invokes starts. */
export type MachineRunner<Run extends MachineRun = MachineRun> = (
  machine: Machine,
  scope: TaskScope,
  inputs: Data,
  onRun: (run: Run) => void,
) => Observable<unknown>;

/** For an `after`, its delay as it was written and its state. Any other delayed event goes by its type. */
export function timerOf(machinePath: string, source: AnyActorRef, { type: id }: AnyEventObject): Naming {
  const path = joinPath(machinePath, addressOf(source).replace(/x:\d+/g, 'x'));
  for (const node of stateNodesOf(source.getSnapshot().machine.root))
    for (const { eventType, delay } of node.after)
      if (eventType === id)
        return { move: { kind: 'timer', name: String(delay), path: joinPath(path, node.path.join('.')), id } };
  return { move: { kind: 'timer', name: id, path, id } };
}
