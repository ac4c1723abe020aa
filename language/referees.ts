import { z } from 'zod';
import type { NamedReferee, RefereeDefinition } from '../core/contracts/define-referee.ts';
import type { Datum } from '../core/files/datum.ts';
import { partOf, textOf } from '../core/files/fields.ts';
import { messageOf, type Place, type Problems } from '../core/files/problem.ts';
import { matchName, suggest } from '../core/values/names.ts';
import { isRecord } from '../core/values/plain-data.ts';
import { isRequired } from '../core/values/ports.ts';
import type { RobotModel } from '../core/world/robot-model.ts';
import { REFEREES } from '../missions/index.ts';
import { UNSETTLED } from '../trees/expression/compile.ts';
import { readBySchema } from './by-schema.ts';
import { isReferee, type Library } from './library.ts';

interface ReadReferee extends NamedReferee {
  placeOf(input: string): Place;
}

/** A referee as a world names it: its inputs, beside `kind`. */
export const refereeSchema = ({ name, summary, inputs }: RefereeDefinition) =>
  z.strictObject({ kind: z.literal(name).describe(summary), ...inputs });

/**
 * Reads a world's `referee`. A shipped name means the shipped referee, so that no `use` changes how a world judges.
 * Without a library, the world is checked by itself, and a mission may yet supply the referee.
 */
export function readWorldReferee(world: Datum, problems: Problems, library?: Library): ReadReferee | undefined {
  const datum = partOf(world, 'referee');
  if (!datum || !isRecord(datum.value)) return undefined;
  const kind = partOf(datum, 'kind');
  if (!kind || kind.isEmpty) return void problems.error(datum.keyPlace, '"kind" is missing. Add it.');
  const name = kind.value === UNSETTLED ? undefined : textOf(kind, 'the name of a referee', problems);
  if (name === undefined) return undefined;

  const all = [...REFEREES, ...(library?.ofKind(isReferee).values() ?? [])];
  const names = new Set(all.map((referee) => referee.name));
  const referee = all.find((candidate) => candidate.name === matchName(name, names));
  if (!referee) {
    const message = `Unknown referee "${name}". ${suggest(name, names)}`;
    return void problems.add({ ...kind.place, severity: library?.isPartial === false ? 'error' : 'warning', message });
  }
  if ('kind' in referee.inputs)
    return void problems.error(kind.place, `${name} has an input called "kind". Name it under a mission's "referees".`);
  const read = readBySchema(refereeSchema(referee), datum, problems);
  if (!read) return undefined;
  const { kind: _, ...inputs } = read;
  return { referee, inputs, byWorld: true, placeOf: (input) => (partOf(datum, input) ?? datum).place };
}

/** Reports the mistakes that a referee finds in its inputs. */
export function checkReferee(
  { referee, inputs, placeOf }: ReadReferee,
  robots: ReadonlyMap<string, RobotModel>,
  items: readonly string[],
  problems: Problems,
): void {
  const refuse = (input: string, message: string): void => problems.error(placeOf(input), message);
  // An input that could not be read has been reported, and its referee would only trip over it.
  if (Object.entries(referee.inputs).some(([key, port]) => isRequired(port) && !(key in inputs))) return;
  try {
    referee.check({
      inputs,
      refuse,
      modelOf(input, robot) {
        if (!robots.has(robot))
          refuse(input, `The mission has no simulated robot "${robot}". ${suggest(robot, robots.keys())}`);
        return structuredClone(robots.get(robot));
      },
      requireItem(input, item) {
        if (!items.includes(item)) refuse(input, `There is no item "${item}". ${suggest(item, items)}`);
      },
    });
    referee.expects(inputs);
  } catch (error) {
    refuse(
      'kind',
      `${referee.name} is broken: ${error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error)}`,
    );
  }
}
