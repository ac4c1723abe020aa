import type { Ports } from '../../core/values/ports.ts';
import { written } from './call-site.ts';
import type { Slot } from './key.ts';
import type { Amount, Condition, Decorators, Given, InputsOf, MissionNode, OutputsOf } from './node.ts';

/** A skill, a machine, a subtree or a node of your own. */
interface Runnable<Inputs extends Ports, Outputs extends Ports> {
  readonly name: string;
  readonly inputs: Inputs;
  readonly outputs: Outputs;
}

interface RunOptions<Outputs extends Ports> extends Decorators {
  /** The key that each output is written to. */
  readonly into?: OutputsOf<Outputs>;
  /** For a decorator or a control node of your own. */
  readonly children?: readonly MissionNode[];
}

/** The inputs may be left out only if none is required. */
export type InputsThen<Inputs extends Ports, Rest extends unknown[] = []> =
  Record<never, never> extends InputsOf<Inputs>
    ? [inputs?: InputsOf<Inputs>, ...rest: Rest]
    : [inputs: InputsOf<Inputs>, ...rest: Rest];

/**
 * Runs a skill, a machine, a subtree or a node of your own. An unknown, missing or ill-typed port does not compile.
 *
 * @example
 * run(goTo, { to: 'gate', pace: '0.3 m/s' }, { timeout: '90 s', retry: 3 });
 */
export function run<Inputs extends Ports, Outputs extends Ports>(
  part: Runnable<Inputs, Outputs>,
  ...[inputs, options]: NoInfer<InputsThen<Inputs, [options?: RunOptions<Outputs>]>>
): MissionNode {
  return written({ ...options, node: part, with: inputs }, run);
}

/** Runs what a file under `use` defines. Its ports are checked at load. @example named('Patrol', { laps: 2 }) */
export function named(
  name: string,
  inputs?: Readonly<Record<string, unknown>>,
  options?: Decorators & { readonly into?: Readonly<Record<string, Slot<never>>> },
): MissionNode {
  return written({ ...options, node: name, with: inputs }, named);
}

/** Succeeds if a condition holds. @example condition('battery.level > 50 %') */
export function condition(test: Condition, options?: Decorators): MissionNode {
  return written({ ...options, condition: test }, condition);
}

/** Waits until a condition holds. @example waitUntil('button.value', { timeout: '1 min' }) */
export function waitUntil(test: Condition, options?: Decorators): MissionNode {
  return written({ ...options, 'wait-until': test }, waitUntil);
}

/** Writes a key. @example set(laps, expression<number>('laps + 1')) */
export function set<Value>(slot: Slot<Value>, value: NoInfer<Given<Value>>, options?: Decorators): MissionNode {
  return written({ ...options, set: { [String(slot)]: value } }, set);
}

/** Sends a message, plain unless it is `confirmed`. @example send('ready', { to: 'mother', data: { bay: 1 } }) */
export function send(
  event: Given<string>,
  options: Decorators & { readonly to: Given<string>; readonly data?: unknown; readonly confirmed?: Given<boolean> },
): MissionNode {
  return written({ ...options, send: event }, send);
}

/** Waits for a message. @example receive('order', { from: 'operator', into: { data: order } }) */
export function receive(
  event: Given<string>,
  options?: Decorators & {
    readonly from?: Given<string>;
    readonly maxAge?: Amount;
    readonly into?: { readonly data?: Slot<never>; readonly from?: Slot<string> };
  },
): MissionNode {
  return written({ ...options, receive: event }, receive);
}

/** Asks another robot. @example request('free-bay', { to: 'mother', within: '2 s', into: { reply: bay } }) */
export function request(
  event: Given<string>,
  options: Decorators & {
    readonly to: Given<string>;
    readonly data?: unknown;
    readonly within?: Amount;
    readonly into?: { readonly reply?: Slot<never> };
  },
): MissionNode {
  return written({ ...options, request: event }, request);
}

/** Answers the request that `receive` took last. @example reply('free-bay', { data: 2 }) */
export function reply(event: Given<string>, options?: Decorators & { readonly data?: unknown }): MissionNode {
  return written({ ...options, reply: event }, reply);
}

/** Waits for other robots. @example meet('ready', { among: ['left', 'right'], timeout: '1 min' }) */
export function meet(
  point: Given<string>,
  options: Decorators & { readonly among: Given<readonly string[]> },
): MissionNode {
  return written({ ...options, meet: point }, meet);
}

/** Succeeds at once. @example fallback([tryIt, succeed()]) */
export function succeed(options?: Decorators): MissionNode {
  return written({ ...options, succeed: null }, succeed);
}

/** Fails at once. @example fail('the door is locked') */
export function fail(reason: Given<string>, options?: Decorators): MissionNode {
  return written({ ...options, fail: reason }, fail);
}
