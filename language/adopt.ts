import type { AnyStateMachine } from 'xstate';
import { Datum } from '../core/files/datum.ts';
import type { Place, Problems } from '../core/files/problem.ts';
import { isRecord } from '../core/values/plain-data.ts';
import { defineMachine } from '../machines/define-machine.ts';
import { liveLeaf } from '../trees/formats/behaviortree/live-leaf.ts';
import { isLive } from '../trees/formats/behaviortree/live-objects.ts';
import { declareSubtree } from '../trees/formats/yaml/subtrees.ts';
import type { Part } from './library.ts';

const hasMethod = (value: object, ...names: string[]): boolean =>
  names.some((name) => typeof Reflect.get(value, name) === 'function');

/**
 * The parts that an exported value is or holds. They are told by their shape, since they may come from another copy
 * of this package or of XState.
 */
export function adopt(name: string, value: unknown, place: Place, problems: Problems, depth = 0): Part[] {
  if (typeof value !== 'object' || value === null) return [];
  // An item of a list has no name but its own.
  if (isLive(value)) return [liveLeaf((/^(\d+|default)$/.test(name) && 'name' in value && value.name) || name, value)];
  if ('kind' in value && 'name' in value && hasMethod(value, 'start', 'tick', 'attach', 'judge'))
    return [value as Part];
  if (hasMethod(value, 'provide') && 'config' in value) return [fromXState(name, value as AnyStateMachine)];
  if (isRecord(value) && value.kind === 'subtree' && typeof value.name === 'string')
    return [declareSubtree(value.name, new Datum(value.declaration, place), problems)];
  // A list of parts, or the exports of a CommonJS module.
  if (depth > 1 || !(Array.isArray(value) || isRecord(value))) return [];
  return Object.entries(value).flatMap(([key, item]) => adopt(key, item, place, problems, depth + 1));
}

function fromXState(exportedAs: string, { config, implementations }: AnyStateMachine): Part {
  const id = config.id && config.id !== '(machine)' ? config.id : exportedAs;
  return defineMachine({ ...implementations, config: { ...config, id } } as never);
}
