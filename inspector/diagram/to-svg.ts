import Elk from 'elkjs/lib/elk.bundled.js';
import type { Diagram } from './diagrams.ts';
import { drawMachine } from './machine-drawing.ts';
import { diagramStyle, PAPER } from './style.ts';
import { type Drawing, moveTo, shape, shorten, textWidth, toMarkup } from './svg.ts';
import { drawTree } from './tree-drawing.ts';

const [MARGIN, GAP, HEADING, WIDEST_ROW] = [28, 56, 30, 1400];

/** A picture that needs no other file: the trees in rows, and the machines under them. */
export async function toSvg(parts: readonly Diagram[]): Promise<string> {
  const elk = new Elk.default();
  const cursor = { x: MARGIN, y: MARGIN };
  const extent = { x: 0, y: 0 };
  const groups = [];
  for (const [index, part] of parts.entries()) {
    const drawing: Drawing = 'tree' in part ? drawTree(part.tree) : await drawMachine(part.machine, elk);
    const heading = shorten(part.title, 80);
    const width = Math.max(drawing.width, textWidth(heading, 15.5));
    const isOtherKind = 'tree' in part !== 'tree' in (parts[index - 1] ?? part);
    if (index > 0 && (isOtherKind || cursor.x + width > WIDEST_ROW))
      Object.assign(cursor, { x: MARGIN, y: extent.y + GAP });
    groups.push(
      shape('text', { class: 'heading', x: cursor.x, y: cursor.y + 13 }, heading),
      shape('g', { transform: moveTo({ x: cursor.x, y: cursor.y + HEADING }) }, drawing.shapes),
    );
    extent.x = Math.max(extent.x, cursor.x + width);
    extent.y = Math.max(extent.y, cursor.y + HEADING + drawing.height);
    cursor.x += width + GAP;
  }
  const [width, height] = [Math.ceil(extent.x + MARGIN), Math.ceil(extent.y + MARGIN)];
  const picture = shape(
    'svg',
    { xmlns: 'http://www.w3.org/2000/svg', class: 'diagram', width, height, viewBox: `0 0 ${width} ${height}` },
    shape('title', {}, parts.map(({ title }) => title).join(', ')),
    shape('style', {}, diagramStyle(PAPER)),
    shape('rect', { width, height, fill: PAPER.ground }),
    groups,
  );
  return `${toMarkup(picture)}\n`;
}
