import { type ReactNode, useRef, useState } from 'react';
import { Button } from './parts/button.tsx';
import { PlacePicker } from './picking/place-picker.tsx';
import { useSession } from './session.ts';

const OWN_CAUSES = ['done', 'failed', 'time up', 'always'];

/** Sends a robot an event from the operator. */
export function SendForm(): ReactNode {
  const session = useSession();
  const { robots, machines } = session.status.description;
  const form = useRef<HTMLFormElement>(null);
  const data = useRef<HTMLInputElement>(null);
  const [problem, setProblem] = useState('');
  const hindrance = session.hindrance('send');
  const events = new Set(machines.flatMap(({ transitions }) => transitions.map(({ cause }) => cause)));

  /** At the caret, and selected, so that another pick replaces it. */
  const insert = (picked: unknown): void => {
    const input = data.current;
    input?.setRangeText(JSON.stringify(picked), input.selectionStart ?? 0, input.selectionEnd ?? 0, 'select');
  };
  const send = (fields: FormData): void => {
    // A form leaves out an option that is disabled.
    if (!fields.has('robot')) return void setProblem('That robot is out of reach.');
    const [robot = '', event = '', text = ''] = ['robot', 'event', 'data'].map((name) => String(fields.get(name)));
    try {
      session.command({ type: 'send', robot, event: event.trim(), data: text.trim() ? JSON.parse(text) : undefined });
      setProblem('');
      form.current?.hidePopover();
    } catch {
      setProblem('The data is not JSON. Put text and keys in double quotes.');
    }
  };

  return (
    <>
      <Button icon="send" popoverTarget="send" disabled={hindrance !== undefined} title={hindrance}>
        Send event
      </Button>
      <form
        id="send"
        popover="auto"
        ref={form}
        onSubmit={(event) => {
          event.preventDefault();
          send(new FormData(event.currentTarget));
        }}
      >
        <label>
          Robot
          <select name="robot">
            {robots.map(({ name }) => (
              <option key={name} value={name} disabled={session.hindrance('send', name) !== undefined}>
                {name}
              </option>
            ))}
          </select>
        </label>
        <label>
          Event
          <input name="event" list="events" required autoComplete="off" />
        </label>
        <datalist id="events">
          {[...events].map((event) => !OWN_CAUSES.includes(event) && <option key={event} value={event} />)}
        </datalist>
        <label>
          Data
          <span className="field">
            <input name="data" ref={data} placeholder="JSON, if any" autoComplete="off" />
            <PlacePicker site={session.status.description} what="a place" onPick={insert} />
          </span>
        </label>
        {problem && <p role="alert">{problem}</p>}
        <Button type="submit" className="primary" disabled={hindrance !== undefined}>
          Send
        </Button>
      </form>
    </>
  );
}
