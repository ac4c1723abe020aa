import { type ReactNode, useState } from 'react';
import { compose, type Point } from '../../../algorithms/geometry/pose.ts';
import { extentOf } from '../../../algorithms/numbers.ts';
import type { MissionDescription } from '../../../core/contracts/description.ts';
import type { Pose } from '../../../core/values/pose.ts';
import { peopleOf } from '../../../sim/people/person.ts';
import type { World } from '../../../sim/world.ts';
import { sweepsAt } from '../../model/scans.ts';
import { tracksOf } from '../../model/tracks.ts';
import { briefNumber, roundStep, toneOf } from '../format.ts';
import { Button } from '../parts/button.tsx';
import { Panel } from '../parts/panel.tsx';
import { type Size, useSize } from '../parts/use-size.ts';
import { useSession } from '../session.ts';
import { placeLabels } from './labels.ts';
import { ReliefMap } from './relief.tsx';
import {
  ArmShapes,
  FloorOverlays,
  ItemShape,
  KnownMap,
  placed,
  RobotShape,
  Scenery,
  SightShapes,
} from './world-shapes.tsx';

/** Metres kept free around what is shown, and pixels for labels. */
const [MARGIN, LABELS] = [0.4, 56];
/** Pixels at the bottom for the ruler, and the size below which a robot is also shown as a dot. */
const [LEGEND, LEAST_ROBOT] = [14, 9];
/** Metres around a robot with a laser that are kept in view. Returns come and go, and the view should not. */
const SURROUNDINGS = 2;
const SOURCES = { truth: 'simulated', pose: 'estimated', odometry: 'by odometry' };

export function WorldPanel(): ReactNode {
  const [isWhole, setWhole] = useState(false);
  const tools = (
    <Button
      icon="fit"
      className="quiet"
      title="Show the whole world"
      aria-pressed={isWhole}
      onClick={() => setWhole(!isWhole)}
    />
  );
  return (
    <Panel name="World" className="world" tools={tools}>
      <WorldMap isWhole={isWhole} />
    </Panel>
  );
}

const fixedPoints = ({ world, map = [] }: MissionDescription): Point[] =>
  world
    ? [...world.walls.flatMap(({ through }) => through), ...world.obstacles.map(({ at }) => at)]
    : map.map(([x, y]) => ({ x, y }));

/** Pixels a metre, and the pixel of a point, such that all the points show. */
function fit(points: readonly Point[], { width, height }: Size) {
  const span = (all: number[]) => {
    const [least, most] = all.length > 0 ? extentOf(all) : [0, 0];
    return { middle: (least + most) / 2, length: most - least + 2 * MARGIN };
  };
  const [xs, ys] = [span(points.map(({ x }) => x)), span(points.map(({ y }) => y))];
  const scale = Math.max(1e-3, Math.min((width - LABELS) / xs.length, (height - LABELS - LEGEND) / ys.length));
  const toPixel = ({ x, y }: Point): Point => ({
    x: width / 2 + (x - xs.middle) * scale,
    y: (height - LEGEND) / 2 - (y - ys.middle) * scale,
  });
  return { scale, toPixel };
}

/** A step much longer than its neighbours is no drive: the robot was carried, or its estimate jumped. */
function trailOf(poses: readonly Pose[]): { driven: string; jumped: string } {
  const gap = (index: number): number => {
    const [a, b] = [poses[index - 1], poses[index]];
    return a && b ? Math.hypot(b.x - a.x, b.y - a.y) : 0;
  };
  const trail = { driven: '', jumped: '' };
  let last = '';
  for (const [index, { x, y }] of poses.entries()) {
    const here = `${x.toFixed(3)} ${y.toFixed(3)}`;
    const isJump = gap(index) > 0.25 + 3 * Math.max(gap(index - 1), gap(index + 1));
    if (here !== last) trail.driven += `${index === 0 || isJump ? 'M' : 'L'}${here}`;
    if (isJump) trail.jumped += `M${last}L${here}`;
    last = here;
  }
  return trail;
}

