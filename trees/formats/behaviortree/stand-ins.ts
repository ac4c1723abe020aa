import type { NodeHandle } from '../../node.ts';
import { isRunning, type LiveNode } from './live-objects.ts';
import { drawIndex } from './nodes.ts';

/** The package's own `CooldownDecorator`, and not a subclass, whose `decorate` is the user's. */
export const isStockCooldown = (node: LiveNode): boolean =>
  node.nodeType === 'CooldownDecorator' && Object.hasOwn(Object.getPrototypeOf(Object.getPrototypeOf(node)), 'run');

/** A `decorate` that rests on the run's clock. The package's own sets a real timer, which a simulation would outrun. */
export function cooldownOn({
  host,
}: NodeHandle): (run: () => unknown, _: object, config: { cooldown: number }) => unknown {
  let restsUntil = -Infinity;
  return (run, _, { cooldown }) => {
    if (host.now() < restsUntil) return false;
    const answer = run();
    if (!isRunning(answer)) restsUntil = host.now() + cooldown;
    return answer;
  };
}

/** Puts one child, drawn from the run's seed, in every place of a `Random`, so that its own draw changes nothing. */
export function drawChild(copy: LiveNode, original: LiveNode, leaf: NodeHandle): void {
  const choices = original.blueprint.nodes ?? [];
  const drawn = choices[drawIndex(leaf, choices.length)] as LiveNode | string;
  const nodes = choices.map(() => drawn);
  Object.assign(copy, { nodes }).blueprint.nodes = nodes;
}
