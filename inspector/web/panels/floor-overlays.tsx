import type { ReactNode } from 'react';
import type { FloorOverlay } from '../../../core/contracts/overlay.ts';
import { toneOf } from '../format.ts';
import { useSession } from '../session.ts';

// All is in metres, with y upward.

type Drawn = FloorOverlay['onFloor'];

/** Any skill may report anything under that key. */
const listOf = <Item,>(given: readonly Item[] | undefined): readonly Item[] =>
  Array.isArray(given) ? given.filter(Boolean) : [];

const lineOf = (points: Required<Drawn>['lines'][number]): string =>
  listOf(points)
    .map(({ x, y }, index) => `${index === 0 ? 'M' : 'L'}${Number(x)} ${Number(y)}`)
    .join('');

const discOf = ({ x, y, radius: r }: Required<Drawn>['discs'][number]): string =>
  `M${x - r} ${Number(y)}a${r} ${r} 0 0 0 ${2 * r} 0a${r} ${r} 0 0 0 ${-2 * r} 0`;

/** What skills draw on the floor, such as a planned path and the obstacles that it goes round. */
export function FloorOverlays(): ReactNode {
  const { known, t, status } = useSession();
  return known.dense.allAt('report', t).map(({ robot, name, value }) => {
    const drawn: Drawn | undefined = Object(value).onFloor;
    return (
      drawn && (
        <g key={`${robot} ${name}`} className={toneOf(status.description, robot)}>
          <path className="marked" d={listOf(drawn.discs).map(discOf).join('')} />
          <path className="trail planned" d={listOf(drawn.lines).map(lineOf).join('')} />
        </g>
      )
    );
  });
}
