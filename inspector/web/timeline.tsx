import type { ReactNode } from 'react';
import { channel } from '../../core/contracts/channels.ts';
import { countUpTo, lastUpTo } from '../model/history.ts';
import type { Entry } from '../model/journal.ts';
import type { Span } from '../model/protocol.ts';
import { PHASES, phaseOf, presencesOf } from '../model/standing.ts';
import { clockTime, innermost, toneOf } from './format.ts';
import { Button } from './parts/button.tsx';
import { useSession } from './session.ts';

/** A lane is looked at in this many places, so that an hour costs no more to draw than a minute. */
const SLOTS = 240;
const MOST_LANES = 5;
/** The share of the axis, in percent, that a stretch needs for its name to show. */
const LEAST_LABELLED = 2;
/** Past this share of the axis, a name would not fit to the right of its start. */
const LAST_PART = 85;
/** More landmarks than this are drawn as thin lines. */
const MOST_DIAMONDS = 40;
/** Seconds between two labels of the axis. */
const STEPS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21_600];

const share = (t: number, { from, to }: Span): string => `${(100 * (Math.max(t, from) - from)) / (to - from)}%`;

/** Of each slot's entries, the last. */
function thinned(entries: readonly Entry[], { from, to }: Span): Entry[] {
  const counts = Array.from({ length: SLOTS + 1 }, (_, slot) =>
    countUpTo(entries, from + ((to - from) * slot) / SLOTS),
  );
  return [...new Set(counts)].flatMap((count) => entries[count - 1] ?? []);
}

export function Timeline(): ReactNode {
  const session = useSession();
  const { t, isPlaying, known, status } = session;
  const { now, journal } = known;
  const from = known.horizons.sparse;
  // While a run goes on, the axis grows in leaps, so that what is drawn keeps still.
  const length = status.ending
    ? Math.max(now - from, 0.1)
    : 20 * 1.5 ** Math.ceil(Math.log(Math.max(1, (now - from) / 19)) / Math.log(1.5));
  const span = { from, to: from + length };
  const step = STEPS.find((seconds) => length / seconds <= 12) ?? length / 4;
  const ticks = Array.from({ length: 13 }, (_, index) => (Math.ceil(from / step) + index) * step);
  const all = status.description.robots;
  const laned = [...new Set([...session.opened, ...all.map(({ name }) => name)])].slice(0, MOST_LANES);
  const robots = all.filter(({ name }) => laned.includes(name));
  const [previous, next] = [countUpTo(journal.entries, t - 1e-6) - 1, countUpTo(journal.entries, t)];
  const landmarks = journal.landmarks.length > SLOTS ? thinned(journal.landmarks, span) : journal.landmarks;

  return (
    <footer className="timeline">
      <div className="transport">
        <div className="clock">
          <time>{clockTime(t, 2)}</time>
          <LiveButton />
        </div>
        <div className="joined">
          <Button
            icon="previous"
            title="Previous change"
            onClick={() => session.seek(journal.entries[previous]?.t ?? 0)}
          />
          <Button
            icon={isPlaying ? 'pause' : 'play'}
            title={isPlaying ? 'Hold' : 'Play back'}
            onClick={() => session.play(!isPlaying)}
          />
          <Button
            icon="next"
            title="Next change"
            onClick={() => session.seek(journal.entries[next]?.t ?? Number.POSITIVE_INFINITY)}
          />
        </div>
      </div>
      <div className="lane-names">
        {robots.map(({ name }) => (
          <span key={name} className={toneOf(status.description, name)}>
            {name}
          </span>
        ))}
      </div>
      <div className="track" data-crowded={landmarks.length > MOST_DIAMONDS}>
        <div className="axis">
          {ticks.map(
            (tick) =>
              tick < span.to - length / 30 && (
                <span key={tick} style={{ left: share(tick, span) }}>
                  {clockTime(tick, step < 1 ? 1 : 0)}
                </span>
              ),
          )}
        </div>
        {robots.map(({ name }) => (
          <Lane key={name} robot={name} span={span} />
        ))}
        <div className="playhead" style={{ left: share(t, span) }} />
        <input
          type="range"
          aria-label="Time"
          aria-valuetext={clockTime(t)}
          min={from}
          max={span.to}
          step="any"
          value={t}
          // React's onChange may fire once more, with the time of the last drawing.
          onInput={({ currentTarget }) => session.seek(currentTarget.valueAsNumber)}
        />
        {landmarks.map((entry) => (
          <button
            type="button"
            key={entry.order}
            className="landmark"
            data-kind={entry.kind}
            title={`${entry.robot}: ${entry.text}`}
            style={{ left: share(entry.t, span) }}
            onClick={() => session.reveal(entry)}
          />
        ))}
      </div>
    </footer>
  );
}

/** Leads back to the newest. There, it says whether that is live. */
function LiveButton(): ReactNode {
  const session = useSession();
  const { cursor, status, isConnected } = session;
  if (cursor !== undefined)
    return (
      <Button className="live" onClick={() => session.goLive()}>
        {status.ending ? 'Go to end' : 'Go live'}
      </Button>
    );
  if (status.ending) return null;
  const phase = phaseOf(status);
  const [words, look] =
    !isConnected || phase === 'outage'
      ? ['Offline', 'failure']
      : phase === 'paused'
        ? PHASES.paused
        : ['Live', 'success'];
  return (
    <span className="pill" data-status={look}>
      {words}
    </span>
  );
}

/** What one robot was doing: each state that it entered, and each leaf that it started. */
function Lane({ robot, span }: { robot: string; span: Span }): ReactNode {
  const session = useSession();
  const { t, known, status } = session;
  const doings = known.journal.doings.get(robot) ?? [];
  const current = lastUpTo(doings, t);
  const entries = [...new Set([...thinned(doings, span), current ?? []].flat())].sort((a, b) => a.order - b.order);
  const roots = known.sparse.of<'node'>(channel('node', robot, '', 1));
  const [root, staleSince] = [roots.at(-1), session.staleSince(robot)];
  const last = root && root.status !== 'running' ? root.t : (staleSince ?? known.now);
  const presences = presencesOf(status, robot);
  const outcome = lastUpTo(roots, t)?.status ?? 'running';
  return (
    <div className={`lane ${toneOf(status.description, robot)}`}>
      {entries.map((entry, index) => {
        const end = Math.max(entry.t, entries[index + 1]?.t ?? last);
        const [left, width] = [share(entry.t, span), share(span.from + end - Math.max(entry.t, span.from), span)];
        const isNow = entry === current && (staleSince === undefined || outcome !== 'running');
        const isAtEdge = isNow && Number.parseFloat(left) > LAST_PART;
        return (
          <span
            key={entry.order}
            data-now={isNow}
            data-status={isNow ? outcome : undefined}
            style={isAtEdge ? { left: share(end, span), width, translate: '-100%' } : { left, width }}
          >
            {(isNow || Number.parseFloat(width) > LEAST_LABELLED) &&
              (entry.state ? innermost(entry.state) : entry.text)}
          </span>
        );
      })}
      {presences.map(
        ({ t: from, state }, index) =>
          state === 'lost' && (
            <span
              key={from}
              data-lost
              style={{
                left: share(from, span),
                right: `calc(100% - ${share(presences[index + 1]?.t ?? known.now, span)})`,
              }}
            >
              lost
            </span>
          ),
      )}
    </div>
  );
}
