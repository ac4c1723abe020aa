import { type ReactNode, useState } from 'react';
import { isOpen } from '../../../core/contracts/jobs.ts';
import { OPERATOR } from '../../../core/contracts/link.ts';
import type { Shape } from '../../../core/values/shape.ts';
import type { FromOperator, QueueView } from '../../model/operator-protocol.ts';
import { Button } from '../parts/button.tsx';
import { useSettled } from '../parts/use-settled.ts';
import type { Line } from './line.ts';

interface Props {
  readonly queue: QueueView;
  readonly line: Line;
  /** Whether the robot that keeps the queue can be reached. */
  readonly isInTouch: boolean;
  readonly isSettled: boolean;
}

/** A box for each key of a job's data, or else one, with no name, for all of it. */
const boxesOf = (shape: Shape | undefined): [string, Shape][] =>
  shape === undefined ? [] : typeof shape === 'string' || Array.isArray(shape) ? [['', shape]] : Object.entries(shape);

/** What cannot be read is sent as text, for the queue to refuse with its reason. */
function typedAs(shape: Shape, text: string): unknown {
  if (text.trim() === '') return undefined;
  try {
    return String(shape).startsWith('text') && !Array.isArray(shape) ? text : JSON.parse(text);
  } catch {
    return text;
  }
}

/** A robot's or a team's jobs, and a form for one more. */
export function JobsCard({ queue, line, isInTouch, isSettled }: Props): ReactNode {
  const { robot, types, places, rows, refusal } = queue;
  const [presses, setPresses] = useState(0);
  const canCommand = useSettled(presses) && isSettled && isInTouch;
  const send = (request: FromOperator): void => {
    setPresses(presses + 1);
    line.send(request);
  };
  const [type = '', setType] = useState(Object.keys(types)[0]);
  const { data: shape, needsGoal } = types[type] ?? {};
  const boxes = boxesOf(shape);
  const submit = (form: FormData): void => {
    const values = boxes.map(([key, inner]) => [key, typedAs(inner, String(form.get(`data.${key}`)))] as const);
    const data = boxes[0]?.[0] === '' ? values[0]?.[1] : shape && Object.fromEntries(values);
    send({ type: 'submit-job', robot, job: { type, goal: form.get('goal') || undefined, data } });
  };
  return (
    <section className="card jobs" aria-label="Jobs">
      <h2>Jobs {!isInTouch && <small>as last seen</small>}</h2>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          submit(new FormData(event.currentTarget));
        }}
      >
        <select aria-label="Type" value={type} onChange={({ target }) => setType(target.value)}>
          {Object.keys(types).map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
        <select aria-label="Goal" name="goal">
          {!needsGoal && <option value="">anywhere</option>}
          {places.map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
        {boxes.map(([key]) => (
          <input key={`${type} ${key}`} name={`data.${key}`} aria-label={key || 'data'} placeholder={key || 'data'} />
        ))}
        <Button type="submit" disabled={!canCommand}>
          Add job
        </Button>
      </form>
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
