import { type ReactNode, useId } from 'react';
import { rectangle } from '../../../algorithms/geometry/polygon.ts';
import type { Point } from '../../../algorithms/geometry/pose.ts';
import { extentOf } from '../../../algorithms/numbers.ts';
import type { Site } from '../../model/site.ts';
import { briefNumber, roundStep } from '../format.ts';
import type { Size } from '../parts/use-size.ts';

/** Metres kept free around what is shown, and pixels for labels. */
const [MARGIN, LABELS] = [0.4, 56];
/** Pixels at the bottom for the ruler. */
export const LEGEND = 14;

export const fixedPoints = ({ world, map = [] }: Site): Point[] => [
  ...(world ? [...world.walls.flatMap(({ through }) => through), ...world.obstacles.map(({ at }) => at)] : []),
  ...map.flatMap(([x, y, heading, length, width]) => rectangle({ x, y, heading }, length, width)),
];

/** Pixels a metre, and the way between points and pixels, such that all the points show. */
export function fit(points: readonly Point[], { width, height }: Size) {
  const span = (all: number[]) => {
    const [least, most] = all.length > 0 ? extentOf(all) : [0, 0];
    return { middle: (least + most) / 2, length: most - least + 2 * MARGIN };
  };
  const [xs, ys] = [span(points.map(({ x }) => x)), span(points.map(({ y }) => y))];
  const scale = Math.max(1e-3, Math.min((width - LABELS) / xs.length, (height - LABELS - LEGEND) / ys.length));
  const origin = { x: width / 2 - xs.middle * scale, y: (height - LEGEND) / 2 + ys.middle * scale };
  return {
    scale,
    origin,
    /** Metres between two lines of the grid. */
    cell: roundStep(28 / scale),
    /** For shapes in metres, with y upward. */
    transform: `translate(${origin.x} ${origin.y}) scale(${scale} ${-scale})`,
    toPixel: ({ x, y }: Point): Point => ({ x: origin.x + x * scale, y: origin.y - y * scale }),
    toPoint: ({ x, y }: Point): Point => ({ x: (x - origin.x) / scale, y: (origin.y - y) / scale }),
  };
}

interface Props {
  readonly view: Pick<ReturnType<typeof fit>, 'origin' | 'cell' | 'scale'>;
  readonly size: Size;
}

export function Grid({ view: { origin, cell, scale }, size }: Props): ReactNode {
  const [id, side] = [useId(), cell * scale];
  return (
    <>
      <pattern id={id} patternUnits="userSpaceOnUse" {...origin} width={side} height={side}>
        <path className="grid" d={`M0.5 ${side}V0.5H${side}`} />
      </pattern>
      <rect {...size} fill={`url(#${id})`} />
    </>
  );
}

export const Ruler = ({
  view: { cell, scale },
  size,
  notes = [],
}: Props & { notes?: readonly string[] }): ReactNode => (
  <>
    <path className="ruler" d={`M12 ${size.height - 16}v4h${cell * scale}v-4`} />
    <text className="legend" x={18 + cell * scale} y={size.height - 11}>
      {[`${briefNumber(cell)} m`, ...notes].join(' · ')}
    </text>
  </>
);
