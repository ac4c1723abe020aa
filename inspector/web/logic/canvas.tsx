import {
  createElement,
  type MouseEvent,
  memo,
  type ReactNode,
  type SyntheticEvent,
  useEffect,
  useMemo,
  useRef,
  useState,
} from 'react';
import { clamp } from '../../../algorithms/numbers.ts';
import type { Attributes, Box, Drawing, Shape } from '../../diagram/svg.ts';
import { Button } from '../parts/button.tsx';
import { useSize } from '../parts/use-size.ts';

const MARGIN = 16;
/** Pixels of scrolling after which other shapes are put in the document. */
const PAGE = 200;
/** Below this scale no text can be read, so none is drawn. */
const LEAST_LEGIBLE = 0.3;
/** Pixels by which a click on an overview may miss a failure. */
const FAILURE_REACH = 4;
/** A drawing is fitted to its panel's width, but never so small that it cannot be read. */
const [LEAST_FITTED, MOST_FITTED] = [0.72, 1];
/** Milliseconds after the viewer's own scrolling or picking in which the view is not taken from them. */
const HANDS_OFF = 4000;

interface Props {
  readonly label: string;
  readonly drawing: Drawing;
  /** The words that light a part of the drawing, given that part's attributes. */
  readonly lookOf: (part: Attributes) => string;
  /** Of these two items, the one that has changed last is kept in view. */
  readonly picked: string | undefined;
  readonly active: string | undefined;
  readonly onPress: (part: DOMStringMap) => void;
  /** A tree that is too small to read is shown as an overview, as wide as there is room for. */
  readonly isTree?: boolean;
}

/** A drawing that can be scrolled, dragged and zoomed. Only what is near the view is in the document. */
export function Canvas({ label, drawing, lookOf, picked, active, onPress, isTree }: Props): ReactNode {
  const [frame, size] = useSize<HTMLDivElement>();
  const [zoom, setZoom] = useState<number>();
  const hand = useRef({ at: Number.NEGATIVE_INFINITY, dragged: 0 });
  const [width, height] = [drawing.width + 2 * MARGIN, drawing.height + 2 * MARGIN];
  const scale = zoom ?? clamp(size.width / width, LEAST_FITTED, MOST_FITTED);
  const [page, setPage] = useState(0);
  const [top, bottom] = [((page - 1) * PAGE) / scale - MARGIN, ((page + 2) * PAGE + size.height) / scale];
  const isOverview = isTree && scale < LEAST_LEGIBLE;
  const across = isOverview ? Math.max(scale, Math.min(MOST_FITTED, size.width / width)) : scale;
  const parts = isOverview
    ? []
    : drawing.shapes
        .map((shape, index) => {
          const isNear = !shape.band || (shape.band[1] >= top && shape.band[0] <= bottom);
          return isNear && { shape, index };
        })
        .filter((part) => part !== false);

  const [seen, setSeen] = useState({ picked, active, isPickNewer: picked !== undefined });
  if (picked !== seen.picked || active !== seen.active)
    setSeen({
      picked,
      active,
      isPickNewer: picked !== undefined && (picked !== seen.picked || !active || active === picked),
    });
  const { isPickNewer } = seen;
  const box = drawing.boxes.get((isPickNewer ? picked : active) ?? '');
  const [x, y] = box ? [box.x + Math.min(box.width, 200) / 2, box.y + Math.min(box.height, 60) / 2] : [];
  useEffect(() => {
    const view = frame.current;
    if (!view || size.width === 0 || x === undefined || y === undefined) return;
    const toward = (at: number, scrolled: number, room: number): number => {
      const fromMiddle = (at + MARGIN) * scale - scrolled - room / 2;
      return Math.abs(fromMiddle) < room * 0.3 ? scrolled : scrolled + fromMiddle;
    };
    let timer: number | undefined;
    const follow = (): void => {
      const wait = isPickNewer ? 0 : hand.current.at + HANDS_OFF - performance.now();
      timer = wait > 0 ? window.setTimeout(follow, wait) : undefined;
      if (timer) return;
      if (isPickNewer) hand.current.at = performance.now();
      const [left, top] = [toward(x, view.scrollLeft, size.width), toward(y, view.scrollTop, size.height)];
      view.scrollTo({ left, top, behavior: Math.abs(top - view.scrollTop) > 2 * size.height ? 'instant' : 'auto' });
    };
    follow();
    return () => clearTimeout(timer);
  }, [frame, x, y, scale, size, isPickNewer]);

  const press = ({ target }: SyntheticEvent): void => {
    const part = (target as Element).closest<SVGElement>('[role=button]');
    if (hand.current.dragged < 5) onPress(part?.dataset ?? {});
    hand.current.dragged = 0;
  };
  const zoomIn = ({ currentTarget, clientX, clientY }: MouseEvent): void => {
    const corner = currentTarget.getBoundingClientRect();
    const [atX, atY] = [(clientX - corner.x) / across - MARGIN, (clientY - corner.y) / scale - MARGIN];
    const distance = ([id, { x, y, width, height }]: [string, Box]): number =>
      Math.hypot(Math.max(0, x - atX, atX - x - width) * across, (y + height / 2 - atY) * scale) -
      (lookOf({ 'data-node': id }).includes('failure') ? FAILURE_REACH : 0);
    const [nearest] = [...drawing.boxes].sort((a, b) => distance(a) - distance(b));
    if (hand.current.dragged >= 5 || !nearest) return;
    setZoom(undefined);
    onPress({ node: nearest[0] });
  };
  const zoomBy = (factor: number): void => setZoom(clamp(scale * factor, 0.01, 3));

  return (
    <div className="canvas">
      <div
        ref={frame}
        className="scroller"
        onScroll={({ currentTarget }) => setPage(Math.floor(currentTarget.scrollTop / PAGE))}
        onWheel={() => Object.assign(hand.current, { at: performance.now() })}
        onPointerDown={() => Object.assign(hand.current, { at: performance.now(), dragged: 0 })}
        onPointerMove={({ buttons, pointerType, movementX, movementY, currentTarget }) => {
          if (buttons !== 1 || pointerType !== 'mouse') return;
          hand.current.dragged += Math.hypot(movementX, movementY);
          currentTarget.scrollBy({ left: -movementX, top: -movementY, behavior: 'instant' });
        }}
      >
        <svg
          className="diagram"
          aria-label={label}
          data-tiny={scale < LEAST_LEGIBLE}
          width={width * across}
          height={height * scale}
          viewBox={`${-MARGIN} ${-MARGIN} ${width} ${height}`}
          preserveAspectRatio="none"
          onClick={isOverview ? zoomIn : press}
          onKeyDown={(event) => event.key === 'Enter' && press(event)}
        >
          {isOverview && <Overview {...{ drawing, scale }} lookOf={(id) => lookOf({ 'data-node': id })} />}
          {parts.map(({ shape, index }) => (
            <LitShape key={index} shape={shape} look={lookOf(shape.attributes)} />
          ))}
        </svg>
      </div>
      <div className="zoom joined">
        <Button icon="minus" title="Zoom out" onClick={() => zoomBy(0.8)} />
        <Button
          icon="fit"
          title="Fit"
          onClick={() => setZoom(zoom ? undefined : Math.min(size.width / width, size.height / height))}
        />
        <Button icon="plus" title="Zoom in" onClick={() => zoomBy(1.25)} />
      </div>
    </div>
  );
}

