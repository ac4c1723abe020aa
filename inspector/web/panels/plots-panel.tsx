import { type ReactNode, useRef, useState } from 'react';
import { orNothing } from '../../../core/values/plain-data.ts';
import { type Series, seriesOf } from '../../model/series.ts';
import { ago, briefValue, toneOf } from '../format.ts';
import { Button } from '../parts/button.tsx';
import { Panel } from '../parts/panel.tsx';
import { useSession } from '../session.ts';
import { Plot } from './plot.tsx';

/** Seconds on show, up to the timeline's time. */
const WINDOW = 30;
const SORTS = { command: 'command', report: 'report', sample: 'sensor', write: 'blackboard' };

/** Until the viewer chooses: how each base is driven, those that go anywhere first. */
function usual(all: readonly Series[], drivers: ReadonlySet<string>): Series[] {
  const rank = ({ robot, type, label }: Series): number =>
    type !== 'command' ? 2 : drivers.has(robot) ? 0 : label.endsWith('turn') ? 1 : 3;
  return all.toSorted((a, b) => rank(a) - rank(b));
}

/** The browser keeps the viewer's choice for each mission. */
function useChosen(mission: string): [string[] | undefined, (ids: string[]) => void] {
  const key = `plots of ${mission}`;
  const [chosen, setChosen] = useState(() => orNothing(() => localStorage.getItem(key)?.split('\n')));
  const choose = (ids: string[]): void => {
    setChosen(ids);
    orNothing(() => localStorage.setItem(key, ids.join('\n')));
  };
  return [chosen, choose];
}

/** `room` is how many it shows at first. */
export function PlotsPanel({ room }: { room: number }): ReactNode {
  const session = useSession();
  const { known, t, status, followed } = session;
  const [chosen, setChosen] = useChosen(status.description.name);
  const stack = useRef<HTMLDivElement>(null);
  const all = seriesOf(status.description, known.sparse, known.dense);
  const offered = all.filter(({ robot }) => followed.includes(robot));
  if (offered.length === 0) return null;
  const drivers = known.dense.all('command').filter((events) => events.some(({ command }) => Object(command).forward));
  const ids =
    chosen ??
    usual(offered, new Set(drivers.map(([{ robot }]) => robot)))
      .slice(0, room)
      .map(({ id }) => id);
  const shown = ids.flatMap((id) => all.find((series) => series.id === id) ?? []);
  const from = Math.max(0, t - WINDOW);

  const picker = (
    <select
      aria-label="Add a plot"
      className="quiet"
      value=""
      onChange={({ target }) => {
        setChosen([target.value, ...ids]);
        stack.current?.scrollTo(0, 0);
      }}
    >
      <option value="">Add a plot</option>
      {offered.map(({ id, robot, label, type }) => (
        <option key={id} value={id} disabled={ids.includes(id)}>{`${robot} ${label} (${SORTS[type]})`}</option>
      ))}
    </select>
  );
  return (
    <Panel name="Plots" className="plots" tools={picker}>
      <div className="stack" ref={stack}>
        {shown.map((series) => {
          const { id, robot, label, unit, holds } = series;
          const points = series.points(from, t);
          const value = points.at(-1)?.value;
          const since = series.silentSince(t) ?? session.staleSince(robot);
          return (
            <figure key={id} className={toneOf(status.description, robot)} aria-label={`${robot} ${label}`}>
              <figcaption>
                <span>
                  <span className="owner">{robot}</span> {label}
                </span>
                <data value={value ?? undefined} data-stale={since !== undefined}>
                  {typeof value === 'number' ? briefValue(value) : '–'} <small>{unit}</small>
                  {since !== undefined && <em className="age">{since < t - 1 ? ago(t - since) : 'as last seen'}</em>}
                </data>
                <Button
                  icon="close"
                  className="quiet"
                  title="Remove"
                  onClick={() => setChosen(ids.filter((other) => other !== id))}
                />
              </figcaption>
              <Plot
                {...{ points, holds, from }}
                t={since ?? t}
                to={from + WINDOW}
                hasTimeAxis={series === shown.at(-1)}
              />
            </figure>
          );
        })}
      </div>
    </Panel>
  );
}
