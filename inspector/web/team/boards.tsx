import { type ReactNode, useId, useState } from 'react';
import { channel } from '../../../core/contracts/channels.ts';
import {
  JOB_LIST,
  JOB_REQUESTS,
  JOB_STATUS,
  JOB_TYPES,
  type JobStatus,
  type JobTypesReport,
} from '../../../core/contracts/jobs.ts';
import { isQueue, reportsAt, sharingIn } from '../../model/team.ts';
import { toneOf } from '../format.ts';
import { QueueTable } from '../logic/robot-facts.tsx';
import { Button } from '../parts/button.tsx';
import { JobForm } from '../picking/job-form.tsx';
import { useSession } from '../session.ts';

/** The shared things, and each queue of jobs. */
export function Boards(): ReactNode {
  const session = useSession();
  const reports = reportsAt(session.known, session.t);
  const sharing = sharingIn(reports);
  const isStale = (robot: string): boolean => session.staleSince(robot) !== undefined;
  return (
    <div className="boards">
      {sharing && (
        <div data-stale={isStale(sharing.coordinator)}>
          <table className="facts-table shared" aria-label="Shared things">
            <caption>Shared things</caption>
            <tbody>
              {Object.entries(sharing.things).map(([thing, { capacity, holders, waiting }]) => (
                <tr key={thing}>
                  <th scope="row" title={thing}>
                    {thing} {capacity > 1 && <small>{`${holders.length} of ${capacity}`}</small>}
                  </th>
                  <td>
                    {holders.length === 0 ? 'free' : <Names robots={holders} lost={sharing.lost} />}
                    {waiting.length > 0 && (
                      <>
                        {' then '}
                        <Names robots={waiting} lost={sharing.lost} />
                      </>
                    )}
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
      {reports.map(({ robot, name }) => {
        // A queue tells what it takes before it has any job.
        if (name !== JOB_TYPES) return null;
        const list = reports.find((report) => report.robot === robot && report.name === JOB_LIST)?.value;
        const jobs = isQueue(list) ? list : { queue: [], waiting: 0 };
        return (
          <div key={robot} data-stale={isStale(robot)}>
            <QueueTable report={{ ...jobs, title: `Jobs of ${robot}` }} tools={<AddJob robot={robot} />} />
          </div>
        );
      })}
    </div>
  );
}

function Names({ robots, lost }: { robots: readonly string[]; lost: readonly string[] }): ReactNode {
  const session = useSession();
  return robots.map((name) => (
    <Button key={name} className={toneOf(session.status.description, name)} onClick={() => session.open(name)}>
      {name} {lost.includes(name) && <em>(lost)</em>}
    </Button>
  ));
}

/** Submits jobs to a robot's queue, as the operator, and tells what it says of the last. */
export function AddJob({ robot }: { robot: string }): ReactNode {
  const session = useSession();
  const { status, known } = session;
  const popover = useId();
  const [id, setId] = useState<string>();
  const takes: Partial<JobTypesReport> = Object(
    known.dense.of<'report'>(channel('report', robot, JOB_TYPES)).at(-1)?.value,
  );
  if (status.source !== 'run' || !takes.types || !takes.places) return null;
  const hindrance = session.hindrance('send', robot);
  const submit = (job: object): void => {
    const data = { id: Math.random().toString(16).slice(2, 10), ...job };
    setId(data.id);
    session.command({ type: 'send', robot, event: JOB_REQUESTS.submit, data });
  };
  const messages = id ? known.sparse.of<'message'>('message') : [];
  const answer = messages.findLast(({ message }) => message.event === JOB_STATUS && Object(message.data).id === id);
  const { state, reason }: Partial<JobStatus> = Object(answer?.message.data);
  return (
    <>
      <Button icon="plus" className="quiet add-job" popoverTarget={popover} disabled={!!hindrance} title={hindrance}>
        New job
      </Button>
      <div id={popover} popover="auto" className="new-job">
        <JobForm
          takes={{ types: takes.types, places: takes.places }}
          site={status.description}
          canSubmit={!hindrance}
          onSubmit={submit}
        />
        {id && (
          <p data-status={reason ? 'failure' : 'success'}>
            Job {id}: {state ?? 'sent'}. {reason}
          </p>
        )}
      </div>
    </>
  );
}
