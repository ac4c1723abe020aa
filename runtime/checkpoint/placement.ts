import { InputError, startOf } from '../../core/files/problem.ts';
import { matchName, suggest } from '../../core/values/names.ts';
import { parsePort } from '../../core/values/ports.ts';
import type { Pose } from '../../core/values/pose.ts';
import { type SpotOrName, spot } from '../../core/values/spot.ts';
import type { Plan } from '../../language/plan.ts';

/** Where a person says that robots stand: a place's name or coordinates, by robot. `''` stands for the only robot. */
export type Placements = Readonly<Record<string, unknown>>;

/** Throws an `InputError` unless each names a robot and a pose. */
export function posesOf(given: Placements, { robots, places }: Plan): Map<string, Pose> {
  const names = robots.map(({ name }) => name);
  const refuse = (why: string): never => {
    throw InputError.at(startOf('--at'), why);
  };
  const robotOf = (written: string): string =>
    written === '' && names.length > 1
      ? refuse(`Name the robot, as in --at ${names[0]}=home.`)
      : (matchName(written || (names[0] ?? ''), names) ??
        refuse(`The mission has no robot "${written}". ${suggest(written, names)}`));
  const placeOf = (name: string) =>
    places[matchName(name, Object.keys(places)) ?? ''] ??
    refuse(`There is no place "${name}". ${suggest(name, Object.keys(places))}`);
  const poseOf = (written: unknown): Pose => {
    const parsed = parsePort(spot, written);
    const value = parsed.ok ? (parsed.value as SpotOrName) : refuse(parsed.why);
    const { x, y, heading } = typeof value === 'string' ? placeOf(value) : value;
    return { x, y, heading: heading ?? refuse(`That has no heading. Give all three, as in --at ${x},${y},90deg.`) };
  };
  return new Map(Object.entries(given).map(([robot, where]) => [robotOf(robot), poseOf(where)]));
}
