import { memo, type ReactNode } from 'react';
import { folded, toolPoseOf } from '../../../algorithms/control/arm-kinematics.ts';
import { toDegrees } from '../../../algorithms/geometry/angles.ts';
import { lineOutlines } from '../../../algorithms/geometry/line-grid.ts';
import { type Polygon, rectangle } from '../../../algorithms/geometry/polygon.ts';
import { channel } from '../../../core/contracts/channels.ts';
import type { FloorOverlay } from '../../../core/contracts/reports.ts';
import type { Pose } from '../../../core/values/pose.ts';
import type { BoxSize, Patch } from '../../../core/world/appearance.ts';
import type { RobotModel } from '../../../core/world/robot-model.ts';
import { specsOf, type ToolPose } from '../../../devices/specs.ts';
import type { Site } from '../../model/site.ts';
import { toneOf } from '../format.ts';
import { useSession } from '../session.ts';

// All is in metres, with y upward.

const NO_DEVICES = { devices: {} };
const UNKNOWN_SIZE = { length: 0.3, width: 0.25, height: 0 };

const cssColour = (colour: number): string => `#${colour.toString(16).padStart(6, '0')}`;
export const placed = ({ x, y, heading = 0 }: Omit<Pose, 'heading'> & Partial<Pose>): string =>
  `translate(${x} ${y}) rotate(${toDegrees(heading)})`;
const footprint = ({ length, width }: Omit<BoxSize, 'height'>, x = 0, y = 0) => ({
  x: x - length / 2,
  y: y - width / 2,
  width: length,
  height: width,
});

/** Keys for shapes that never change their order. */
const each = <Item,>(items: readonly Item[], draw: (item: Item) => ReactNode): ReactNode =>
  [...items.entries()].map(([index, item]) => <g key={index}>{draw(item)}</g>);

function patchShape({ at, facing, width, colours: [row = []] }: Patch): ReactNode {
  const step = width / row.length;
  return (
    <g transform={placed({ ...at, heading: facing })}>
      {each([...row.entries()], ([index, colour]) => (
        <path className="patch" stroke={cssColour(colour)} d={`M0 ${index * step - width / 2}v${step}`} />
      ))}
    </g>
  );
}

const shapeOf = (outlines: readonly Polygon[]): string =>
  outlines.map((corners) => `M${corners.map(({ x, y }) => `${x.toFixed(3)} ${y.toFixed(3)}`).join('L')}z`).join('');

/** The mission's own map, as one shape, since it may have thousands of parts. */
export const KnownMap = memo(({ description: { map = [] } }: { description: Site }): ReactNode => {
  const outlines = map.map(([x, y, heading, length, width]) => rectangle({ x, y, heading }, length, width));
  return <path className="known" d={shapeOf(outlines)} />;
});

export const Scenery = memo(({ description: { world, places } }: { description: Site }): ReactNode => {
  if (!world) return null;
  return (
    <>
      {world.lines && <path className="known" opacity={0.6} d={shapeOf(lineOutlines(world.lines))} />}
      {each(world.chargers, ({ at, radius }) => {
        const centre = typeof at === 'string' ? places[at] : at;
        return centre && <circle className="charger" cx={centre.x} cy={centre.y} r={radius} />;
      })}
      {each(world.walls, ({ through, closed, thickness }) => (
        <path
          className="wall"
          strokeWidth={thickness}
          d={`M${through.map(({ x, y }) => `${x} ${y}`).join('L')}${closed ? 'z' : ''}`}
        />
      ))}
      {each(world.obstacles, ({ at, heading, size, name }) => (
        <rect className="obstacle" transform={placed({ ...at, heading })} {...footprint(size)}>
          <title>{name}</title>
        </rect>
      ))}
      {each(world.patches, patchShape)}
    </>
  );
});

/** The floor that each shared thing takes up. `toneOfHolder` gives the class of one that is held. */
export function SharedAreas({
  site,
  toneOfHolder,
}: {
  site: Site;
  toneOfHolder?: (thing: string) => string | undefined;
}): ReactNode {
  return Object.entries(site.shared ?? {}).map(([name, { area }]) => {
    if (!area) return null;
    const { from, to, radius } = area;
    const [width, height] = [to.x - from.x + 2 * radius, to.y - from.y + 2 * radius];
    const tone = toneOfHolder?.(name);
    return (
      <rect
        key={name}
        className={`area ${tone ?? 'tone-none'}`}
        data-held={tone !== undefined}
        x={from.x - radius}
        y={from.y - radius}
        rx={radius}
        {...{ width, height }}
      >
        <title>{name}</title>
      </rect>
    );
  });
}

