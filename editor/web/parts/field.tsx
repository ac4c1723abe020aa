import { type KeyboardEvent, type ReactNode, useId, useState } from 'react';
import type { Field as Declared } from '../../../language/reference/fields.ts';

interface Props extends Partial<Declared> {
  readonly name: string;
  readonly value: string;
  readonly words?: readonly string[];
  /** Called on Enter, and on leaving the field. */
  readonly onCommit: (value: string) => void;
}

/** The field that holds something which is not yet in the text. */
export const halfTypedField = (): HTMLElement | null => document.querySelector('[data-typing=true]');

/** Leaving a field puts what was typed there into the text. */
export function commitField(): void {
  const field = halfTypedField();
  field?.blur();
  field?.focus();
}

/** One line of a form, or several for a value that has them. */
export function Field({
  name,
  type,
  required,
  default: usual,
  description,
  value,
  words = [],
  onCommit,
}: Props): ReactNode {
  const id = useId();
  const [draft, setDraft] = useState<string>();
  const commit = (): void => {
    setDraft(undefined);
    if (draft !== undefined && draft !== value) onCommit(draft);
  };
  const hasLines = value.includes('\n');
  const Input = hasLines ? 'textarea' : 'input';
  const press = (event: KeyboardEvent): void => {
    if (event.key === 'Enter' && !hasLines) commit();
    if (event.key !== 'Escape' || draft === undefined) return;
    // Only a second Escape leaves the form.
    event.stopPropagation();
    setDraft(undefined);
  };
  return (
    <div className="field">
      <label htmlFor={id}>{name}</label>
      <small>{[type?.replaceAll('`', ''), required && 'required'].filter(Boolean).join(', ')}</small>
      <Input
        {...{ id, required }}
        value={draft ?? value}
        placeholder={usual === undefined || typeof usual === 'string' ? usual : JSON.stringify(usual)}
        list={words.length > 0 ? `${id}-words` : undefined}
        aria-describedby={`${id}-help`}
        data-typing={draft !== undefined}
        autoComplete="off"
        spellCheck={false}
        onChange={({ target }) => setDraft(target.value)}
        onBlur={commit}
        onKeyDown={press}
      />
      <datalist id={`${id}-words`}>
        {words.map((word) => (
          <option key={word} value={word} />
        ))}
      </datalist>
      <small id={`${id}-help`}>{description?.replaceAll('`', '')}</small>
    </div>
  );
}

interface ChoiceProps<Value extends string> {
  readonly name: string;
  readonly value: Value;
  /** Each value with what is shown for it. */
  readonly options: readonly (readonly [Value, string])[];
  readonly onChoose: (value: Value) => void;
}

export function Choice<Value extends string>({ name, value, options, onChoose }: ChoiceProps<Value>): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{name}</label>
      <select {...{ id, value }} onChange={({ target }) => onChoose(target.value as Value)}>
        {options.map(([option, shown]) => (
          <option key={option} value={option}>
            {shown}
          </option>
        ))}
      </select>
    </div>
  );
}
