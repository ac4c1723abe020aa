import { mapValues } from '../../../core/values/plain-data.ts';
import type { LiftSpec } from '../../../devices/lift/spec.ts';
import type { ServoSpec } from '../../../devices/servo/spec.ts';
import type { SwitchesSpec } from '../../../devices/switches/spec.ts';
import { LIFT_LINK } from '../truth.ts';
import { BODY, contactSensor, type Part, type PartContext } from './part.ts';
import { axisOf } from './sensors.ts';
import { box, collision, cube, inertial, MASKS, pose, RELIEF, system, visual } from './shapes.ts';
import type { Xml } from './xml.ts';

const PLATFORM_THICKNESS = 0.01;

/** It follows its target at once, which the driver moves at the device's speed. */
const positionController = (joint: string, topic: string): Xml =>
  system('JointPositionController', { joint_name: joint, topic, use_velocity_commands: true });

export function servo(context: PartContext<ServoSpec>): Part {
  const { name, spec, mass, topicOf } = context;
  const [link, joint, topic] = [`servo.${name}`, `${name}.joint`, topicOf('joint', name, 'cmd_pos')];
  return {
    links: [{ '@name': link, pose: pose(axisOf(context, name)), inertial: inertial(mass / 100, cube(0.03)) }],
    joints: [{ '@name': joint, '@type': 'revolute', parent: BODY, child: link, axis: { xyz: [0, 0, 1] } }],
    plugins: [positionController(joint, topic)],
    settings: { ...spec, topic },
  };
}

/** Its top is a hair above its height, so that what stands on it rides on it, and not on the floor. */
export function lift({ name, spec, model, mass, topicOf }: PartContext<LiftSpec>): Part {
  const [link, joint] = [LIFT_LINK + name, `${name}.joint`];
  const [topic, state] = [topicOf('joint', name, 'cmd_pos'), topicOf('joint', name, 'state')];
  const size = { ...spec.platform, height: PLATFORM_THICKNESS };
  const plate = {
    '@name': link,
    pose: pose({ ...spec.platform, z: RELIEF - PLATFORM_THICKNESS / 2 }),
    inertial: inertial(mass / 100, size),
    collision: collision('platform', {}, box(size), 1, MASKS.sunken),
    visual: visual('look', {}, box(size), model.colour),
    sensor: contactSensor('platform', topicOf('contacts')),
  };
  return {
    links: [plate],
    joints: [{ '@name': joint, '@type': 'prismatic', parent: BODY, child: link, axis: { xyz: [0, 0, 1] } }],
    plugins: [positionController(joint, topic), system('JointStatePublisher', { joint_name: joint, topic: state })],
    settings: { ...spec, topic, joint, state },
    lacks: { homing: spec.homing },
  };
}

/** Kilograms, and newtons at the tip for each radian. */
const LEVER = { mass: 0.001, stiffness: 0.05 };

/** A switch feels what reaches into its box, and stops nothing. So it is a light lever on a spring, which folds flat. */
export function switches({ name: device, spec, topicOf }: PartContext<SwitchesSpec>): Part {
  const topics = mapValues(spec.switches, (_, name) => topicOf('sensor', device, name, 'contact'));
  const levers = Object.entries(spec.switches).map(([name, { at, size, lift: on }]) => {
    const link = `switch.${device}.${name}`;
    const hingeDepth = Math.min(size.length, size.width) / 2 + 0.001;
    const [middle, reach] = [{ z: hingeDepth + size.height / 2 }, hingeDepth + size.height];
    const stiffness = LEVER.stiffness * reach;
    const damping = 2 * reach * Math.sqrt(stiffness * LEVER.mass);
    return {
      link: {
        '@name': link,
        pose: pose({ ...at, z: at.z - hingeDepth }),
        inertial: inertial(LEVER.mass, cube(reach)),
        collision: collision('lever', middle, box(size), 0, MASKS.sunken),
        sensor: contactSensor('lever', topics[name] as string),
      },
      joint: {
        '@name': `${link}.hinge`,
        '@type': 'revolute',
        parent: on === undefined ? BODY : LIFT_LINK + on,
        child: link,
        axis: {
          xyz: size.width >= size.length ? [0, 1, 0] : [1, 0, 0],
          dynamics: { spring_stiffness: stiffness, damping },
        },
      },
    };
  });
  return {
    links: levers.map(({ link }) => link),
    joints: levers.map(({ joint }) => joint),
    settings: { kind: spec.kind, topics },
    lacks: { ladder: spec.ladder },
  };
}
