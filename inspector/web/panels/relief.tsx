import { memo, type ReactNode } from 'react';
import type { Point } from '../../../algorithms/geometry/pose.ts';
import type { WorldDescription } from '../../../core/contracts/description.ts';
import type { Relief } from '../../../sim/terrain/relief.ts';
import { groundOf, type Terrain } from '../../../sim/terrain/terrain.ts';
import type { World } from '../../../sim/world.ts';
import { roundStep } from '../format.ts';
import type { Size } from '../parts/use-size.ts';
import { placed } from './world-shapes.tsx';

/** Pixels that a cell is at least. */
const CELL = 2;
/** The area that is drawn grows by this many cells at once, so that a view that pans seldom draws it again. */
const BLOCK = 32;
/** Bands between zero and the greatest height or depth, at most, and the opacity of the last. */
const [BANDS, DARKEST] = [8, 0.55];
const [HIGH, LOW] = ['#c98332', '#3d86c6'];

type Area = Readonly<Record<'cell' | 'west' | 'east' | 'south' | 'north', number>>;

interface View {
  readonly world: WorldDescription | undefined;
  /** The pixel of the world's origin, and pixels a metre. */
  readonly origin: Point;
  readonly scale: number;
  readonly size: Size;
}

/** The terrain in view, in bands of height: brown above zero and blue below. It is drawn in metres, with y upward. */
export function ReliefMap({ world, origin, scale, size }: View): ReactNode {
  const terrain = (world as World | undefined)?.terrain;
  if (!terrain) return null;
  const cell = 2 ** Math.ceil(Math.log2(CELL / scale));
  const edge = (pixels: number, round: (value: number) => number): number =>
    round(pixels / scale / cell / BLOCK) * BLOCK;
  const [west, east] = [edge(-origin.x, Math.floor), edge(size.width - origin.x, Math.ceil)];
  const [south, north] = [edge(origin.y - size.height, Math.floor), edge(origin.y, Math.ceil)];
  return (
    <>
      <Bands {...{ terrain, cell, west, east, south, north }} />
      <Outlines terrain={terrain} />
    </>
  );
}

/** Bumps lower than a band, or a step narrower than a cell, still matter to a robot. */
const Outlines = memo(
  ({ terrain }: { terrain: Terrain }): ReactNode =>
    [...terrain.features.entries()].map(([index, feature]) => {
      if (feature.kind !== 'step' && feature.kind !== 'rough') return null;
      const { kind, at, heading, length, width, height } = feature;
      const shape = { x: -length / 2, y: -width / 2, width: length, height: width };
      return (
        <rect key={index} className={`feature ${kind}`} stroke={HIGH} transform={placed({ ...at, heading })} {...shape}>
          <title>{`${kind}, ${Number(height.toPrecision(3))} m high`}</title>
        </rect>
      );
    }),
);

const Bands = memo(({ terrain, ...area }: Area & { terrain: Terrain }): ReactNode => {
  const rows = heightsIn(groundOf({ terrain }) as Relief, area);
  const greatest = rows.flat().reduce((most, height) => Math.max(most, Math.abs(height)), 0);
  if (greatest === 0) return null;
  const step = roundStep(greatest / BANDS);
  const outlines = new Map<number, string>();
  for (const [row, heights] of rows.entries()) {
    const bands = heights.map((height) => Math.round(height / step));
    let start = 0;
    for (const [column, band] of bands.entries()) {
      if (bands[column + 1] === band) continue;
      const run = `M${area.west + start} ${area.south + row}H${area.west + column + 1}v1H${area.west + start}z`;
      if (band !== 0) outlines.set(band, (outlines.get(band) ?? '') + run);
      start = column + 1;
    }
  }
  return (
    <g className="relief" transform={`scale(${area.cell})`} shapeRendering="crispEdges">
      {[...outlines].map(([band, d]) => (
        <path key={band} d={d} fill={band > 0 ? HIGH : LOW} fillOpacity={(DARKEST * Math.abs(band) * step) / greatest}>
          <title>{`${Number((band * step).toPrecision(3))} m high`}</title>
        </path>
      ))}
    </g>
  );
});

const heightsIn = (ground: Relief, { cell, west, east, south, north }: Area): number[][] =>
  Array.from({ length: north - south }, (_, row) =>
    Array.from({ length: east - west }, (_, column) =>
      ground((west + column + 0.5) * cell, (south + row + 0.5) * cell),
    ),
  );
