import type { Blackboard } from '../../blackboard.ts';

/** Our blackboard as the plain object that BehaviorTree.js hands its tasks. `methods` answers for keys that it lacks. */
export function viewOf(blackboard: Blackboard, methods: object): Record<string, unknown> {
  const holds = (key: string | symbol): key is string => typeof key === 'string' && blackboard.get(key) !== undefined;
  const write = (key: string | symbol, value: unknown): boolean => {
    if (typeof key === 'string') blackboard.set(key, value);
    return typeof key === 'string';
  };
  return new Proxy(Object.create(methods), {
    get: (target, key, view) => (holds(key) ? blackboard.get(key) : Reflect.get(target, key, view)),
    has: (target, key) => holds(key) || key in target,
    set: (_, key, value) => write(key, value),
    deleteProperty: (_, key) => write(key, undefined),
    ownKeys: () => blackboard.keys().filter(holds),
    getOwnPropertyDescriptor: (_, key) =>
      holds(key) ? { value: blackboard.get(key), writable: true, enumerable: true, configurable: true } : undefined,
  });
}
