import {
  createElement,
  type ReactNode,
  type SyntheticEvent,
  useEffect,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
} from 'react';
import type { Drawing, Shape } from '../../diagram/svg.ts';
import { Button } from '../parts/button.tsx';
import { useSize } from '../parts/use-size.ts';

const MARGIN = 16;
/** A drawing is fitted to its panel's width, but never so small that it cannot be read. */
const [LEAST_FITTED, MOST_FITTED] = [0.72, 1.1];
/** Milliseconds after the viewer's own scrolling in which the view is not taken from them. */
const HANDS_OFF = 4000;

interface Props {
  readonly label: string;
  readonly drawing: Drawing;
  /** The words that light a part of the drawing, given that part's `data-` attributes. */
  readonly lookOf: (part: DOMStringMap) => string;
  /** The item that is kept in view: one that the viewer has picked or, failing that, the active one. */
  readonly picked: string | undefined;
  readonly active: string | undefined;
  readonly onPress: (part: DOMStringMap) => void;
}

function toElement(part: Shape | string, key: number): ReactNode {
  if (typeof part === 'string') return part;
  const { class: className, ...attributes } = part.attributes;
  const isItem = part.tag === 'g' && ['data-node', 'data-state', 'data-fold'].some((name) => name in attributes);
  const dot = isItem && !('data-fold' in attributes) && (
    <circle key="dot" className="breakpoint" r={4.5} cx={1} cy={1} />
  );
  const props = { key, className, ...attributes, ...(isItem && { role: 'button', tabIndex: 0 }) };
  return createElement(part.tag, props, ...part.children.map(toElement), dot);
}

/** A drawing that can be scrolled, dragged and zoomed. It is rendered once, and only lit again as time passes. */
export function Canvas({ label, drawing, lookOf, picked, active, onPress }: Props): ReactNode {
  const [frame, size] = useSize<HTMLDivElement>();
  const [zoom, setZoom] = useState<number>();
  const hand = useRef({ at: Number.NEGATIVE_INFINITY, dragged: 0 });
  const [width, height] = [drawing.width + 2 * MARGIN, drawing.height + 2 * MARGIN];
  const scale = zoom ?? Math.min(MOST_FITTED, Math.max(LEAST_FITTED, size.width / width));
  const elements = useMemo(() => <g>{drawing.shapes.map(toElement)}</g>, [drawing]);

  const parts = useRef<{ element: SVGElement; data: DOMStringMap; look: string }[]>([]);
  useLayoutEffect(() => {
    const found = elements && frame.current?.querySelectorAll<SVGElement>('[data-node], [data-state], [data-from]');
    parts.current = [...(found ?? [])].map((element) => ({ element, data: { ...element.dataset }, look: '?' }));
  }, [elements, frame]);
  useLayoutEffect(() => {
    for (const part of parts.current) {
      const look = lookOf(part.data);
      if (look !== part.look) part.element.setAttribute('data-look', look);
      part.look = look;
    }
  });

  const box = drawing.boxes.get(picked ?? active ?? '');
  const [x, y] = box ? [box.x + Math.min(box.width, 200) / 2, box.y + Math.min(box.height, 60) / 2] : [];
  useEffect(() => {
    const view = frame.current;
    if (!view || x === undefined || y === undefined) return;
    if (picked === undefined && performance.now() - hand.current.at < HANDS_OFF) return;
    const toward = (at: number, scrolled: number, room: number): number => {
      const fromMiddle = (at + MARGIN) * scale - scrolled - room / 2;
      return Math.abs(fromMiddle) < room * 0.3 ? scrolled : scrolled + fromMiddle;
    };
    const [left, top] = [toward(x, view.scrollLeft, size.width), toward(y, view.scrollTop, size.height)];
    view.scrollTo({ left, top, behavior: Math.abs(top - view.scrollTop) > 2 * size.height ? 'instant' : 'auto' });
  }, [frame, x, y, scale, size, picked]);

  const press = ({ target }: SyntheticEvent): void => {
    const part = (target as Element).closest<SVGElement>('[role=button]');
    if (hand.current.dragged < 5) onPress(part?.dataset ?? {});
    hand.current.dragged = 0;
  };
  const zoomBy = (factor: number): void => setZoom(Math.min(3, Math.max(0.05, scale * factor)));

  return (
    <div className="canvas">
      <div
        ref={frame}
        className="scroller"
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
          width={width * scale}
          height={height * scale}
          viewBox={`${-MARGIN} ${-MARGIN} ${width} ${height}`}
          onClick={press}
          onKeyDown={(event) => event.key === 'Enter' && press(event)}
        >
          {elements}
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