export const ItemShape = ({
  size,
  colour,
  isPerson,
}: {
  size: BoxSize;
  colour: number;
  isPerson?: boolean;
}): ReactNode => (
  <rect className="item" rx={isPerson ? size.length / 2 : 0} fill={cssColour(colour)} {...footprint(size)} />
);

/** A robot about its own centre, facing along x. */
export const RobotShape = memo(({ model }: { model: RobotModel | undefined }): ReactNode => {
  const size = model?.size ?? UNKNOWN_SIZE;
  const nose = Math.min(size.length, size.width) * 0.22;
  return (
    <>
      {each([...specsOf(model ?? NO_DEVICES, 'lift').values()], ({ platform }) => (
        <rect className="part" {...footprint(platform, platform.x, platform.y)} />
      ))}
      <rect className="body" rx={nose / 2} {...footprint(size)} />
      {each(Object.values(model?.bays ?? {}), ({ y, width, depth }) => (
        <rect className="part bay" {...footprint({ length: depth, width }, (size.length - depth) / 2, y)} />
      ))}
      <path className="nose" d={`M${-nose * 0.7} ${-nose}L${nose} 0L${-nose * 0.7} ${nose}L${-nose * 0.2} 0z`} />
      {each(model?.markers ?? [], patchShape)}
    </>
  );
});

/** A robot's arms from above, in its own frame, where their newest samples put them. */
export function ArmShapes({ robot, model }: { robot: string; model: RobotModel | undefined }): ReactNode {
  const { known, t } = useSession();
  return [...specsOf(model ?? NO_DEVICES, 'arm')].map(([name, device]) => {
    const samples = channel('sample', robot, name);
    // An arm at rest gives no sample, so a recording's window may hold none.
    const newest = known.dense.at<'sample'>(samples, t) ?? known.sparse.at<'sample'>(samples, t);
    const sample = (newest?.value as ToolPose | undefined) ?? toolPoseOf(device, folded(device));
    return (
      <g key={name} className="arm" transform={placed({ ...device.at, heading: sample.azimuth })}>
        <path d={`M0 0H${sample.reach}`} />
        <circle cx={sample.reach} r={device.cupDiameter / 2} />
      </g>
    );
  });
}

/** How far a camera's wedge is drawn, in metres. */
const SIGHT = 0.8;

/** What a robot's cameras look at, in its own frame. One on a pan servo is drawn where that was last told to turn. */
export function SightShapes({ robot, model }: { robot: string; model: RobotModel | undefined }): ReactNode {
  const { known, t } = useSession();
  return [...specsOf(model ?? NO_DEVICES, 'camera')].map(([name, device]) => {
    if (device.arm !== undefined) return null;
    const pan = device.pan && known.dense.at<'command'>(channel('command', robot, device.pan), t)?.command;
    const half = Math.atan(device.width / 2 / device.focalLength);
    const [x, y] = [SIGHT * Math.cos(half), SIGHT * Math.sin(half)];
    return (
      <path
        key={name}
        className="sight"
        transform={placed({ ...device.at, heading: device.facing + Number(pan ?? 0) })}
        d={`M0 0L${x} ${-y}A${SIGHT} ${SIGHT} 0 0 1 ${x} ${y}z`}
      />
    );
  });
}

type Drawn = FloorOverlay['onFloor'];

/** Any skill may report anything under that key. */
const listOf = <Item,>(given: readonly Item[] | undefined): readonly Item[] =>
  Array.isArray(given) ? given.filter(Boolean) : [];

const lineOf = (points: Required<Drawn>['lines'][number]): string =>
  listOf(points)
    .map(({ x, y }, index) => `${index === 0 ? 'M' : 'L'}${Number(x)} ${Number(y)}`)
    .join('');

const discOf = ({ x, y, radius: r }: Required<Drawn>['discs'][number]): string =>
  `M${x - r} ${Number(y)}a${r} ${r} 0 0 0 ${2 * r} 0a${r} ${r} 0 0 0 ${-2 * r} 0`;

/** What skills draw on the floor, such as a planned path and the obstacles that it goes round. */
export function FloorOverlays(): ReactNode {
  const { known, t, status } = useSession();
  return known.dense.allAt('report', t).map(({ robot, name, value }) => {
    const drawn: Drawn | undefined = Object(value).onFloor;
    return (
      drawn && (
        <g key={`${robot} ${name}`} className={toneOf(status.description, robot)}>
          <path className="marked" d={listOf(drawn.discs).map(discOf).join('')} />
          <path className="trail planned" d={listOf(drawn.lines).map(lineOf).join('')} />
        </g>
      )
    );
  });
}
