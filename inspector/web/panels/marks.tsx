import type { ReactNode } from 'react';
import type { Mark } from '../../../core/contracts/overlay.ts';
import { hasNumbers } from '../../../core/values/samples.ts';

/** Reports are users' own values, so a mark that is malformed is passed over. */
export function isMark(value: unknown): value is Mark {
  const { shape, through } = (value ?? {}) as Record<string, unknown>;
  if (shape === 'line')
    return Array.isArray(through) && through.length > 0 && through.every((point) => hasNumbers(point, 'u', 'v'));
  return shape === 'box'
    ? hasNumbers(value, 'u', 'v', 'width', 'height')
    : shape === 'point' && hasNumbers(value, 'u', 'v');
}

function outlineOf(mark: Mark, unit: number): { d: string; u: number; top: number; bottom: number } {
  if (mark.shape === 'line') {
    const { u, v } = mark.through[0] ?? { u: 0, v: 0 };
    return { d: `M${mark.through.map((point) => `${point.u} ${point.v}`).join('L')}`, u, top: v, bottom: v };
  }
  const { u, v } = mark;
  if (mark.shape === 'point') {
    const r = 4 * unit;
    return { d: `M${u - r} ${v}a${r} ${r} 0 1 0 0-.01`, u, top: v - r, bottom: v + r };
  }
  const { width, height } = mark;
  return {
    d: `M${u - width / 2} ${v - height / 2}h${width}v${height}h${-width}z`,
    u,
    top: v - height / 2,
    bottom: v + height / 2,
  };
}

/** `unit` is the size of one of the screen's pixels in the picture's. */
export function MarkShape({ mark, unit }: { mark: Mark; unit: number }): ReactNode {
  const { d, u, top, bottom } = outlineOf(mark, unit);
  return (
    <g className="mark">
      <path className="halo" d={d} />
      <path d={d} />
      <text
        x={u}
        y={top > 22 * unit ? top - 7 * unit : bottom + 15 * unit}
        fontSize={11.5 * unit}
        strokeWidth={3 * unit}
      >
        {mark.label === undefined ? '' : String(mark.label)}
      </text>
    </g>
  );
}
