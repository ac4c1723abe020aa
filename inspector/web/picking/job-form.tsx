import { type ReactNode, useState } from 'react';
import type { Point } from '../../../algorithms/geometry/pose.ts';
import type { JobTypesReport } from '../../../core/contracts/jobs.ts';
import type { Shape } from '../../../core/values/shape.ts';
import type { Site } from '../../model/site.ts';
import { Button } from '../parts/button.tsx';
import { useSettled } from '../parts/use-settled.ts';
import { PlacePicker } from './place-picker.tsx';

interface Props {
  readonly takes: JobTypesReport;
  readonly site: Site | undefined;
  readonly canSubmit: boolean;
  readonly onSubmit: (job: Record<string, unknown>) => void;
}

/** A box for each key of a job's data, or else one, with no name, for all of it. */
const boxesOf = (shape: Shape | undefined): [string, Shape][] =>
  shape === undefined ? [] : typeof shape === 'string' || Array.isArray(shape) ? [['', shape]] : Object.entries(shape);

const isWord = (shape: Shape, word: string): boolean => shape === word || shape === `${word}?`;
const hasPoint = (shape: Shape | undefined): boolean => Boolean(Object(shape).x && Object(shape).y);

/** What cannot be read is sent as text, for the queue to refuse with its reason. */
function typedAs(shape: Shape, text = ''): unknown {
  if (text.trim() === '') return undefined;
  try {
    return isWord(shape, 'text') ? text : JSON.parse(text);
  } catch {
    return text;
  }
}

/** A job's type, goal and data. The goal, and any field that can hold a place, can be picked on the map. */
export function JobForm({ takes: { types, places }, site, canSubmit, onSubmit }: Props): ReactNode {
  const [type = '', setType] = useState(Object.keys(types)[0]);
  const [chosen, setGoal] = useState<string | Point>('');
  const [texts, setTexts] = useState<Record<string, string>>({});
  const [presses, setPresses] = useState(0);
  const isSettled = useSettled(presses);
  const { data: shape, needsGoal } = types[type] ?? {};
  const goal = chosen || (needsGoal && places[0]) || '';
  const pointText = typeof goal === 'string' ? undefined : `x ${goal.x}, y ${goal.y}`;
  const boxes = boxesOf(shape);
  const fill = (change: Record<string, string>): void => setTexts({ ...texts, ...change });

  const pickerFor = (key: string, inner: Shape): ReactNode => {
    const isPair = key === 'y' && hasPoint(shape);
    const only = isWord(inner, 'text') ? 'name' : isPair || hasPoint(inner) ? 'point' : undefined;
    const onPick = (picked: string | Point): void => {
      if (typeof picked === 'string') fill({ [key]: picked });
      else fill(isPair ? { x: String(picked.x), y: String(picked.y) } : { [key]: JSON.stringify(picked) });
    };
    const what = isPair ? 'x and y' : key || 'data';
    return (only || isWord(inner, 'any')) && <PlacePicker {...{ site, what, only, onPick }} />;
  };
  return (
    <form
      className="job-form"
      onSubmit={(event) => {
        event.preventDefault();
        const values = boxes.map(([key, inner]) => [key, typedAs(inner, texts[key])] as const);
        const data = boxes[0]?.[0] === '' ? values[0]?.[1] : shape && Object.fromEntries(values);
        setPresses(presses + 1);
        onSubmit({ type, goal: goal || undefined, data });
      }}
    >
      <select
        aria-label="Type"
        value={type}
        onChange={({ target }) => {
          setType(target.value);
          setTexts({});
        }}
      >
        {Object.keys(types).map((name) => (
          <option key={name}>{name}</option>
        ))}
      </select>
      <div className="field">
        <select aria-label="Goal" value={pointText ?? String(goal)} onChange={({ target }) => setGoal(target.value)}>
          {!needsGoal && <option value="">anywhere</option>}
          {[...places, ...(pointText ? [pointText] : [])].map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
        <PlacePicker site={site} what="the goal" onPick={setGoal} />
      </div>
      {boxes.map(([key, inner]) => (
        <div key={key} className="field">
          <input
            aria-label={key || 'data'}
            placeholder={key || 'data'}
            value={texts[key] ?? ''}
            onChange={({ target }) => fill({ [key]: target.value })}
          />
          {pickerFor(key, inner)}
        </div>
      ))}
      <Button type="submit" disabled={!canSubmit || !isSettled}>
        Add job
      </Button>
    </form>
  );
}
