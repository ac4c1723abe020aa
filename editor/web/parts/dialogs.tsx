import { createContext, type ReactNode, useContext, useEffect, useId, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { Button } from '../../../inspector/web/parts/button.tsx';

/** Shows a dialog, and resolves to its answer, or to nothing if it is closed without one. */
type Ask = <Answer>(title: string, body: (answer: (value: Answer) => void) => ReactNode) => Promise<Answer | undefined>;

const AskContext = createContext<Ask | undefined>(undefined);

export function Dialogs({ children }: { children: ReactNode }): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const [open, setOpen] = useState<{ title: string; body: ReactNode }>();
  const ask: Ask = (title, body) =>
    new Promise((resolve) => {
      const element = dialog.current as HTMLDialogElement;
      const answer = (value?: Parameters<typeof resolve>[0]): void => {
        element.close();
        flushSync(() => setOpen(undefined));
        resolve(value);
      };
      element.oncancel = () => answer();
      flushSync(() => setOpen({ title, body: body(answer) }));
      element.showModal();
    });
  return (
    <AskContext value={ask}>
      {children}
      <dialog ref={dialog} aria-label={open?.title}>
        <h2>{open?.title}</h2>
        {open?.body}
        <Button
          className="quiet shut"
          icon="close"
          title="Close"
          onClick={() => dialog.current?.dispatchEvent(new Event('cancel'))}
        />
      </dialog>
    </AskContext>
  );
}

interface Item {
  readonly name: string;
  readonly group?: string;
  readonly summary?: string;
}

export function useDialogs() {
  const ask = useContext(AskContext) as Ask;
  return {
    ask,
    choose: <Chosen extends Item>(title: string, items: readonly Chosen[]) =>
      ask<Chosen>(title, (answer) => <Palette items={items} onChoose={answer} />),
    askName: (title: string) =>
      ask<string>(title, (answer) => (
        <form className="row" action={(form) => answer(String(form.get('name')).trim())}>
          <input name="name" aria-label="Name" required pattern=".*\S.*" autoComplete="off" />
          <Button type="submit">OK</Button>
        </form>
      )),
  };
}

const MOST_LISTED = 300;

/** The best matches come first: the name itself, then its start, a part of it, and the summary. */
function matching<Chosen extends Item>(items: readonly Chosen[], query: string): Chosen[] {
  const wanted = query.trim().toLowerCase();
  const rankOf = ({ name, group, summary }: Item): number => {
    const [own, all] = [name.toLowerCase(), `${name} ${group} ${summary}`.toLowerCase()];
    const hasWords = wanted.split(/\s+/).every((word) => all.includes(word));
    return [own === wanted, own.startsWith(wanted), own.includes(wanted), hasWords].indexOf(true);
  };
  return items
    .filter((item) => rankOf(item) >= 0)
    .sort((a, b) => rankOf(a) - rankOf(b))
    .slice(0, MOST_LISTED);
}

function Palette<Chosen extends Item>({
  items,
  onChoose,
}: {
  items: readonly Chosen[];
  onChoose(item: Chosen): void;
}): ReactNode {
  const id = useId();
  const [{ query, active }, setSearch] = useState({ query: '', active: 0 });
  const found = matching(items, query);
  useEffect(() => {
    document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: 'nearest' });
  }, [id, active]);
  return (
    <>
      <input
        role="combobox"
        aria-label="Search"
        aria-expanded
        aria-controls={id}
        aria-activedescendant={`${id}-${active}`}
        placeholder="Search"
        value={query}
        onChange={({ target }) => setSearch({ query: target.value, active: 0 })}
        onKeyDown={(event) => {
          const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0 }[event.key];
          if (step === undefined || !found[active]) return;
          event.preventDefault();
          if (step === 0) onChoose(found[active]);
          else setSearch({ query, active: (active + step + found.length) % found.length });
        }}
      />
      <div id={id} role="listbox" className="palette">
        {[...found.entries()].map(([index, item]) => (
          <button
            key={index}
            type="button"
            role="option"
            tabIndex={-1}
            id={`${id}-${index}`}
            aria-selected={index === active}
            onClick={() => onChoose(item)}
          >
            <b>{item.name}</b>
            <small>{item.group}</small>
            <span>{item.summary?.replaceAll('`', '')}</span>
          </button>
        ))}
        {found.length === 0 && <p className="empty">Nothing matches.</p>}
      </div>
    </>
  );
}
