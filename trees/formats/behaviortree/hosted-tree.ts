import { messageOf } from '../../../core/files/problem.ts';
import { isRecord } from '../../../core/values/plain-data.ts';
import { show } from '../../../core/values/ports.ts';
import type { NodeHandle } from '../../node.ts';
import { isLiveNode, isRunning, type LiveNode, type RunConfig } from './live-objects.ts';
import { drawIndex } from './nodes.ts';

/** An endless `LoopDecorator` never returns while its child runs or succeeds. This turns that hang into an error. */
const MOST_RUNS_A_STEP = 100_000;

/** One run of a node that has begun, and has not had its `end`. */
interface Visit {
  readonly node: LiveNode;
  /** The last step that reached it. */
  step: number;
}

/**
 * A tree of BehaviorTree.js inside one of our leaves. The package has no halt, so each node is swapped, as it is
 * looked up, for a copy that notes whether it is open. The copies also keep one robot's state from another's.
 */
export class HostedTree {
  readonly #leaf: NodeHandle;
  readonly #view: object;
  readonly #registry: RunConfig['registryLookUp'];
  readonly #copies = new WeakMap<LiveNode, LiveNode>();
  readonly #open = new Set<Visit>();
  #last: unknown;
  #step = 0;
  #runs = 0;

  constructor(leaf: NodeHandle, view: object, registry: RunConfig['registryLookUp']) {
    this.#leaf = leaf;
    this.#view = view;
    this.#registry = registry;
  }

  /** Does what `BehaviorTree.step` does, and gives the root's answer. */
  step(root: unknown): unknown {
    const last = this.#last;
    this.#step += 1;
    this.#runs = 0;
    this.#last = this.#lookUp(root).run(this.#view, {
      rerun: isRunning(last),
      indexes: Array.isArray(last) ? [...last] : [],
      lastRun: typeof last === 'object' ? last : undefined,
      registryLookUp: (node) => this.#lookUp(node),
    });
    // A guard inside the tree cuts a running task off by not running it.
    this.#end((visit) => visit.step < this.#step);
    return this.#last;
  }

  /** Ends all that is open. The next step starts afresh. */
  halt(): void {
    this.#last = undefined;
    this.#end(() => true);
  }

  /** Innermost first. One that throws does not keep the rest from ending. */
  #end(isDue: (visit: Visit) => boolean): void {
    for (const visit of [...this.#open].filter(isDue).reverse()) {
      this.#open.delete(visit);
      try {
        visit.node.blueprint.end?.(this.#view);
      } catch (error) {
        this.#leaf.host.warn(this.#leaf.path, `the end of ${nameOf(visit.node)} threw: ${messageOf(error)}`);
      }
    }
  }

  #lookUp(wanted: unknown): LiveNode {
    if (typeof wanted === 'string' && !this.#registry)
      throw new Error(`only a BehaviorTree can look up "${wanted}". Export new BehaviorTree({ tree }) instead`);
    const original = typeof wanted === 'string' ? this.#registry?.(wanted) : wanted;
    if (!isLiveNode(original)) throw new TypeError(`${show(original)} is not a node of BehaviorTree.js`);
    const copy = this.#copies.get(original) ?? this.#copy(original);
    this.#copies.set(original, copy).set(copy, copy);
    return copy;
  }

  #copy(original: LiveNode): LiveNode {
    const copy: LiveNode = Object.assign(Object.create(Object.getPrototypeOf(original)), deepCopy({ ...original }));
    if (isStockCooldown(original)) Object.assign(copy, { decorate: cooldownOn(this.#leaf) });
    let current: Visit | undefined;

    copy.blueprint.end = (view) => {
      if (current) this.#open.delete(current);
      original.blueprint.end?.call(copy.blueprint, view);
    };
    copy.run = (view, config = {}) => {
      if (++this.#runs > MOST_RUNS_A_STEP)
        throw new Error(`it ran ${MOST_RUNS_A_STEP} nodes in one step. Loop with "repeat", not a LoopDecorator`);
      if (original.nodeType === 'Random' && !config.rerun) drawChild(copy, original, this.#leaf);
      const visit = this.#visit(copy, config.rerun ?? false);
      current = visit;
      try {
        const answer = original.run.call(copy, view, config);
        if (!isRunning(answer)) this.#open.delete(visit);
        if (typeof (answer as PromiseLike<unknown>)?.then !== 'function') return answer;
        throw new TypeError(`${nameOf(copy)} must answer at once, not with a promise. Return RUNNING until it is done`);
      } finally {
        current = undefined;
      }
    };
    return copy;
  }

  /** One task can be open in several branches of a `Parallel`. */
  #visit(node: LiveNode, isRerun: boolean): Visit {
    const earlier = isRerun ? [...this.#open].filter((visit) => visit.node === node) : [];
    const visit = earlier.find(({ step }) => step < this.#step) ?? earlier[0] ?? { node, step: 0 };
    visit.step = this.#step;
    this.#open.add(visit);
    return visit;
  }
}

const nameOf = ({ name, nodeType }: LiveNode): string => name ?? `a ${nodeType}`;

/** The package's own `CooldownDecorator`, and not a subclass, whose `decorate` is the user's. */
const isStockCooldown = (node: LiveNode): boolean =>
  node.nodeType === 'CooldownDecorator' && Object.hasOwn(Object.getPrototypeOf(Object.getPrototypeOf(node)), 'run');

/** A `decorate` that rests on the run's clock. The package's own sets a real timer, which a simulation would outrun. */
function cooldownOn({ host }: NodeHandle): (run: () => unknown, _: object, config: { cooldown: number }) => unknown {
  let restsUntil = -Infinity;
  return (run, _, { cooldown }) => {
    if (host.now() < restsUntil) return false;
    const answer = run();
    if (!isRunning(answer)) restsUntil = host.now() + cooldown;
    return answer;
  };
}

/** Puts one child, drawn from the run's seed, in every place of a `Random`, so that its own draw changes nothing. */
function drawChild(copy: LiveNode, original: LiveNode, leaf: NodeHandle): void {
  const choices = original.blueprint.nodes ?? [];
  const drawn = choices[drawIndex(leaf, choices.length)] as LiveNode | string;
  const nodes = choices.map(() => drawn);
  Object.assign(copy, { nodes }).blueprint.nodes = nodes;
}

/** A deep copy of objects, lists, maps and sets. Functions and instances of other classes cannot be copied, and stay. */
export function deepCopy<Value>(value: Value, seen = new Map<unknown, unknown>()): Value {
  if (seen.has(value)) return seen.get(value) as Value;
  const copy = <Item>(item: Item): Item => deepCopy(item, seen);
  // The copy is on record before it is filled, in case it holds itself.
  const filled = <Copy>(empty: Copy, fill: (empty: Copy) => void): Value => {
    seen.set(value, empty);
    fill(empty);
    return empty as unknown as Value;
  };
  if (Array.isArray(value)) return filled<unknown[]>([], (list) => value.map((item) => list.push(copy(item))));
  if (value instanceof Set) return filled(new Set(), (set) => [...value].map((item) => set.add(copy(item))));
  if (value instanceof Map)
    return filled(new Map(), (map) => [...value].map(([key, item]) => map.set(key, copy(item))));
  if (!isRecord(value)) return value;
  return filled<Record<string, unknown>>({ ...value }, (record) => {
    for (const [key, item] of Object.entries(record)) record[key] = copy(item);
  });
}
