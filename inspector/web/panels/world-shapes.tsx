import { memo, type ReactNode } from 'react';
import { toDegrees } from '../../../algorithms/geometry/angles.ts';
import { lineOutlines } from '../../../algorithms/geometry/line-grid.ts';
import { type Polygon, rectangle } from '../../../algorithms/geometry/polygon.ts';
import type { MissionDescription } from '../../../core/contracts/description.ts';
import type { Pose } from '../../../core/values/pose.ts';
import type { BoxSize, Patch } from '../../../core/world/appearance.ts';
import type { RobotModel } from '../../../core/world/robot-model.ts';

// All is in metres, with y upward.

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
export const KnownMap = memo(({ description: { map = [] } }: { description: MissionDescription }): ReactNode => {
  const outlines = map.map(([x, y, heading, length, width]) => rectangle({ x, y, heading }, length, width));
  return <path className="known" d={shapeOf(outlines)} />;
});

export const Scenery = memo(({ description: { world, places } }: { description: MissionDescription }): ReactNode => {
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
      {each(world.obstacles, ({ at, heading, size }) => (
        <rect className="obstacle" transform={placed({ ...at, heading })} {...footprint(size)} />
      ))}
      {each(world.patches, patchShape)}
    </>
  );
});

export const ItemShape = ({ size, colour }: { size: BoxSize; colour: number }): ReactNode => (
  <rect className="item" fill={cssColour(colour)} {...footprint(size)} />
);

/** A robot about its own centre, facing along x. */
export const RobotShape = memo(({ model }: { model: RobotModel | undefined }): ReactNode => {
  const size = model?.size ?? UNKNOWN_SIZE;
  const nose = Math.min(size.length, size.width) * 0.22;
  return (
    <>
      {each(Object.values(model?.devices ?? {}), (device) =>
        device.kind === 'lift' ? (
          <rect className="part" {...footprint(device.platform, device.platform.x, device.platform.y)} />
        ) : null,
      )}
      <rect className="body" rx={nose / 2} {...footprint(size)} />
      {each(Object.values(model?.bays ?? {}), ({ y, width, depth }) => (
        <rect className="part bay" {...footprint({ length: depth, width }, (size.length - depth) / 2, y)} />
      ))}
      <path className="nose" d={`M${-nose * 0.7} ${-nose}L${nose} 0L${-nose * 0.7} ${nose}L${-nose * 0.2} 0z`} />
      {each(model?.markers ?? [], patchShape)}
    </>
  );
});
