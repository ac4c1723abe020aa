import { compose } from '../algorithms/geometry/pose.ts';
import type { Datum } from '../core/files/datum.ts';
import type { Problems } from '../core/files/problem.ts';
import { matchName, suggest } from '../core/values/names.ts';
import type { RobotModel } from '../core/world/robot-model.ts';
import { specsOf } from '../devices/specs.ts';
import type { Start } from '../sim/body.ts';
import type { RobotPlan } from './plan.ts';

/** Metres between a child's nose and the back wall: near enough to close a switch there. */
const BACK_GAP = 0.004;

/** Reads `mother.bay-1` or `mother.lift`: in a bay or on the platform of an earlier robot, facing inward. */
export function startAboard(
  datum: Datum,
  child: RobotModel,
  earlier: ReadonlyMap<string, RobotPlan>,
  problems: Problems,
): Start | undefined {
  const [robot = '', ...rest] = String(datum.value).split('.');
  const carrier = earlier.get(robot);
  if (!carrier) {
    problems.error(datum.place, `To start aboard ${robot}, a robot must come after it under "robots". Move it down.`);
    return undefined;
  }
  if (!carrier.model) return undefined;
  const spots = spotsAboard(carrier.model, child);
  const spot = spots.get(matchName(rest.join('.'), spots.keys()) ?? '');
  if (spot) return { ...compose(carrier.start, { ...spot, heading: Math.PI }), z: spot.z };
  const name = rest.join('.');
  problems.error(datum.place, `${robot} has no bay or lift "${name}". ${suggest(name, spots.keys())}`);
  return undefined;
}

function spotsAboard(carrier: RobotModel, child: RobotModel): Map<string, Record<'x' | 'y' | 'z', number>> {
  const atEntrance = (carrier.size.length + child.size.length) / 2;
  return new Map([
    ...[...specsOf(carrier, 'lift')].map(
      ([
        name,
        {
          platform: { x, y },
        },
      ]) => [name, { x, y, z: 0 }] as const,
    ),
    ...Object.entries(carrier.bays).map(
      ([name, { y, level, depth }]) => [name, { x: atEntrance - depth + BACK_GAP, y, z: level }] as const,
    ),
  ]);
}
