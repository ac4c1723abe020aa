import type { AnyActorRef, AnyMachineSnapshot } from 'xstate';
import type { Watch } from '../core/kernel/watch.ts';
import { statesIn } from './state-graph.ts';

/** Tells a watch of a machine's states and context, from before its actor starts until the result is called. */
export function reportMachine(name: string, actor: AnyActorRef, watch: Watch): () => void {
  const report = ({ value, context, status }: AnyMachineSnapshot): void => {
    const states = statesIn(value);
    watch.beforeStep();
    watch.hold(actor, [name, ...states]);
    watch.holdFinal(name, status === 'done' ? states : []);
    watch.write(name, (key) => context?.[key]);
  };
  report(actor.getSnapshot());
  const reports = actor.subscribe({ next: report, error: () => undefined });
  return () => {
    reports.unsubscribe();
    watch.hold(actor, []);
  };
}
