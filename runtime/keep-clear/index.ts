import { EMPTY, Observable } from 'rxjs';
import { boxFootprint } from '../../algorithms/geometry/footprint.ts';
import type { Robot } from '../../core/kernel/robot.ts';
import { type Data, TaskFailure } from '../../core/kernel/task.ts';
import { suggest } from '../../core/values/names.ts';
import { parsePorts } from '../../core/values/ports.ts';
import type { BaseSpec } from '../../devices/specs.ts';
import { keepClear } from '../../skills/motion/keep-clear.ts';
import { Guard, type Settings } from './guard.ts';

/** For a robot without a model. */
const USUAL_OUTLINE = { length: 0.3, width: 0.3 };

/** Keeps a robot's bases clear of what its lidars see. It stands after the filters. `given` are the inputs of `keep-clear`. */
export function guardClearance(robot: Robot, given: Data = {}): Observable<never> {
  const fittings = [...robot.devices];
  const all = fittings.flatMap(([name, { kind }]) => (kind === 'laser' ? [name] : []));
  if (all.length === 0) return EMPTY;
  const settings = parsePorts(keepClear.inputs, given, 'input') as Settings;
  const { lasers = all, outline = robot.size ?? USUAL_OUTLINE } = settings;
  const unknown = lasers.find((name) => !all.includes(name));
  if (unknown !== undefined)
    throw new TaskFailure(robot.name, keepClear.name, `there is no laser "${unknown}". ${suggest(unknown, all)}`);

  const footprint = boxFootprint(outline);
  const guards = fittings.flatMap(([, { declared, slot, spec = {} }]) => {
    if (!declared?.movesRobot || !slot || lasers.length === 0) return [];
    const base = { slot, spec: spec as Partial<BaseSpec> };
    return [new Guard(robot, base, lasers, footprint, settings)];
  });
  return new Observable(() => () => {
    for (const guard of guards) guard.close();
  });
}
