import type { ReactNode } from 'react';
import type { Drawing } from '../../diagram/svg.ts';

/** Pixels. A failure among a thousand nodes must still show. */
const LEAST_HEIGHT = 1.5;
/** Later ones are drawn over earlier ones. */
const LOOKS = ['', 'success', 'running', 'failure', 'found', 'picked'];

interface Props {
  readonly drawing: Drawing;
  readonly scale: number;
  readonly lookOf: (id: string) => string;
}

/** A tree that is too small to read, as one path for each look, so that it costs the same however much changes. */
export function Overview({ drawing, scale, lookOf }: Props): ReactNode {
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
