// A robot of a rig may take its keys from a rig for one robot, so that several missions' rigs describe it once.
import { dirname, resolve } from 'node:path';
import type { Datum } from '../../core/files/datum.ts';
import { checkVersion, fieldsOf, mappingOf, partOf, textOf } from '../../core/files/fields.ts';
import { InputError, type Problems } from '../../core/files/problem.ts';
import { createRandom } from '../../core/kernel/random.ts';
import { matchName, suggest } from '../../core/values/names.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import { fillParams } from '../../trees/formats/yaml/bind.ts';
import { settleParams } from '../params.ts';
import { readRig } from './read.ts';
import { ROBOT_RIG_KEYS, type RobotRigFields } from './robot.ts';

const LENT_KEYS = ['version', 'name', 'summary', 'params', 'use', ...ROBOT_RIG_KEYS] as const;

/** The rig that a robot names under `rig`, then the one that this names, and so on. */
export function readLenders(robot: Datum, problems: Problems, borrowers = [robot.place.file]): Datum[] {
  const named = partOf(robot, 'rig');
  const written = textOf(named, "a rig's name or path", problems);
  if (!named || written === undefined) return [];
  const lender = readRig(written, dirname(named.place.file), named.place);
  if (borrowers.some((file) => resolve(file) === resolve(lender.place.file)))
    throw InputError.at(named.place, `The rig "${written}" leads back to itself. Remove this "rig".`);
  const team = partOf(lender, 'robots');
  if (team) throw InputError.at(named.place, `The rig "${written}" lists "robots". Name a rig for one robot.`);
  checkVersion(lender, partOf(lender, 'version'), problems);
  return [lender, ...readLenders(lender, problems, [...borrowers, lender.place.file])];
}

/** A robot's own keys over those of its lenders, each with the params of its own file filled in. */
export function withBorrowed(
  fields: RobotRigFields,
  params: ReadonlyMap<string, unknown>,
  [lender, ...further]: readonly Datum[],
  problems: Problems,
): RobotRigFields {
  const given = Object.fromEntries(ROBOT_RIG_KEYS.flatMap((key) => (fields[key] ? [[key, fields[key]]] : [])));
  const own: RobotRigFields = mapValues(given, (datum: Datum) => fillParams(datum, { params, problems }));
  if (own.with && !own.rig) problems.error(own.with.keyPlace, '"with" sets the params of a "rig". Name one.');
  if (!lender) return own;

  const lent = fieldsOf(lender, LENT_KEYS, problems, 'key, in a rig that another names,');
  const names = lent.params?.entries().map(([name]) => name) ?? [];
  const set = mappingOf(own.with, problems).flatMap(([name, { value, keyPlace }]) => {
    if (matchName(name, names)) return [[name, value]];
    problems.error(keyPlace, `The rig "${own.rig?.value}" has no param "${name}". ${suggest(name, names)}`);
    return [];
  });
  const settled = settleParams(lent.params, Object.fromEntries(set), createRandom(0), problems);
  return { ...withBorrowed(lent, settled, further, problems), ...own };
}
