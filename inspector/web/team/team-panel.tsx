import { type ReactNode, useEffect, useRef, useState } from 'react';
import { PHASES, type Phase, presenceOf } from '../../model/standing.ts';
import { type Summary, summariesAt, type Trouble } from '../../model/team.ts';
import { clockTime, toneOf } from '../format.ts';
import { Battery } from '../parts/battery.tsx';
import { Button } from '../parts/button.tsx';
import { Panel } from '../parts/panel.tsx';
import { type OpenSession, useSession } from '../session.ts';
import { Boards } from './boards.tsx';

/** A larger team may not fit, so it gets a square for each robot, and a search. */
const MOST_ROWS = 12;
const OUTCOMES = { success: 'success', failure: 'failure', halted: 'stopped', skipped: 'success' } as const;

interface Row extends Summary {
  /** Set for a robot that is not simply running. */
  readonly phase: Phase | undefined;
}

/** Of a robot that is out of touch, it keeps nothing that may have changed since. */
function asShown(session: OpenSession, summary: Summary): Row {
  const { name, status = 'running', battery } = summary;
  const since = session.staleSince(name);
  if (since === undefined) return { ...summary, phase: status === 'running' ? undefined : OUTCOMES[status] };
  const { state = 'running', reason } = presenceOf(session.status, name, session.cursor) ?? {};
  const phase = state === 'running' || state === 'ending' ? 'outage' : state;
  const isSilent = phase === 'lost' || phase === 'outage';
  const text = isSilent ? `last heard at ${clockTime(since, 0)}` : (reason ?? PHASES[phase][0]);
  const troubles: Trouble[] = PHASES[phase][1] === 'failure' ? [{ look: 'failure', text }] : [];
  return { ...summary, phase, troubles, doing: undefined, job: undefined, awaited: [], battery: battery && null };
}

const lookOf = ({ troubles, phase = 'running' }: Row): string => troubles[0]?.look ?? PHASES[phase][1];
const wordsOf = ({ name, phase, doing, awaited, job, troubles }: Row): string =>
  [name, phase ? PHASES[phase][0] : doing, ...awaited, job?.name, ...troubles.map(({ text }) => text)]
    .filter(Boolean)
    .join(' · ');

/** A line for each robot, from which it is opened, and then what they have in common. */
export function TeamPanel(): ReactNode {
  const session = useSession();
  const { status, known, t } = session;
  const [search, setSearch] = useState('');
  const [isTroubledOnly, setTroubledOnly] = useState(false);
  const rows = summariesAt(status.description.robots, known, t).map((summary) => asShown(session, summary));
  const troubled = rows.filter(({ troubles }) => troubles.length > 0);
  const isLarge = rows.length > MOST_ROWS;
  const wanted = search.trim().toLowerCase();
  const shown = (isTroubledOnly ? troubled : rows).filter((row) => wordsOf(row).toLowerCase().includes(wanted));
  const hasJobs = [...status.description.trees, ...status.description.robots.map(({ tree }) => tree)].some((tree) =>
    tree?.nodes.some(({ type }) => type === 'scheduler'),
  );
  const hasBatteries = rows.some(({ battery }) => battery !== undefined);

  const tools = isLarge && (
    <>
      <Button className="quiet" aria-pressed={isTroubledOnly} onClick={() => setTroubledOnly(!isTroubledOnly)}>
        {troubled.length} in trouble
      </Button>
      <input
        type="search"
        placeholder="Find a robot"
        aria-label="Find a robot"
        value={search}
        onChange={({ target }) => setSearch(target.value)}
      />
    </>
  );
  const heading = (
    <h2>
      Team <small>of {rows.length}</small>
    </h2>
  );
  return (
    <Panel name="Team" className="team" {...{ heading, tools }}>
      {isLarge && (
        <div className="tally">
          {rows.map((row) => (
            <Button
              key={row.name}
              title={wordsOf(row)}
              tabIndex={-1}
              data-status={lookOf(row)}
              aria-pressed={session.opened.includes(row.name)}
              onClick={() => session.toggle(row.name)}
            />
          ))}
        </div>
      )}
      <div className="roster">
        <table aria-label="Robots">
          <thead>
            <tr>
              <th className="who">Robot</th>
              <th className="state">State</th>
              {hasJobs && <th className="job">Job</th>}
              <th className="health">Health</th>
              {hasBatteries && <th className="charge">Battery</th>}
            </tr>
          </thead>
          <tbody>
            {shown.map((row) => (
              <RobotRow key={row.name} {...{ row, hasJobs, hasBatteries }} />
            ))}
          </tbody>
        </table>
        {shown.length === 0 && <p className="empty">No robot matches.</p>}
      </div>
      <Boards />
    </Panel>
  );
}

function RobotRow({ row, hasJobs, hasBatteries }: { row: Row; hasJobs: boolean; hasBatteries: boolean }): ReactNode {
  const session = useSession();
  const { name, status, phase, doing = status ? 'idle' : '–', awaited, job, troubles, battery } = row;
  const [trouble] = troubles;
  const isOpen = session.opened.includes(name);
  const line = useRef<HTMLTableRowElement>(null);
  useEffect(() => {
    if (isOpen) line.current?.scrollIntoView({ block: 'nearest' });
  }, [isOpen]);
  const step = doing === 'travel' && typeof job?.goal === 'string' ? `travel to ${job.goal}` : doing;
  const state = awaited.length > 0 ? `waits for ${awaited.join(', ')}` : step;
  const action = job?.action && !job.name.startsWith(job.action) ? job.action : '';
  return (
    <tr
      ref={line}
      className={toneOf(session.status.description, name)}
      data-open={isOpen}
      onClick={() => session.toggle(name)}
    >
      <th scope="row">
        <Button aria-pressed={isOpen} title={`${isOpen ? 'Close' : 'Open'} ${name}`}>
          {name}
        </Button>
      </th>
      <td className="state" title={wordsOf(row)} data-status={trouble?.look}>
        {phase ? (
          <span className="pill" data-status={PHASES[phase][1]}>
            {PHASES[phase][0]}
          </span>
        ) : (
          state
        )}
      </td>
      {hasJobs && (
        <td className="job" title={job && `${job.name} ${action}`}>
          {job?.name} <small>{action}</small>
        </td>
      )}
      <td className="health" data-status={trouble?.look ?? ''} title={troubles.map(({ text }) => text).join('\n')}>
        {troubles.length > 1 && <b>{troubles.length}: </b>}
        {trouble?.text ?? (phase || !status ? '' : 'OK')}
      </td>
      {hasBatteries && (
        <td className="charge">
          {battery !== undefined && <Battery level={battery?.level ?? null} isCharging={battery?.charging} />}
        </td>
      )}
    </tr>
  );
}
