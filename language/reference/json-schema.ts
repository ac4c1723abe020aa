import { z } from 'zod';
import type { Driver } from '../../core/contracts/define-driver.ts';
import type { RefereeDefinition } from '../../core/contracts/define-referee.ts';
import { modelSchemaOf } from '../../core/world/robot-model.ts';
import { ownTags } from '../../core/world/tag.ts';
import { KINDS, REFEREES } from '../../missions/index.ts';
import { worldSchema } from '../../sim/world.ts';
import { nav2Release } from '../../trees/formats/btcpp/nav2-release.ts';
import { isCompanion, isReferee, type Library, type Part } from '../library.ts';
import { layoutSchema } from '../maps/known-map.ts';
import { poseSchema } from '../plan-robot.ts';
import { refereeSchema } from '../referees.ts';
import {
  COMPOSABLE_KINDS,
  composedPortsOf,
  DRIVER_KEYS,
  RIG_KEYS,
  RIG_ROBOT_KEYS,
  rigRobotSettings,
  rigSettings,
} from '../rig/format.ts';
import { COPY_KEYS, MISSION_KEYS, ROBOT_KEYS, settingsSchema } from '../settings.ts';
import { sharedThingSchema } from '../shared.ts';
import { shipped } from '../shipped.ts';
import { attachedSchema, inputsDefinitions, NODE, nodeSchema } from './node-schema.ts';
import {
  anyOf,
  byName,
  converted,
  described,
  mapping,
  offering,
  oneOrList,
  REFERENCE,
  ref,
  type Schema,
  TEXT,
} from './schema-pieces.ts';

const DRAFT = 'http://json-schema.org/draft-07/schema#';

/** The JSON Schema of each kind of file that is only data. */
export const FILE_SCHEMAS = {
  model: (): Schema => fileSchema('Marsupial robot model', converted(modelSchemaOf(KINDS))),
  world: (): Schema => fileSchema('Marsupial world', converted(worldSchemaWith(REFEREES))),
};

export const rigFileSchema = (drivers: readonly Driver[]): Schema => fileSchema('Marsupial rig', rigSchema(drivers));

/** It spells out the inputs of these referees, and takes any for a referee of another name. */
function worldSchemaWith(referees: readonly RefereeDefinition[]) {
  const other = z.looseObject({
    kind: z.string().regex(new RegExp(`^(?!(${referees.map(({ name }) => name).join('|')})$)`)),
  });
  const referee = z.union([...referees.map(refereeSchema), other]).optional();
  return worldSchema.extend({ referee: referee.describe(worldSchema.shape.referee.description as string) });
}

const fileSchema = (title: string, body: Schema, definitions: Schema = {}): Schema => ({
  $schema: DRAFT,
  title,
  ...body,
  definitions: { reference: REFERENCE, ...definitions },
});

/** The JSON Schema of a mission, or of a file of subtrees, that can name what `library` holds. */
export function missionSchema(library: Library): Schema {
  const parts = [...library.parts.values()];
  const isAttached = (part: Part): boolean => isCompanion(part) || isReferee(part);
  const attached = (kind: string): Schema =>
    oneOrList(
      attachedSchema(
        kind,
        parts.filter((part) => 'kind' in part && part.kind === kind),
      ),
    );
  const site = (kind: 'world' | 'model', schema: z.ZodType): Schema =>
    anyOf(offering(shipped(kind).keys()), converted(schema));
  const robot = described(ROBOT_KEYS, {
    model: ref('model'),
    start: anyOf(TEXT, converted(poseSchema)),
    tags: converted(ownTags),
    services: ref('services'),
    filters: ref('filters'),
    do: NODE,
  });
  const assumptions = byName(mapping({ never: oneOrList(TEXT), unless: TEXT }, { required: ['never'] }));
  const rule = (one: string, other: string) =>
    mapping({ [one]: TEXT, [other]: TEXT, within: anyOf(TEXT, { type: 'number' }) }, { required: [one, other] });
  const top = described(MISSION_KEYS, {
    version: { const: 1 },
    params: { type: 'object' },
    use: oneOrList(anyOf(TEXT, mapping({ command: { type: 'array', minItems: 1 } }, { required: ['command'] }))),
    include: oneOrList(TEXT),
    nav2: converted(nav2Release),
    world: site(
      'world',
      worldSchemaWith([...REFEREES, ...library.ofKind(isReferee).values()]).partial({ version: true }),
    ),
    map: anyOf(offering(shipped('world').keys()), converted(layoutSchema.extend({ extends: z.string().optional() }))),
    referees: attached('referee'),
    places: anyOf(TEXT, converted(worldSchema.shape.places)),
    shared: byName(anyOf({ type: 'null' }, converted(sharedThingSchema))),
    subtrees: byName(NODE),
    robots: byName(mapping({ ...robot, ...described(COPY_KEYS, { count: anyOf(TEXT, { type: 'integer' }) }) })),
    invariants: byName(TEXT),
    rules: byName(anyOf(rule('whenever', 'eventually'), rule('never', 'before'))),
    assumptions,
    goals: byName(mapping({ reach: TEXT, assuming: assumptions, evenIf: assumptions })),
    home: TEXT,
  });
  const body = mapping(
    { ...top, ...(converted(settingsSchema).properties as Schema), ...robot, outputs: oneOrList(TEXT) },
    { required: ['version'] },
  );
  return fileSchema('Marsupial mission', body, {
    node: nodeSchema(parts.filter((part) => !isAttached(part))),
    model: site('model', z.strictObject(modelSchemaOf(library.kinds).shape).partial({ version: true, name: true })),
    services: attached('service'),
    filters: attached('filter'),
    ...inputsDefinitions(parts),
  });
}

/** The body of a rig's JSON Schema. A driver of the user's own may have any settings. */
function rigSchema(drivers: readonly Driver[]): Schema {
  const beside = described(DRIVER_KEYS, { driver: offering(drivers.map(({ name }) => name)), rename: byName(TEXT) });
  const settings = drivers.map(({ name, summary, settings }): [string, Schema] => {
    const own = converted(z.strictObject(settings));
    return [name, { description: summary, ...own, properties: { ...(own.properties as Schema), ...beside } }];
  });
  const allOf = settings.map(([name, schema]) => ({
    if: { required: ['driver'], properties: { driver: { const: name } } },
    then: schema,
  }));
  const composed = COMPOSABLE_KINDS.map((kind) => ({
    if: { properties: { kind: { const: kind.name } } },
    then: converted(z.strictObject(composedPortsOf(kind))),
  }));
  const robot = {
    ...described(RIG_ROBOT_KEYS, {
      rig: offering(shipped('rig').keys()),
      with: { type: 'object' },
      drivers: {
        ...byName({ type: ['object', 'null'], properties: beside, allOf }),
        properties: Object.fromEntries(settings),
      },
      devices: byName({ type: 'object', required: ['kind'], allOf: composed }),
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
