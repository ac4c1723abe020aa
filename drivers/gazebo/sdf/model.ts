import type { DeviceSpec } from '../../../core/contracts/device.ts';
import type { Random } from '../../../core/kernel/random.ts';
import { MARKER_ERRORS } from '../../../core/world/appearance.ts';
import { errorsAt } from '../../../core/world/hidden-errors.ts';
import { specsOf } from '../../../devices/specs.ts';
import type { Placement } from '../../../sim/layout.ts';
import { blocksOf } from '../../../sim/shape.ts';
import { HIGHEST_LEDGE } from '../../../sim/solid.ts';
import type { World } from '../../../sim/world.ts';
import { lift, servo, switches } from './mechanisms.ts';
import { BODY, contactSensor, FLAGS, type Part, type PartContext } from './part.ts';
import { camera, imu, laser } from './sensors.ts';
import { box, collision, inertial, inTopic, patchVisuals, pose, RELIEF, tagVisuals, visual } from './shapes.ts';
import { base, centreOfMass, odometry } from './wheels.ts';
import type { Xml } from './xml.ts';

const WRITERS = new Map(
  Object.entries({ base, odometry, camera, laser, imu, servo, lift, switches }) as [string, (it: never) => Part][],
);
/** Kilograms a cubic metre, of a robot whose model states no mass. */
const USUAL_DENSITY = 200;

/** A camera on an arm has nothing to ride on. */
const isWritten = ({ kind, arm }: DeviceSpec): boolean => WRITERS.has(kind) && arm === undefined;

export interface WrittenRobot extends Pick<Placement, 'name' | 'model'> {
  readonly xml: Xml;
  /** Each device that has become a part of it. */
  readonly parts: ReadonlyMap<string, Part>;
  /** The topic of what its body touches. */
  readonly contacts: string;
}

export function robotOf({ name, model, start, errors: drawn }: Placement, index: number, random: Random): WrittenRobot {
  const { size, rigid, colour } = model;
  const mass = rigid?.mass ?? USUAL_DENSITY * size.length * size.width * size.height;
  const topicOf = (...names: string[]): string => `/model/${[name, ...names].map(inTopic).join('/')}`;
  const flag = 1 << (index % FLAGS);
  const shared = { model, mass, drawn, topicOf, flag };
  const randomOf = (device: string): Random => random.fork(`${name}/${device}`);
  const parts = new Map<string, Part>();
  for (const [device, spec] of Object.entries(model.devices)) {
    const context: PartContext = { ...shared, name: device, spec, randomOf };
    if (isWritten(spec)) parts.set(device, WRITERS.get(spec.kind)?.(context as never) as Part);
  }

  const [wheels] = specsOf(model, 'base').values();
  const blocks = blocksOf(model).filter((block) => block.lift === undefined && block.top > HIGHEST_LEDGE);
  const boxes = blocks.map(({ x, y, length, width, bottom: foot, top }) => {
    const bottom = Math.max(foot, wheels ? HIGHEST_LEDGE : RELIEF);
    return { at: { x, y, z: (bottom + top) / 2 }, geometry: box({ length, width, height: top - bottom }) };
  });
  const looks = [
    ...boxes.map(({ at, geometry }, number) => visual(`look.${number}`, at, geometry, colour)),
    ...model.markers.flatMap((marker, number) =>
      patchVisuals(`marker.${number}`, marker, errorsAt(MARKER_ERRORS, drawn, `markers.${number}`)),
    ),
    ...tagVisuals(model.tags),
  ];
  const body: Xml = {
    '@name': BODY,
    inertial: inertial(mass, size, wheels ? centreOfMass(size, wheels) : { z: size.height / 2 }),
    collision: boxes.map(({ at, geometry }, number) =>
      collision(`hull.${number}`, at, geometry, rigid?.sideFriction ?? 1),
    ),
    visual: looks.map((look) => ({ ...look, visibility_flags: flag })),
    sensor: boxes.map((_, number) => contactSensor(`hull.${number}`, topicOf('contacts'))),
  };
  const all = [...parts.values()];
  const fitted = (link: Xml): Xml => {
    const more = all.flatMap(({ onLinks = [] }) => onLinks.filter((it) => it.link === link['@name']));
    const joined = (tag: 'sensor' | 'collision') => [link, ...more].flatMap((it) => (it[tag] ?? []) as Xml[]);
    return { ...link, collision: joined('collision'), sensor: joined('sensor') };
  };
  const anchor = wheels || rigid ? [] : [{ '@name': 'anchor', '@type': 'fixed', parent: 'world', child: BODY }];
  const xml: Xml = {
    '@name': name,
    pose: pose(start),
    link: [body, ...all.flatMap(({ links = [] }) => links)].map(fitted),
    joint: [...anchor, ...all.flatMap(({ joints = [] }) => joints)],
    plugin: all.flatMap(({ plugins = [] }) => plugins),
  };
  return { name, model, xml, parts, contacts: topicOf('contacts') };
}

/** The hole's share of a ring's diameter. */
const HOLE = 0.5;

export function itemOf(name: string, item: World['items'][string], stance: Placement['start']): Xml {
  const { size, colour, ring, rigid, mass } = item;
  const middle = { z: size.height / 2 };
  const disc = (layer: number, diameter: number, paint: number): Xml =>
    visual(
      `ring.${layer}`,
      { z: size.height },
      { cylinder: { radius: diameter / 2, length: 2 * layer * RELIEF } },
      paint,
    );
  const link = {
    '@name': BODY,
    inertial: inertial(rigid?.mass ?? mass, size, middle),
    collision: collision('hull', middle, box(size), rigid?.friction ?? 1),
    visual: [
      visual('look', middle, box(size), colour),
      ...(ring ? [disc(1, ring.diameter, ring.colour), disc(2, ring.diameter * HOLE, colour)] : []),
      ...tagVisuals(item.tags),
    ],
  };
  return { '@name': name, pose: pose(stance), link };
}
