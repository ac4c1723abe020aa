import { factorOf } from '../../../core/values/fields.ts';
import type { BoxSize } from '../../../core/world/appearance.ts';
import { errorsAt } from '../../../core/world/hidden-errors.ts';
import { type BaseSpec, baseErrors } from '../../../devices/base/spec.ts';
import { specsOf } from '../../../devices/specs.ts';
import { BODY, type Part, type PartContext } from './part.ts';
import { collision, cube, inertial, pose, system } from './shapes.ts';
import type { Xml } from './xml.ts';

/** Metres. The front casters are this far off the floor, so that the driven wheels always bear weight. */
const CASTER_GAP = 2e-4;
/** In lengths of the body: how far from its middle the casters are. */
const CASTER_REACH = 0.35;

const wheelRadiusOf = ({ length, width, height }: BoxSize): number => Math.min(0.05, length / 8, width / 8, height / 4);

/** It is low, and on two wheels a little behind the axle, so that the robot does not rock. */
export const centreOfMass = (size: BoxSize, { wheels }: BaseSpec) => ({
  x: wheels === 'differential' ? -size.length / 10 : 0,
  z: wheelRadiusOf(size),
});

/**
 * Wheels are spheres, which touch the floor in one point, and lie within the body. The drive system is told a track that
 * is not quite theirs, and their sizes differ, so that the robot errs as its model does.
 */
export function base(context: PartContext<BaseSpec>): Part {
  const { name, spec, model, mass, drawn, topicOf } = context;
  const { wheelSize, track: trackError, platformGain, ...motorErrors } = errorsAt(baseErrors, drawn, name);
  const radius = wheelRadiusOf(model.size);
  const isDifferential = spec.wheels === 'differential';
  const track = Math.min(spec.track, ...[model.size.width, model.size.length].map((side) => side - 2.5 * radius));
  const [[odometer, odometry] = []] = specsOf(model, 'odometry');
  const [random, radiusError] = [context.randomOf(odometer ?? name), Number(odometry?.radiusError ?? 0)];
  const friction = model.rigid?.friction ?? 1;

  const ends = isDifferential ? [['', 0] as const] : (Object.entries({ front_: 1, back_: -1 }) as [string, number][]);
  const wheels = ends.flatMap(([end, ahead]) =>
    (['left', 'right'] as const).map((side) => {
      const left = side === 'left' ? 1 : -1;
      const size = radius * factorOf(wheelSize[side]) * (1 + random.uniform(-radiusError, radiusError));
      // A mecanum wheel grips only along the axle of the roller that touches the floor.
      const rollers = { mu: friction, mu2: 0, fdir1: { '@gz:expressed_in': BODY, '#': [1, -ahead * left, 0] } };
      const link = {
        '@name': `wheel.${end}${side}`,
        pose: pose({ x: (ahead * track) / 2, y: (left * track) / 2, z: size }),
        inertial: inertial(mass / 20, cube(1.5 * radius)),
        collision: collision('wheel', {}, { sphere: { radius: size } }, isDifferential ? friction : rollers),
      };
      return { role: `${end}${side}_joint`, link };
    }),
  );
  const caster = (key: string, ahead: number, left: number): Xml => {
    const at = { x: ahead * CASTER_REACH * model.size.length, y: (left * track) / 2 };
    return collision(`caster.${key}`, { ...at, z: radius + (ahead > 0 ? CASTER_GAP : 0) }, { sphere: { radius } }, 0);
  };
  const casters = isDifferential ? [caster('back', -1, 0), caster('left', 1, 1), caster('right', 1, -1)] : [];
  const nominalTrack = track / factorOf(trackError);

  return {
    links: wheels.map(({ link }) => link),
    joints: wheels.map(({ role, link }) => ({
      ...{ '@name': role, '@type': 'revolute', parent: BODY, child: link['@name'] },
      axis: { xyz: [0, 1, 0] },
    })),
    onLinks: casters.map((one) => ({ link: BODY, collision: one })),
    plugins: [
      system(isDifferential ? 'DiffDrive' : 'MecanumDrive', {
        ...Object.fromEntries(wheels.map(({ role }) => [role, role])),
        wheel_separation: nominalTrack,
        wheelbase: isDifferential ? undefined : nominalTrack,
        wheel_radius: radius,
        topic: topicOf('cmd_vel'),
        odom_topic: topicOf('odometry'),
        tf_topic: topicOf('tf'),
        odom_publish_frequency: 1 / Number(odometry?.period ?? 1),
      }),
    ],
    settings: { ...spec, topic: topicOf('cmd_vel'), errors: motorErrors },
    lacks: { platformGain: platformGain.left || platformGain.right },
  };
}

export const odometry = ({ spec: { kind, slip, passive }, topicOf }: PartContext): Part => ({
  settings: { kind, topic: topicOf('odometry') },
  lacks: { slip, passive },
});
