import { type MouseEvent, type ReactNode, useId, useState } from 'react';
import { distanceBetween, type Point } from '../../../algorithms/geometry/pose.ts';
import type { Site } from '../../model/site.ts';
import { placeLabels } from '../panels/labels.ts';
import { fit, fixedPoints, Grid, Ruler } from '../panels/map-view.tsx';
import { KnownMap, placed, Scenery, SharedAreas } from '../panels/world-shapes.tsx';
import { Button } from '../parts/button.tsx';
import { useSize } from '../parts/use-size.ts';

/** Pixels by which a tap may miss a place. */
const REACH = 14;
/** Metres that are shown round each place, and round the origin, if there are no walls to go by. */
const SURROUNDINGS = 2;

interface Props {
  readonly site: Site | undefined;
  /** What is being picked, for the button's name. */
  readonly what: string;
  /** Whether only a place's name will do, or only coordinates. */
  readonly only?: 'name' | 'point' | undefined;
  readonly onPick: (picked: string | Point) => void;
}

/** A button that opens the map. That is not modal, so Stop stays within reach. */
export function PlacePicker({ site, what, only, onPick }: Props): ReactNode {
  const id = useId();
  const [isOpen, setOpen] = useState(false);
  const hasPlaces = Object.keys(site?.places ?? {}).length > 0;
  if (!site || !(hasPlaces || (only !== 'name' && (site.world || site.map)))) return null;
  const pick = (picked: string | Point): void => {
    document.getElementById(id)?.hidePopover();
    onPick(picked);
  };
  return (
    <>
      <Button icon="pin" className="pin" popoverTarget={id} title={`Pick ${what} on the map`} />
      <div id={id} popover="auto" className="picker" onToggle={({ newState }) => setOpen(newState === 'open')}>
        <p>Pick {only === 'name' ? 'a place' : 'a place, or any point'}.</p>
        {isOpen && <PickMap {...{ site, only }} onPick={pick} />}
      </div>
    </>
  );
}

function PickMap({ site, only, onPick }: Omit<Props, 'what'> & { site: Site }): ReactNode {
  const [frame, size] = useSize<HTMLDivElement>();
  const places = Object.entries(site.places);
  const [fixed, spots] = [fixedPoints(site), places.map(([, spot]) => spot)];
  const around = ({ x, y }: Point): Point[] => [-SURROUNDINGS, SURROUNDINGS].map((by) => ({ x: x + by, y: y + by }));
  const view = fit(fixed.length > 0 ? [...fixed, ...spots] : [{ x: 0, y: 0 }, ...spots].flatMap(around), size);
  const { toPixel, toPoint } = view;

  const press = ({ currentTarget, clientX, clientY }: MouseEvent): void => {
    const corner = currentTarget.getBoundingClientRect();
    const pixel = { x: clientX - corner.x, y: clientY - corner.y };
    const gap = ([, spot]: [string, Point]): number => distanceBetween(toPixel(spot), pixel);
    const [nearest] = places.toSorted((a, b) => gap(a) - gap(b));
    const place = nearest && gap(nearest) <= (only === 'name' ? 3 * REACH : REACH) ? nearest : undefined;
    const { x, y } = place?.[1] ?? toPoint(pixel);
    if (place && only !== 'point') onPick(place[0]);
    else if (only !== 'name') onPick({ x: Number(x.toFixed(2)), y: Number(y.toFixed(2)) });
  };
  const labels = places.map(([text, spot]) => ({ text, reach: 5, prefersBelow: true, ...toPixel(spot) }));
  return (
    <div className="map" ref={frame}>
      {/* biome-ignore lint/a11y/useKeyWithClickEvents: the field that it fills can be typed in */}
      <svg aria-label="Map" {...size} onClick={press}>
        <Grid {...{ view, size }} />
        <g transform={view.transform}>
          <KnownMap description={site} />
          <Scenery description={site} />
          <SharedAreas site={site} />
        </g>
        <g className="names">
          {placeLabels(labels, size).map(({ text, x, y }) => (
            <text key={text} {...{ x, y }}>
              {text}
            </text>
          ))}
        </g>
        {places.map(([name, spot]) => (
          <circle key={name} className="place" data-place={name} r={5} transform={placed(toPixel(spot))} />
        ))}
        <Ruler {...{ view, size }} />
      </svg>
    </div>
  );
}
