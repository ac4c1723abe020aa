import { type ReactNode, useState } from 'react';
import { rowsOf } from '../../model/conversation.ts';
import { countUpTo } from '../../model/history.ts';
import { clockTime, toneOf } from '../format.ts';
import { Button } from '../parts/button.tsx';
import { FeedList } from '../parts/feed-list.tsx';
import { Panel } from '../parts/panel.tsx';
import { useSession } from '../session.ts';
import { SequenceDiagram } from './sequence-diagram.tsx';

/** Up to the time on show. For earlier ones, rewind. */
const [MOST_ROWS, MOST_EVENTS] = [80, 4000];

const lastOf = <Item extends { t: number }>(items: readonly Item[], t: number, most: number): Item[] => {
  const count = countUpTo(items, t);
  return items.slice(Math.max(0, count - most), count);
};

/** What was said, and what happened. */
export function StoryPanel(): ReactNode {
  const { description, source } = useSession().status;
  const [tab, setTab] = useState(description.robots.length > 1 || source === 'actors' ? 'Messages' : 'Events');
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
  const { known, t, status } = session;
  const messages = lastOf(known.sparse.of<'message'>('message'), t, MOST_EVENTS);
  if (messages.length === 0) return <p className="empty">No messages yet.</p>;
  const since = messages.length === MOST_EVENTS ? (messages[0]?.t ?? 0) : 0;
  const states = known.sparse
    .all('state')
    .flatMap((events) => lastOf(events, t, MOST_ROWS).filter((state) => state.t >= since));
  const rows = rowsOf(
    [...states, ...messages].sort((a, b) => a.t - b.t),
    isGrouped,
  ).slice(-MOST_ROWS);
  const speakers = rows.flatMap((row) => (row.kind === 'state' ? row.lane : [row.from, row.to]));
  const names = [...new Set([...status.description.robots.map(({ name }) => name), ...speakers])];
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
