import type { CSSProperties, ReactNode } from 'react';
import type { Row } from '../../model/conversation.ts';
import { briefValue, clockTime, innermost } from '../format.ts';
import { FeedList } from '../parts/feed-list.tsx';

interface Props {
  readonly lanes: readonly { readonly name: string; readonly tone: string }[];
  readonly rows: readonly Row[];
  readonly onPick: (row: Row) => void;
}

/** Each lane is two columns of a grid, with its lifeline between them. The first column holds the time. */
export function SequenceDiagram({ lanes, rows, onPick }: Props): ReactNode {
  const indexOf = (name: string): number => lanes.findIndex((lane) => lane.name === name);
  const lifeline = (name: string): number => 3 + 2 * indexOf(name);
  const over = (name: string): CSSProperties => ({ gridColumn: `${lifeline(name) - 1} / span 2` });
  const seen = new Map<number, number>();

  const contentOf = (row: Row): ReactNode => {
    if (row.kind === 'state')
      return (
        <span className={`entered ${lanes[indexOf(row.lane)]?.tone}`} style={over(row.lane)} title={row.state}>
          {innermost(row.state)}
        </span>
      );
    const [from, to] = [lifeline(row.from), lifeline(row.to)];
    const gridColumn = `${Math.min(from, to)} / ${Math.max(from + Number(from === to), to)}`;
    return (
      <span
        className={`message ${lanes[indexOf(row.from)]?.tone}`}
        style={{ gridColumn }}
        data-leftward={to <= from}
        data-lost={row.lost >= row.count}
        title={row.data === undefined ? row.event : `${row.event}: ${briefValue(row.data)}`}
      >
        {row.event} {row.count > 1 && <small>×{row.count}</small>}{' '}
        {row.lost > 0 && <em>{row.count > 1 && row.lost} lost</em>}
      </span>
    );
  };

  return (
    <div className="sequence" style={{ '--lanes': lanes.length } as CSSProperties}>
      <div className="row heads">
        {lanes.map(({ name, tone }) => (
          <b key={name} className={tone} style={over(name)} title={name}>
            {name}
          </b>
        ))}
      </div>
      <FeedList>
        {rows.map((row) => {
          const atSameTime = seen.get(row.t) ?? 0;
          seen.set(row.t, atSameTime + 1);
          return (
            <button type="button" key={`${row.t} ${atSameTime}`} className="row" onClick={() => onPick(row)}>
              <time>{atSameTime === 0 && clockTime(row.t)}</time>
              {contentOf(row)}
            </button>
          );
        })}
      </FeedList>
    </div>
  );
}
