import { type ReactNode, useState } from 'react';
import { LONGEST_ANSWER } from '../../../core/contracts/reports.ts';
import type { OpenQuestion } from '../../model/operator-protocol.ts';
import { Button } from '../parts/button.tsx';
import { PlacePicker } from '../picking/place-picker.tsx';
import type { Line } from './line.ts';

interface Props {
  readonly question: OpenQuestion;
  readonly line: Line;
  readonly canAnswer: boolean;
  /** Without a connection, the question may be over. */
  readonly isLost: boolean;
}

const minutes = (seconds: number): string => `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;

export function QuestionCard({ question, line, canAnswer, isLost }: Props): ReactNode {
  const { id, robot, text, answers, within, otherwise, secondsLeft } = question;
  const [typed, setTyped] = useState('');
  const excess = typed.length - LONGEST_ANSWER;
  const send = (answer: string): void => line.send({ type: 'answer', id, answer });
  return (
    <section className="card question" aria-label="Question" aria-live="polite">
      <small>{robot} asks</small>
      <h2>{text}</h2>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          send(typed);
        }}
      >
        {answers.map((answer) => (
          <Button key={answer} disabled={!canAnswer} onClick={() => send(answer)}>
            {answer}
          </Button>
        ))}
        {answers.length === 0 && (
          <>
            <input aria-label="Answer" value={typed} onChange={({ target }) => setTyped(target.value)} />
            <PlacePicker
              site={line.state.site}
              what="the answer"
              only="name"
              onPick={(name) => setTyped(String(name))}
            />
            <Button type="submit" disabled={!canAnswer || typed.trim() === '' || excess > 0}>
              Send
            </Button>
          </>
        )}
      </form>
      {excess > 0 && (
        <p role="alert" data-status="failure">
          An answer may have {LONGEST_ANSWER} characters. Shorten this one by {excess}.
        </p>
      )}
      {isLost ? (
        <p>It may no longer be open.</p>
      ) : (
        <>
          <p aria-live="off">
            {otherwise === undefined ? 'The step fails' : `It takes “${otherwise}”`} in{' '}
            <time>{minutes(secondsLeft)}</time>
          </p>
          <i style={{ scale: `${Math.min(1, secondsLeft / within)} 1` }} />
        </>
      )}
    </section>
  );
}
