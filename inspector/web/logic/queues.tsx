import type { ReactNode } from 'react';
import type { RobotDescription } from '../../../core/contracts/description.ts';
import { MOST_QUEUE_ROWS, type QueueReport } from '../../../core/contracts/queue-report.ts';
import { useSession } from '../session.ts';

/** Any skill may report something that it calls a queue. */
function isQueue(value: unknown): value is QueueReport {
  const { title, queue } = Object(value);
  const isRow = (row: unknown): boolean =>
    ['name', 'state', 'detail'].every((key) => typeof Object(row)[key] === 'string');
  return typeof title === 'string' && Array.isArray(queue) && queue.every(isRow);
}

/** A scheduler's tasks and jobs. */
export function Queues({ robot }: { robot: RobotDescription }): ReactNode {
  const { known, t } = useSession();
  const reports = known.dense.allAt('report', t).filter((report) => report.robot === robot.name);
  return reports.map(
    ({ name, value }) =>
      isQueue(value) && (
        <table key={name} className="facts-table queue" aria-label={value.title}>
          <caption>{`${value.title} · ${value.waiting} waiting`}</caption>
          <tbody>
            {[...value.queue.slice(0, MOST_QUEUE_ROWS).entries()].map(([place, row]) => (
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
      ),
  );
}
