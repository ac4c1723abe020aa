import type { Datum } from '../core/files/datum.ts';
import type { Problems } from '../core/files/problem.ts';
import { show } from '../core/values/ports.ts';
import { UNSETTLED } from '../trees/expression/compile.ts';
import { fillParams } from '../trees/formats/yaml/bind.ts';
import type { ROBOT_KEYS } from './settings.ts';

const MOST_COPIES = 1000;
/** The param that tells the copies apart. */
export const NUMBER = 'number';

export type RobotFields = Partial<Record<keyof typeof ROBOT_KEYS, Datum>> & { readonly [NUMBER]?: number };

/** The robots that one entry of `robots` stands for: itself or, with a `count`, so many numbered copies. */
export function copiesOf(
  name: string,
  { count, ...fields }: RobotFields & { readonly count?: Datum },
  paramsOf: () => ReadonlyMap<string, unknown>,
  problems: Problems,
): [string, RobotFields][] {
  if (!count) return [[name, fields]];
  const params = paramsOf();
  if (params.has(NUMBER))
    problems.error(count.keyPlace, `"$${NUMBER}" tells these robots apart, so no param can have that name. Rename it.`);
  const { value } = fillParams(count, { params, problems });
  const isCount = typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= MOST_COPIES;
  if (!isCount && value !== UNSETTLED)
    problems.error(
      count.place,
      `${show(value)} is no number of robots. Write a whole number from 0 to ${MOST_COPIES}.`,
    );
  return Array.from({ length: isCount ? value : 1 }, (_, index) => [
    `${name}-${index + 1}`,
    { ...fields, [NUMBER]: index + 1 },
  ]);
}
