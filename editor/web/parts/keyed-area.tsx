import type { ComponentProps, KeyboardEvent, ReactNode } from 'react';

/** What each key does, as in `a` or `Alt+ArrowUp`. */
export type Keys = Readonly<Record<string, (() => unknown) | undefined>>;

interface Props extends ComponentProps<'div'> {
  readonly label: string;
  readonly keys: Keys;
  /** What a screen reader says of the picked part. */
  readonly told: string;
}

/** The frame of a picture, which takes the keys for its picked part. */
export function KeyedArea({ label, keys, told, children, ...rest }: Props): ReactNode {
  const type = (event: KeyboardEvent<HTMLElement>): void => {
    const { key, altKey, ctrlKey, metaKey, target, currentTarget } = event;
    const action = keys[`${altKey ? 'Alt+' : ''}${key.length === 1 ? key.toLowerCase() : key}`];
    if (!action || ctrlKey || metaKey || target instanceof HTMLButtonElement) return;
    event.preventDefault();
    // A card that has the focus may be gone after the edit.
    currentTarget.focus();
    action();
  };
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: an application takes keys, so it needs the focus.
    <div className="stage" role="application" aria-label={label} tabIndex={0} onKeyDown={type} {...rest}>
      {children}
      <p className="told" aria-live="polite">
        {told}
      </p>
    </div>
  );
}

export const focusPicture = (): void => document.querySelector<HTMLElement>('.stage')?.focus();

/** Takes the focus to the form of whatever is picked. */
export const focusForm = (): void =>
  document.querySelector<HTMLElement>('.filling :is(input, textarea, select)')?.focus();
