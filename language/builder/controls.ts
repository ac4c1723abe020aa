import { written } from './call-site.ts';
import type { Reference } from './key.ts';
import type { Condition, Decorators, Given, MissionNode } from './node.ts';

type Control<Options = Decorators> = (children: readonly MissionNode[], options?: Options) => MissionNode;

function control(head: string): Control {
  const build: Control = (children, options) => written({ ...options, [head]: children }, build);
  return build;
}

/** Runs its children in order, until one fails. @example sequence([leave, work, comeBack], { repeat: 3 }) */
export const sequence: Control = control('sequence');
/** A sequence that starts over at every tick. @example reactiveSequence([condition('not switches.bumper'), go]) */
export const reactiveSequence: Control = control('reactive-sequence');
/** A sequence that starts again where it stopped. @example memorySequence([pick, place], { retry: 3 }) */
export const memorySequence: Control = control('memory-sequence');
/** Tries its children in order, until one succeeds. @example fallback([openDoor, callForHelp]) */
export const fallback: Control = control('fallback');
/** A fallback in which an earlier child pre-empts a later one. @example reactiveFallback([recharge, patrol]) */
export const reactiveFallback: Control = control('reactive-fallback');
/** A fallback that starts again where it stopped. @example memoryFallback([northDoor, southDoor]) */
export const memoryFallback: Control = control('memory-fallback');
/** Runs its children at once, until one finishes. @example race([receive('stop'), patrol]) */
export const race: Control = control('race');

/** Runs its children at once, until enough have succeeded. @example parallel([blink, go], { successes: 1 }) */
export const parallel: Control<Decorators & { readonly successes?: Given<number> }> = (children, options = {}) => {
  const { successes, ...decorators } = options;
  return written({ ...decorators, parallel: children, with: { successes } }, parallel);
};

/** The language's `if`. @example when('battery.level < 30 %', { do: goHome, else: carryOn }) */
export function when(
  test: Condition,
  { do: chosen, ...options }: Decorators & { readonly do: MissionNode; readonly else?: MissionNode },
): MissionNode {
  return written({ ...options, if: test, then: chosen }, when);
}

/** The language's `switch`. @example select(mode, { day: patrol, night: rest }, { default: fail('no such mode') }) */
export function select(
  value: string | Reference<unknown>,
  cases: Readonly<Record<string, MissionNode>>,
  options?: Decorators & { readonly default?: MissionNode },
): MissionNode {
  return written({ ...options, switch: value, cases }, select);
}
