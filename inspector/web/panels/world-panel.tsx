import { type ReactNode, useState } from 'react';
import { compose } from '../../../algorithms/geometry/pose.ts';
import type { Pose } from '../../../core/values/pose.ts';
import { peopleOf } from '../../../sim/people/person.ts';
import type { World } from '../../../sim/world.ts';
import { sweepsAt } from '../../model/scans.ts';
import { reportsAt, sharingIn } from '../../model/team.ts';
import { tracksOf } from '../../model/tracks.ts';
import { toneOf } from '../format.ts';
import { Button } from '../parts/button.tsx';
import { Panel } from '../parts/panel.tsx';
import { useSize } from '../parts/use-size.ts';
import { useSession } from '../session.ts';
import { placeLabels } from './labels.ts';
import { fit, fixedPoints, Grid, LEGEND, Ruler } from './map-view.tsx';
import { ReliefMap } from './relief.tsx';
import {
  ArmShapes,
  FloorOverlays,
  ItemShape,
  KnownMap,
  placed,
  RobotShape,
  Scenery,
  SharedAreas,
  SightShapes,
} from './world-shapes.tsx';

/** Pixels. A smaller robot is also shown as a dot. */
const LEAST_ROBOT = 9;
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
  const { known, t, status, followed } = session;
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
    (tracks.get(name)?.poses.slice(-1) ?? []).map((pose) => ({ name, item: { size, colour, isPerson: true }, pose })),
  );
  const places = Object.entries(description.places);
  const scans = sweepsAt(known.dense, t, followed).flatMap(({ robot, sensor, t: then, points }) => {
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
  const view = fit(isWhole ? [...shown, ...fixedPoints(description)] : shown, size);
  const { scale, origin, toPixel } = view;
  const sharing = sharingIn(reportsAt(known, t));
  const toneOfHolder = (thing: string): string | undefined =>
    sharing?.things[thing]?.holders.map((robot) => toneOf(description, robot))[0];
  const areas = Object.entries(description.shared ?? {}).flatMap(([text, { area }]) =>
    area && !(text in description.places)
      ? { text, ...toPixel({ x: (area.from.x + area.to.x) / 2, y: area.to.y + area.radius }) }
      : [],
  );
  const isFollowed = ({ name }: { name: string }): number => Number(followed.includes(name));
  const labels = [
    ...robots
      .toSorted((a, b) => isFollowed(b) - isFollowed(a))
      .map(({ name, model, pose, tone, isStale }) => {
        const { length = 0.3, width = 0.25 } = model?.size ?? {};
        const reach = (Math.abs(Math.sin(pose.heading)) * length + Math.abs(Math.cos(pose.heading)) * width) / 2;
        const text = isStale ? `${name} (${tracks.has(name) ? 'last seen' : 'start'})` : name;
        // Behind the robot, since ahead is where it meets things.
        const prefersBelow = Math.sin(pose.heading) > 0;
        return { text, name, className: `label ${tone}`, reach: reach * scale, prefersBelow, ...toPixel(pose) };
      }),
    ...places.map(([text, spot]) => ({
      text,
      name: '',
      className: '',
      reach: 3,
      prefersBelow: true,
      ...toPixel(spot),
    })),
    ...areas.map((area) => ({ ...area, name: '', className: '', reach: 0, prefersBelow: false })),
  ];
  const sources = new Set([...tracks.values()].map(({ source }) => SOURCES[source]));

  return (
    <div className="map" ref={frame}>
      <svg aria-label="The world from above" {...size}>
        <Grid {...{ view, size }} />
        <g transform={view.transform}>
          <ReliefMap world={description.world} {...{ origin, scale, size }} />
          <KnownMap description={description} />
          <Scenery description={description} />
          <SharedAreas site={description} toneOfHolder={toneOfHolder} />
          <FloorOverlays />
          {scans.map(({ robot, sensor, hits }) => (
            <path
              key={`${robot} ${sensor}`}
              className={`scan ${toneOf(description, robot)}`}
              d={hits.map(({ x, y }) => `M${x.toFixed(3)} ${y.toFixed(3)}h0`).join('')}
            />
          ))}
          {robots.filter(isFollowed).map(({ name, poses, tone }) => {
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
              <title>{name}</title>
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
          {placeLabels(labels, { ...size, height: size.height - LEGEND }).map(({ text, name, className, x, y }) => (
            // biome-ignore lint/a11y/noStaticElementInteractions: the overview has a button for each robot
            <text key={`${className} ${text}`} {...{ className, x, y }} onClick={() => session.open(name)}>
              {text}
            </text>
          ))}
        </g>
        <Ruler {...{ view, size }} notes={[...sources]} />
      </svg>
    </div>
  );
}
