import type { AnyActorRef, AnyEventObject, AnyMachineSnapshot } from 'xstate';
import type { Data } from '../../core/kernel/task.ts';
import type { Machine } from '../../machines/define-machine.ts';
import { eventOutputOf } from '../../machines/machine-ports.ts';
import { type Child, describeChild } from './children.ts';
import { asJson, isAnonymous, withData } from './path.ts';

/** The version of kept paths that this release writes. Those of version 1 tell less of what a machine does. */
export const VERSION = 2;

/** JavaScript names a function that is written in place after the key that it stands under. */
const INLINE = ['entry', 'exit', 'actions', '(anonymous)'];

/** What a machine does in one step, in the words that both the prediction and the real run use. */
export class StepEffects {
  /** What its actions did, without the values: `set count`. */
  readonly kinds = new Set<string>();
  readonly #counts = new Map<string, number>();
  readonly #machine: Machine;
  readonly #isBrief: boolean;

  constructor(machine: Machine, version = VERSION) {
    this.#machine = machine;
    this.#isBrief = version === 1;
  }

  send(to: unknown, event: unknown, sent: unknown, isConfirmed: boolean): void {
    this.#addKind(`send ${event}`, ` to ${to}${withData(sent)}${isConfirmed ? ', confirmed' : ''}`);
  }

  reply(event: unknown, sent: unknown): void {
    this.#addKind(`reply to ${event}`, withData(sent));
  }

  setTimer(seconds: number): void {
    this.add(`set a timer for ${seconds} s`);
  }

  /** Notes an action that XState executes. What `send` and `reply` do is seen on the link. */
  act(type: string, params: unknown): void {
    if (type === 'send' || type === 'reply') return;
    if (this.#isBrief) {
      if (Object.hasOwn(this.#machine.logic.implementations.actions, type)) this.add(`do ${type}`);
    } else if (type.startsWith('xstate.')) this.#builtIn(type, params as Data);
    else this.#addKind(`do ${INLINE.includes(type) ? 'an inline action' : type}`, withData(params));
  }

  /** Notes the children that one macrostep has started and halted, and keeps `children` up to date. */
  settle(before: AnyMachineSnapshot | undefined, after: AnyMachineSnapshot, children: Map<AnyActorRef, Child>): void {
    const childrenOf = (of?: AnyMachineSnapshot): AnyActorRef[] =>
      of?.status === 'active' ? Object.values<AnyActorRef>(of.children).filter(Boolean) : [];
    const [earlier, now] = [childrenOf(before), childrenOf(after)];
    const isTold = ({ id }: AnyActorRef, { _nodes: active }: AnyMachineSnapshot): boolean =>
      !this.#isBrief || active.some(({ invoke }) => invoke.some((invocation) => invocation.id === id));
    for (const [actor, { name }] of children) {
      if (now.includes(actor)) continue;
      children.delete(actor);
      if (before && isTold(actor, before)) this.add(`halt ${name}`);
    }
    for (const actor of now.filter((actor) => !earlier.includes(actor))) {
      const child = describeChild(actor, after);
      children.set(actor, child);
      if (isTold(actor, after)) this.add(`start ${child.name}${withData(child.inputs)}`);
    }
    if (after.status === 'done' && after.output !== undefined && !this.#isBrief)
      this.add(`output ${asJson(eventOutputOf(this.#machine, after.output))}`);
  }

  /** Notes the first context, but for what merely repeats an input. */
  begin(inputs: Data, context: Data): void {
    if (!this.#isBrief) this.change(inputs, context);
  }

  change(before: Data, after: Data): void {
    for (const [key, value] of Object.entries(after)) {
      if (value !== before[key] && asJson(value) !== asJson(before[key]))
        this.#addKind(`set ${key}`, ` to ${asJson(value)}`);
    }
  }

  add(effect: string): void {
    this.#counts.set(effect, (this.#counts.get(effect) ?? 0) + 1);
  }

  /** Sorted, since XState promises no order between an action and the start of a task. */
  take(): string[] {
    const effects = [...this.#counts].map(([effect, count]) => (count === 1 ? effect : `${effect} (${count} times)`));
    this.#counts.clear();
    return effects.sort();
  }

  #builtIn(action: string, { event, to, sendId, value, label }: Data): void {
    const { type = '', ...fields } = (event ?? {}) as Partial<AnyEventObject>;
    // XState raises and cancels these itself, for `after`.
    if (String(sendId ?? type).startsWith('xstate.after')) return;
    if (action === 'xstate.raise') this.#addKind(`raise ${type}`, withData(fields));
    if (action === 'xstate.emit') this.#addKind(`emit ${type}`, withData(fields));
    if (action === 'xstate.cancel') this.#addKind(`cancel ${sendId}`, '');
    if (action === 'xstate.log') this.#addKind('log', withData(label ?? (typeof value === 'object' ? {} : value)));
    if (action === 'xstate.sendTo') this.#addKind(`pass ${type}`, ` to ${nameOfTarget(to)}${withData(fields)}`);
  }

  #addKind(kind: string, detail: string): void {
    this.kinds.add(kind);
    this.add(kind + detail);
  }
}

function nameOfTarget(to: unknown): string {
  if (typeof to === 'string') return to;
  const { id, _parent: parent } = (to ?? {}) as Partial<AnyActorRef>;
  if (!parent) return 'itself';
  return isAnonymous(id) ? 'an actor' : String(id);
}
