import { z } from 'zod';
import type { Driver } from '../../core/contracts/define-driver.ts';
import { worldSchema } from '../../sim/world.ts';
import { DRIVER_KEYS, RIG_KEYS, RIG_ROBOT_KEYS, rigRobotSettings, rigSettings } from '../rig/format.ts';
import {
  anyOf,
  byName,
  converted,
  described,
  mapping,
  offering,
  oneOrList,
  type Schema,
  TEXT,
} from './schema-pieces.ts';

/** The body of a rig's JSON Schema. A driver of the user's own may have any settings. */
export function rigSchema(drivers: readonly Driver[]): Schema {
  const beside = described(DRIVER_KEYS, { driver: offering(drivers.map(({ name }) => name)), rename: byName(TEXT) });
  const settings = drivers.map(({ name, summary, settings }): [string, Schema] => {
    const own = converted(z.strictObject(settings));
    return [name, { description: summary, ...own, properties: { ...(own.properties as Schema), ...beside } }];
  });
  const allOf = settings.map(([name, schema]) => ({
    if: { required: ['driver'], properties: { driver: { const: name } } },
    then: schema,
  }));
  const robot = {
    ...described(RIG_ROBOT_KEYS, {
      drivers: {
        ...byName({ type: ['object', 'null'], properties: beside, allOf }),
        properties: Object.fromEntries(settings),
      },
      emergencyStop: oneOrList(TEXT),
      simulated: oneOrList(TEXT),
    }),
    ...(converted(rigRobotSettings).properties as Schema),
  };
  const top = described(RIG_KEYS, {
    version: { const: 1 },
    params: { type: 'object' },
    use: oneOrList(TEXT),
    places: anyOf(TEXT, converted(worldSchema.shape.places)),
    robots: byName(mapping(robot)),
  });
  return mapping({ ...top, ...(converted(rigSettings).properties as Schema), ...robot }, { required: ['version'] });
}
