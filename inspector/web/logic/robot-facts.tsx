import type { ReactNode } from 'react';
import { channel } from '../../../core/contracts/channels.ts';
import type { RobotDescription } from '../../../core/contracts/description.ts';
import { MOST_QUEUE_ROWS, type QueueReport } from '../../../core/contracts/reports.ts';
import { isQueue, reportsAt } from '../../model/team.ts';
import { briefValue } from '../format.ts';
import { useSession } from '../session.ts';

const MOST_KEYS = 200;
/** Seconds for which a value that has just been written stands out. */
const FRESH = 1;

/** Who holds each actuator, and what they last asked of it. */
export function Actuators({ robot: { name: robot, devices } }: { robot: RobotDescription }): ReactNode {
  const session = useSession();
  const { known, t } = session;
  const isStale = session.staleSince(robot) !== undefined;
  const fitted = Object.entries(devices ?? {}).flatMap(([name, { command }]) => (command ? name : []));
  const leased = known.sparse.all('lease').flatMap(([first]) => (first.robot === robot ? first.actuator : []));
  const names = [...new Set([...fitted, ...leased])];
  if (names.length === 0) return null;
  return (
    <table className="facts-table" aria-label="Actuators">
      <caption>Actuators</caption>
      <tbody>
        {names.map((actuator) => {
          const holder = known.sparse.at<'lease'>(channel('lease', robot, actuator), t)?.holder;
          const command = known.dense.at<'command'>(channel('command', robot, actuator), t);
          const stop = known.sparse.at<'stop'>(channel('stop', robot, actuator), t);
          const isStopped = stop && (!command || stop.t > command.t || (stop.t === command.t && !holder));
          const asked = command ? briefValue(command.command).replace('{}', 'still') : '';
          const text = isStopped ? `stopped${stop.cause === 'release' ? '' : `: ${stop.cause}`}` : asked;
          return (
            <tr key={actuator}>
              <th scope="row">{actuator}</th>
              <td title={holder ?? undefined}>
                {!holder ? 'free' : isStale ? 'unknown' : <b className="holder">{holder.split('/').at(-1)}</b>}
              </td>
              <td className="value" title={text}>
                {isStale && holder ? '' : text}
              </td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}

export function Blackboard({ robot }: { robot: RobotDescription }): ReactNode {
  const { known, t, status } = useSession();
  const writes = known.sparse.allAt('write', t).filter((write) => write.robot === robot.name);
  if (writes.length === 0) return null;
  const isOneTree = writes.every(({ path }) => path === writes[0]?.path);
  const title = status.source === 'actors' ? 'Context' : 'Blackboard';
  return (
    <table className="facts-table" aria-label={title}>
      <caption>{title}</caption>
      <tbody>
        {writes.slice(0, MOST_KEYS).map(({ path, key, value, t: written }) => (
          <tr key={channel(path, key)} data-fresh={t - written < FRESH}>
            <th scope="row" title={path}>
              {isOneTree || !path ? key : `${path.split('/').at(-1)}: ${key}`}
            </th>
            <td className="value" title={briefValue(value)}>
              {briefValue(value)}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function QueueTable({ report, tools }: { report: QueueReport; tools?: ReactNode }): ReactNode {
  return (
    <table className="facts-table queue" aria-label={report.title}>
      <caption>
        {`${report.title} · ${report.waiting} waiting`}
        {tools}
      </caption>
      <tbody>
        {[...report.queue.slice(0, MOST_QUEUE_ROWS).entries()].map(([place, row]) => (
          <tr key={place} data-state={row.state}>
            <th scope="row" title={row.name}>
              {row.name}
            </th>
            <td className="state">{row.state}</td>
            <td className="value" title={row.detail}>
              {row.detail}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** A scheduler's tasks and jobs. */
export function Queues({ robot }: { robot: RobotDescription }): ReactNode {
  const { known, t } = useSession();
  const reports = reportsAt(known, t).filter((report) => report.robot === robot.name);
  return reports.map(({ name, value }) => isQueue(value) && <QueueTable key={name} report={value} />);
}