function WorldMap({ isWhole }: { isWhole: boolean }): ReactNode {
  const session = useSession();
  const { known, t, status } = session;
  const { description } = status;
  const [frame, size] = useSize<HTMLDivElement>();
  const tracks = tracksOf(description, known.sparse, known.dense, t);
  const robots = description.robots.flatMap(({ name, model, start }) => {
    const poses = tracks.get(name)?.poses ?? (model ? [start] : []);
    const isStale = (tracks.get(name)?.isStale ?? t > 1) || session.staleSince(name) !== undefined;
    return poses.slice(-1).map((pose) => ({ name, model, poses, pose, isStale, tone: toneOf(description, name) }));
  });
  const items = Object.entries(description.world?.items ?? {}).map(([name, item]) => ({
    ...{ name, item, pose: tracks.get(name)?.poses.at(-1) ?? { ...item.at, heading: item.heading } },
  }));
  const people = peopleOf((description.world ?? {}) as World).flatMap(({ name, size, colour }) =>
    (tracks.get(name)?.poses.slice(-1) ?? []).map((pose) => ({ name, item: { size, colour }, pose })),
  );
  const places = Object.entries(description.places);
  const scans = sweepsAt(known.dense, t).flatMap(({ robot, sensor, t: then, points }) => {
    const start = description.robots.find(({ name }) => name === robot)?.start;
    const from = tracksOf(description, known.sparse, known.dense, then).get(robot)?.poses.at(-1) ?? start;
    return from ? { robot, sensor, from, hits: points.map((point) => compose(from, { ...point, heading: 0 })) } : [];
  });
  const shown = [
    ...scans.flatMap(({ from: { x, y }, hits }) =>
      isWhole ? hits : [-SURROUNDINGS, SURROUNDINGS].map((by) => ({ x: x + by, y: y + by })),
    ),
    ...robots.flatMap(({ poses }) => poses),
    ...items.map(({ pose }) => pose),
    ...places.map(([, spot]) => spot),
  ];
  const { scale, toPixel } = fit(isWhole ? [...shown, ...fixedPoints(description)] : shown, size);
  const origin = toPixel({ x: 0, y: 0 });
  const labels = [
    ...robots.map(({ name, model, pose, tone, isStale }) => {
      const { length = 0.3, width = 0.25 } = model?.size ?? {};
      const reach = (Math.abs(Math.sin(pose.heading)) * length + Math.abs(Math.cos(pose.heading)) * width) / 2;
      const text = isStale ? `${name} (${tracks.has(name) ? 'last seen' : 'start'})` : name;
      // Behind the robot, since ahead is where it meets things.
      const prefersBelow = Math.sin(pose.heading) > 0;
      return { text, className: `label ${tone}`, reach: reach * scale, prefersBelow, ...toPixel(pose) };
    }),
    ...places.map(([text, spot]) => ({ text, className: '', reach: 3, prefersBelow: true, ...toPixel(spot) })),
  ];
  const cell = roundStep(28 / scale);
  const sources = new Set([...tracks.values()].map(({ source }) => SOURCES[source]));

  return (
    <div className="map" ref={frame}>
      <svg aria-label="The world from above" {...size}>
        <pattern id="grid" patternUnits="userSpaceOnUse" {...origin} width={cell * scale} height={cell * scale}>
          <path className="grid" d={`M0.5 ${cell * scale}V0.5H${cell * scale}`} />
        </pattern>
        <rect {...size} fill="url(#grid)" />
        <g transform={`translate(${origin.x} ${origin.y}) scale(${scale} ${-scale})`}>
          <ReliefMap world={description.world} {...{ origin, scale, size }} />
          <KnownMap description={description} />
          <Scenery description={description} />
          <FloorOverlays />
          {scans.map(({ robot, sensor, hits }) => (
            <path
              key={`${robot} ${sensor}`}
              className={`scan ${toneOf(description, robot)}`}
              d={hits.map(({ x, y }) => `M${x.toFixed(3)} ${y.toFixed(3)}h0`).join('')}
            />
          ))}
          {robots.map(({ name, poses, tone }) => {
            const { driven, jumped } = trailOf(poses);
            return (
              <g key={name} className={tone}>
                <path className="trail" d={driven} />
                <path className="trail jumped" d={jumped} />
              </g>
            );
          })}
          {robots.map(({ name, model, pose, tone, isStale }) => (
            <g key={name} className={tone} data-body={name} data-stale={isStale} transform={placed(pose)}>
              <SightShapes robot={name} model={model} />
              <RobotShape model={model} />
              <ArmShapes robot={name} model={model} />
            </g>
          ))}
          {[...items, ...people].map(({ name, item, pose }) => (
            <g key={name} transform={placed(pose)}>
              <ItemShape {...item} />
            </g>
          ))}
        </g>
        {places.map(([name, spot]) => (
          <g key={name} className="place" transform={placed(toPixel(spot))}>
            <circle r={3} />
            <title>{name}</title>
          </g>
        ))}
        {robots.map(
          ({ name, model, pose, tone }) =>
            (model?.size.length ?? 0.3) * scale < LEAST_ROBOT && (
              <circle key={name} className={`nose ${tone}`} transform={placed(toPixel(pose))} r={LEAST_ROBOT / 2} />
            ),
        )}
        <g className="names">
          {placeLabels(labels, { ...size, height: size.height - LEGEND }).map(({ text, className, x, y }) => (
            <text key={`${className} ${text}`} {...{ className, x, y }}>
              {text}
            </text>
          ))}
        </g>
        <path className="ruler" d={`M12 ${size.height - 16}v4h${cell * scale}v-4`} />
        <text className="legend" x={18 + cell * scale} y={size.height - 11}>
          {[`${briefNumber(cell)} m`, ...sources].join(' · ')}
        </text>
      </svg>
    </div>
  );
}
