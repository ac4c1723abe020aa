import { type ReactNode, useState } from 'react';
import type { NodeDescription } from '../../../core/contracts/description.ts';
import { captionOf, titleOf } from '../../diagram/captions.ts';
import { join, type Level } from '../../model/levels.ts';
import { valueOfPort } from '../../model/ports.ts';
import { briefValue, clockTime } from '../format.ts';
import { Button } from '../parts/button.tsx';
import { useSettled } from '../parts/use-settled.ts';
import { useSession } from '../session.ts';
import { breakpointOn, forcedResults, hasBreakpoint, isSameBreakpoint, lookOfStatus, nodeEvents } from './looks.ts';

interface Props {
  readonly robot: string;
  readonly level: Level;
  readonly item: string;
  /** The machines and trees that it runs, and that are not on show. */
  readonly below: readonly Level[];
  readonly onOpen: (level: Level) => void;
  readonly onClose: () => void;
}

/** A name, its text, and perhaps the value that the text stands for. */
type Fact = readonly [string, string, unknown?];

function factsOfNode(
  { type, name, ports, place }: NodeDescription,
  valueIn: (port: string, text: string) => unknown,
): Fact[] {
  const file: Fact[] = place ? [['file', `${place.file.split(/[\\/]/).at(-1)}:${place.line}`]] : [];
  return [
    ...(name ? [['type', type] as const] : []),
    ...Object.entries(ports).map(([port, text]): Fact => [port, text, valueIn(port, text)]),
    ...file,
  ];
}

/** The picked node or state: what it is, how it stands, and what an operator can do to it. */
export function Details({ robot, level, item, below, onOpen, onClose }: Props): ReactNode {
  const session = useSession();
  const node = level.tree?.nodes[Number(item) - 1];
  const event = node && nodeEvents(session, robot, level.path)(item);
  const summary = level.machine?.states.find(({ id }) => id === item)?.summary;
  const exits = level.machine?.transitions.filter(({ from }) => from === item) ?? [];
  const valueIn = (name: string, text: string): unknown => {
    const port = { robot, tree: level.path, path: join(level.path, node?.path ?? ''), name, text };
    return valueOfPort(port, session.status.description, session.known.sparse, session.t);
  };
  const facts = node
    ? factsOfNode(node, valueIn)
    : exits.map((exit): Fact => [captionOf(exit), exit.to ? `→ ${exit.to}` : '']);

  const isSet = hasBreakpoint(session, robot, level, item);
  const toggle = (): void => {
    const own = breakpointOn(robot, level, item);
    const others = session.status.control?.breakpoints.filter((other) => !isSameBreakpoint(other, own)) ?? [];
    session.command({ type: 'breakpoints', breakpoints: isSet ? others : [...others, own] });
  };
  const isLive = session.status.control !== undefined && !session.status.ending;
  const hindrance = session.hindrance('breakpoints');
  const status = lookOfStatus(session, robot, event?.status);

  return (
    <aside className="details" aria-label="Details">
      <header>
        <h3>{node ? titleOf(node) : item}</h3>
        {event && (
          <span className="pill" data-status={status}>
            {status === 'stale' && 'last seen '}
            {event.status} {event.status === 'running' ? 'since' : 'at'} {clockTime(event.t)}
          </span>
        )}
        <span className="spacer" />
        <Button icon="close" className="quiet" title="Close" onClick={onClose} />
      </header>
      {event?.reason && <p className="reason">{event.reason}</p>}
      {summary && <p>{summary}</p>}
      {session.status.source === 'groot' && node?.kind === 'leaf' && event?.status === 'running' && (
        <p>BehaviorTree.CPP does not halt an action whose result is forced, so its work may go on.</p>
      )}
      <dl>
        {facts.map(([name, text, value]) => (
          <div key={`${name} ${text}`}>
            <dt>{name}</dt>
            <dd title={value === undefined ? text : `${text} = ${briefValue(value)}`}>
              {text}
              {value !== undefined && <b> = {briefValue(value)}</b>}
            </dd>
          </div>
        ))}
      </dl>
      <div className="actions">
        {below.map((inner) => (
          <Button key={inner.path} onClick={() => onOpen(inner)}>
            Open {(inner.machine ?? inner.tree).name}
          </Button>
        ))}
        {isLive && (
          <Button
            icon="dot"
            aria-pressed={isSet}
            disabled={hindrance !== undefined}
            title={hindrance}
            onClick={({ detail }) => detail > 1 || toggle()}
          >
            Breakpoint
          </Button>
        )}
        {isLive && node?.kind === 'leaf' && <Forcing key={item} robot={robot} path={join(level.path, node.path)} />}
      </div>
    </aside>
  );
}

function Forcing({ robot, path }: { robot: string; path: string }): ReactNode {
  const session = useSession();
  const [presses, setPresses] = useState(0);
  const hindrance = session.hindrance('force', robot);
  const disabled = !useSettled(presses) || hindrance !== undefined;
  const waiting = forcedResults(session, robot)(path);
  const press = (result: 'success' | 'failure' | null) => (): void => {
    setPresses(presses + 1);
    session.command({ type: 'force', robot, path, result });
  };
  if (waiting)
    return (
      <Button {...{ disabled }} title={hindrance} onClick={press(null)}>
        Cancel forced {waiting}
      </Button>
    );
  return (['success', 'failure'] as const).map((result) => (
    <Button key={result} {...{ disabled }} title={hindrance} onClick={press(result)}>
      Force {result}
    </Button>
  ));
}
