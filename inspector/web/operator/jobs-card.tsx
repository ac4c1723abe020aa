import { type ReactNode, useState } from 'react';
import { isOpen } from '../../../core/contracts/jobs.ts';
import { OPERATOR } from '../../../core/contracts/link.ts';
import type { FromOperator, QueueView } from '../../model/operator-protocol.ts';
import { Button } from '../parts/button.tsx';
import { useSettled } from '../parts/use-settled.ts';
import { JobForm } from '../picking/job-form.tsx';
import type { Line } from './line.ts';

interface Props {
  readonly queue: QueueView;
  readonly line: Line;
  /** Whether the robot that keeps the queue can be reached. */
  readonly isInTouch: boolean;
  readonly isSettled: boolean;
}

/** A robot's or a team's jobs, and a form for one more. */
export function JobsCard({ queue, line, isInTouch, isSettled }: Props): ReactNode {
  const { robot, rows, refusal } = queue;
  const [presses, setPresses] = useState(0);
  const canCommand = useSettled(presses) && isSettled && isInTouch;
  const send = (request: FromOperator): void => {
    setPresses(presses + 1);
    line.send(request);
  };
  return (
    <section className="card jobs" aria-label="Jobs">
      <h2>Jobs {!isInTouch && <small>as last seen</small>}</h2>
      <JobForm
        takes={queue}
        site={line.state.site}
        canSubmit={canCommand}
        onSubmit={(job) => send({ type: 'submit-job', robot, job })}
      />
      {refusal && (
        <p role="alert" data-status="failure">
          {refusal}
        </p>
      )}
      <ul>
        {rows.map((row) => (
          <li key={`${row.peer} ${row.name}`}>
            <p>
              <b>{row.name}</b> {row.state} {row.detail && `· ${row.detail}`}
            </p>
            {isOpen(row) && row.peer === OPERATOR && (
              <Button disabled={!canCommand} onClick={() => send({ type: 'cancel-job', robot, id: row.name })}>
                Cancel
              </Button>
            )}
          </li>
        ))}
      </ul>
    </section>
  );
}