const PRESSABLE = ['data-node', 'data-state', 'data-fold'];

function propsOf({ tag, attributes: { class: className, ...attributes } }: Shape) {
  const isPressable = tag === 'g' && PRESSABLE.some((name) => name in attributes);
  return { className, ...attributes, ...(isPressable && { role: 'button', tabIndex: 0 }) };
}

const toElement = (part: Shape | string, key: number): ReactNode =>
  typeof part === 'string' ? part : createElement(part.tag, { key, ...propsOf(part) }, part.children.map(toElement));

/** A part of a drawing. The style sheet lights it by the words of its `look`. */
const LitShape = memo(({ shape, look }: { shape: Shape; look: string }): ReactNode => {
  const inside = useMemo(() => shape.children.map(toElement), [shape]);
  const dot = shape.tag === 'g' && look.includes('break') && <circle className="breakpoint" r={4.5} cx={1} cy={1} />;
  const forced = shape.tag === 'g' && look.includes('will-') && (
    <text className="forced" x={12} y={3}>
      {look.includes('will-pass') ? 'will succeed' : 'will fail'}
    </text>
  );
  return createElement(shape.tag, { ...propsOf(shape), 'data-look': look }, inside, dot, forced);
});

/** Pixels. A failure among a thousand nodes must still show. */
const LEAST_HEIGHT = 1.5;
/** Later ones are drawn over earlier ones. */
const LOOKS = ['', 'success', 'running', 'failure', 'found', 'picked'];

interface OverviewProps {
  readonly drawing: Drawing;
  readonly scale: number;
  readonly lookOf: (id: string) => string;
}

/** A tree that is too small to read, as one path for each look, so that it costs the same however much changes. */
function Overview({ drawing, scale, lookOf }: OverviewProps): ReactNode {
  const paths = LOOKS.map(() => '');
  for (const [id, { x, y, width, height }] of drawing.boxes) {
    const look = lookOf(id);
    const layer = LOOKS.findLastIndex((word) => look.includes(word));
    const tall = layer >= LOOKS.indexOf('failure') ? Math.max(height, Math.ceil(LEAST_HEIGHT / scale)) : height;
    paths[layer] +=
      `M${Math.round(x)} ${Math.round(y + (height - tall) / 2)}h${Math.round(width)}v${tall}h${-Math.round(width)}z`;
  }
  return LOOKS.map((look, layer) => <path key={look} className="overview" data-look={look} d={paths[layer]} />);
}
