import { type PointerEvent, type ReactNode, useRef, useState } from 'react';
import type { Point } from '../../algorithms/geometry/pose.ts';
import { extentOf } from '../../algorithms/numbers.ts';
import { briefNumber, roundStep } from '../../inspector/web/format.ts';
import { fixedPoints, Grid } from '../../inspector/web/panels/map-view.tsx';
import { KnownMap, placed, Scenery } from '../../inspector/web/panels/world-shapes.tsx';
import { type Size, useSize } from '../../inspector/web/parts/use-size.ts';
import type { Scene } from '../protocol.ts';
import { KeyedArea } from './parts/keyed-area.tsx';
import { keysOf, type Tool, Toolbar } from './parts/toolbar.tsx';
import { usePlaceActions } from './place-actions.ts';

/** Metres kept free around the site, and the least that is shown. */
const [MARGIN, LEAST_SPAN] = [1, 8];
/** Metres by which an arrow key moves a place, and the pixels after which a press is a drag. */
const [NUDGE, LEAST_DRAG] = [0.1, 4];

/** The point in the middle, and pixels a metre. */
interface Viewpoint extends Point {
  readonly scale: number;
}

function fitted(scene: Scene, { width, height }: Size): Viewpoint {
  const points = [{ x: 0, y: 0 }, ...fixedPoints(scene), ...Object.values(scene.places)];
  const [[left, right], [bottom, top]] = [extentOf(points.map(({ x }) => x)), extentOf(points.map(({ y }) => y))];
  const span = (length: number): number => Math.max(LEAST_SPAN, length + 2 * MARGIN);
  const scale = Math.max(1e-3, Math.min(width / span(right - left), height / span(top - bottom)));
  return { x: (left + right) / 2, y: (bottom + top) / 2, scale };
}

/** A click on the floor adds a place, and a drag moves one or, with Shift, turns it. */
export function PlacesPicture({ scene }: { scene: Scene }): ReactNode {
  const [frame, size] = useSize<HTMLDivElement>();
  const actions = usePlaceActions(scene);
  const [chosen, setView] = useState<Viewpoint>();
  const [dragged, setDragged] = useState<Point & { name: string; heading?: number | undefined }>();
  const press = useRef<{ at: Point; name: string | undefined; isDrag: boolean }>(undefined);
  const view = chosen ?? fitted(scene, size);
  const { scale } = view;
  const toPixel = ({ x, y }: Point): Point => ({
    x: size.width / 2 + (x - view.x) * scale,
    y: size.height / 2 - (y - view.y) * scale,
  });
  const origin = toPixel({ x: 0, y: 0 });
  const pointOf = ({ clientX, clientY, currentTarget }: PointerEvent): Point => {
    const corner = currentTarget.getBoundingClientRect();
    return { x: (clientX - corner.x - origin.x) / scale, y: (origin.y - clientY + corner.y) / scale };
  };

  function move(event: PointerEvent): void {
    const [held, point] = [press.current, pointOf(event)];
    if (!held) return;
    const { at, name } = held;
    held.isDrag ||= Math.hypot(point.x - at.x, point.y - at.y) * scale >= LEAST_DRAG;
    const spot = name === undefined ? undefined : scene.places[name];
    if (!held.isDrag) return;
    if (name === undefined || !spot) setView({ x: view.x + at.x - point.x, y: view.y + at.y - point.y, scale });
    else if (event.shiftKey) setDragged({ name, ...spot, heading: Math.atan2(point.y - spot.y, point.x - spot.x) });
    else setDragged({ name, ...point });
  }

  function release(): void {
    const held = press.current;
    press.current = undefined;
    setDragged(undefined);
    if (dragged) actions.put(dragged.name, dragged);
    else if (held && held.name === undefined && !held.isDrag) void actions.add(held.at);
  }

  const zoom = (factor: number) => () => setView({ ...view, scale: scale * factor });
  const tools: Tool[] = [
    ['Add a place', 'a', () => actions.add(view)],
    ['Next place', 'n', actions.next],
    ['Turn', 't', actions.turn],
    ['Delete', 'Delete', actions.delete],
    ['Zoom in', '+', zoom(1.25)],
    ['Zoom out', '-', zoom(0.8)],
    ['Fit', 'f', () => setView(undefined)],
  ];
  const nudges = Object.entries({ Left: [-1, 0], Right: [1, 0], Up: [0, 1], Down: [0, -1] } as const);
  const keys = keysOf([
    ...tools,
    ...nudges.map(([way, [x, y]]): Tool => [way, `Arrow${way}`, () => actions.nudge(x * NUDGE, y * NUDGE)]),
  ]);
  const { place } = actions;
  const cell = roundStep(40 / scale);

  return (
    <>
      <Toolbar tools={tools} />
      <KeyedArea
        ref={frame}
        className="map stage"
        label="The places"
        keys={keys}
        told={place ? `${actions.picked}: x ${briefNumber(place.x)} m, y ${briefNumber(place.y)} m` : ''}
        onWheel={({ deltaY }) => zoom(deltaY < 0 ? 1.1 : 1 / 1.1)()}
        onPointerDown={(event) => {
          if (event.button !== 0) return;
          const name = (event.target as Element).closest<SVGElement>('[data-place]')?.dataset.place;
          press.current = { at: pointOf(event), name, isDrag: false };
          event.currentTarget.setPointerCapture(event.pointerId);
          setView(view);
          if (name !== undefined) actions.pick(name);
        }}
        onPointerMove={move}
        onPointerUp={release}
      >
        <svg aria-label="The site from above" {...size}>
          <Grid view={{ origin, cell, scale }} size={size} />
          <g transform={`translate(${origin.x} ${origin.y}) scale(${scale} ${-scale})`}>
            <KnownMap description={scene} />
            <Scenery description={scene} />
          </g>
          {Object.entries(scene.places).map(([name, written]) => {
            const spot = dragged?.name === name ? { ...written, ...dragged } : written;
            return (
              <g
                key={name}
                className="place"
                data-place={name}
                data-picked={name === actions.picked}
                transform={placed(toPixel(spot))}
              >
                {spot.heading !== undefined && (
                  <path d={`M0 0L${18 * Math.cos(spot.heading)} ${-18 * Math.sin(spot.heading)}`} />
                )}
                <circle r={7} />
                <text y={22}>{name}</text>
              </g>
            );
          })}
          <text x={12} y={size.height - 11}>
            A square is {briefNumber(cell)} m. Click to add a place. Drag one to move it, or with Shift to turn it.
          </text>
        </svg>
      </KeyedArea>
    </>
  );
}
