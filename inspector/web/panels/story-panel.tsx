import { type CSSProperties, type ReactNode, useState } from 'react';
import { lastInLanes, type Row, rowsOf, speakersOf } from '../../model/conversation.ts';
import { countUpTo } from '../../model/history.ts';
import { briefValue, clockTime, innermost, toneOf } from '../format.ts';
import { Button } from '../parts/button.tsx';
import { Panel } from '../parts/panel.tsx';
import { useSession } from '../session.ts';

/** Up to the time on show. For earlier ones, rewind. */
const [MOST_ROWS, MOST_EVENTS] = [80, 4000];

const MOST_LANES = 6;

const lastOf = <Item extends { t: number }>(items: readonly Item[], t: number, most: number): Item[] => {
  const count = countUpTo(items, t);
  return items.slice(Math.max(0, count - most), count);
};

/** What was said, and what happened. */
export function StoryPanel(): ReactNode {
  const {
    status: { source },
    followed,
  } = useSession();
  const [tab, setTab] = useState(followed.length > 1 || source === 'actors' ? 'Messages' : 'Events');
  const [isGrouped, setGrouped] = useState(true);
  const tabs = (
    <div role="tablist">
      {['Messages', 'Events'].map((name) => (
        <Button key={name} role="tab" aria-selected={name === tab} onClick={() => setTab(name)}>
          {name}
        </Button>
      ))}
    </div>
  );
  const tools = tab === 'Messages' && (
    <Button
      icon="group"
      className="quiet"
      title="Show each repeat"
      aria-pressed={!isGrouped}
      onClick={() => setGrouped(!isGrouped)}
    />
  );
  return (
    <Panel name={tab} className="story" heading={tabs} tools={tools}>
      {tab === 'Messages' ? <Messages isGrouped={isGrouped} /> : <Events />}
    </Panel>
  );
}

function Messages({ isGrouped }: { isGrouped: boolean }): ReactNode {
  const session = useSession();
  const { known, t, status, followed } = session;
  const messages = lastOf(known.sparse.of<'message'>('message'), t, MOST_EVENTS);
  if (messages.length === 0) return <p className="empty">No messages yet.</p>;
  const since = messages.length === MOST_EVENTS ? (messages[0]?.t ?? 0) : 0;
  const states = known.sparse
    .all('state')
    .flatMap((events) => lastOf(events, t, MOST_ROWS).filter((state) => state.t >= since));
  const isWhole = followed.length === 0 || followed.length === status.description.robots.length;
  const concerned = rowsOf(
    [...states, ...messages].sort((a, b) => a.t - b.t),
    isGrouped,
  ).filter((row) => isWhole || speakersOf(row).some((name) => followed.includes(name)));
  const rows = lastInLanes(concerned.slice(-MOST_ROWS), MOST_LANES);
  const names = [...new Set([...followed, ...rows.flatMap(speakersOf).sort()])];
  const lanes = names.map((name) => ({ name, tone: toneOf(status.description, name) }));
  return <SequenceDiagram lanes={lanes} rows={rows} onPick={(row) => session.seek(row.t)} />;
}

function Events(): ReactNode {
  const session = useSession();
  const { description } = session.status;
  const entries = lastOf(session.known.journal.entries, session.t, MOST_ROWS);
  if (entries.length === 0) return <p className="empty">Nothing has happened yet.</p>;
  return (
    <FeedList>
      {entries.map((entry) => (
        <button
          type="button"
          // A row that leaves is used again for one that comes, since a busy tree replaces them all at once.
          key={entry.order % MOST_ROWS}
          className="entry"
          data-kind={entry.kind}
          onClick={() => session.reveal(entry)}
        >
          <time>{clockTime(entry.t)}</time>
          <span>
            <b className={toneOf(description, entry.robot)}>{entry.robot}</b> {entry.text} <small>{entry.detail}</small>
          </span>
        </button>
      ))}
    </FeedList>
  );
}

interface Props {
  readonly lanes: readonly { readonly name: string; readonly tone: string }[];
  readonly rows: readonly Row[];
  readonly onPick: (row: Row) => void;
}

/** Each lane is two columns of a grid, with its lifeline between them. The first column holds the time. */
function SequenceDiagram({ lanes, rows, onPick }: Props): ReactNode {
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

/** Rows that stay scrolled to their end, which is the time on show, until the viewer scrolls back. */
const FeedList = ({ children }: { children: ReactNode }): ReactNode => (
  <div className="feed">
    <div>{children}</div>
  </div>
);
