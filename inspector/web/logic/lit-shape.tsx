import { createElement, memo, type ReactNode, useMemo } from 'react';
import type { Shape } from '../../diagram/svg.ts';

const PRESSABLE = ['data-node', 'data-state', 'data-fold'];

function propsOf({ tag, attributes: { class: className, ...attributes } }: Shape) {
  const isPressable = tag === 'g' && PRESSABLE.some((name) => name in attributes);
  return { className, ...attributes, ...(isPressable && { role: 'button', tabIndex: 0 }) };
}

const toElement = (part: Shape | string, key: number): ReactNode =>
  typeof part === 'string' ? part : createElement(part.tag, { key, ...propsOf(part) }, part.children.map(toElement));

/** A part of a drawing. The style sheet lights it by the words of its `look`. */
export const LitShape = memo(({ shape, look }: { shape: Shape; look: string }): ReactNode => {
  const inside = useMemo(() => shape.children.map(toElement), [shape]);
  const dot = shape.tag === 'g' && look.includes('break') && <circle className="breakpoint" r={4.5} cx={1} cy={1} />;
  return createElement(shape.tag, { ...propsOf(shape), 'data-look': look }, inside, dot);
});
