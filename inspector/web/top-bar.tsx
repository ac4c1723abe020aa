import type { ReactNode } from 'react';
import { OPERATOR_PAGE } from '../model/operator-protocol.ts';
import logo from './icon.svg';
import { Button } from './parts/button.tsx';
import { SendForm } from './send-form.tsx';
import { type OpenSession, useSession } from './session.ts';

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 5, 10, 'max'] as const;
const ENDINGS = {
  success: ['Succeeded', 'success'],
  failure: ['Failed', 'failure'],
  timeout: ['Timed out', 'failure'],
  stopped: ['Stopped', 'halted'],
  'cut off': ['Cut off', 'halted'],
} as const;

function phaseOf({ status: { ending, control, source, outage }, isConnected }: OpenSession): readonly [string, string] {
  if (ending) return ENDINGS[ending.status];
  if (!isConnected) return ['Reconnecting', 'failure'];
  if (outage) return ['No contact', 'failure'];
  if (!control) return [source === 'run' ? 'Starting' : 'Listening', 'running'];
  return control.isPaused ? ['Paused', 'paused'] : ['Running', 'running'];
}

export function TopBar(): ReactNode {
  const session = useSession();
  const { description, source, isForeign } = session.status;
  const [phase, look] = phaseOf(session);
  return (
    <header className="top">
      <img src={logo} alt="Marsupial" width={26} height={26} />
      <h1>{description.name}</h1>
      <span className="pill" data-status={look} role="status">
        {phase}
      </span>
      {!isForeign && (
        <span className="facts">
          {source === 'recording' && 'recording · '}seed {description.seed}
        </span>
      )}
      <span className="spacer" />
      {source === 'run' && (
        <a className="facts" href={`${OPERATOR_PAGE}${location.search}`} target="_blank" rel="noopener">
          Operator's page
        </a>
      )}
      {(source === 'run' || source === 'groot') && <Controls />}
    </header>
  );
}

function Controls(): ReactNode {
  const session = useSession();
  const { isPaused = false, speed = 1 } = session.status.control ?? {};
  // BehaviorTree.CPP's protocol can only hold a tree up.
  const isOurs = session.status.source === 'run';
  const setSpeed = (text: string): void =>
    session.command({ type: 'speed', speed: text === 'max' ? text : Number(text) });
  return (
    <fieldset className="controls" disabled={!session.canCommand}>
      <div className="joined">
        <Button
          icon={isPaused ? 'play' : 'pause'}
          onClick={() => session.command({ type: isPaused ? 'resume' : 'pause' })}
        >
          {isPaused ? 'Resume' : 'Pause'}
        </Button>
        <Button
          icon="next"
          title="Run until a state or a node changes"
          onClick={() => session.command({ type: 'step' })}
        >
          Step
        </Button>
        {isOurs && (
          <select aria-label="Speed" value={speed} onChange={({ target }) => setSpeed(target.value)}>
            {[...new Set([...SPEEDS, speed])].map((choice) => (
              <option key={choice} value={choice}>
                {choice === 'max' ? 'max' : `${choice}×`}
              </option>
            ))}
          </select>
        )}
      </div>
      {isOurs && (
        <>
          <SendForm />
          <Button
            icon="flag"
            title="Halt the mission, and let its clean-ups finish"
            onClick={() => session.command({ type: 'stop' })}
          >
            End
          </Button>
          <Button
            icon="stop"
            className="stop"
            title="Stop every actuator now"
            onClick={() => session.command({ type: 'emergency-stop' })}
          >
            Stop
          </Button>
        </>
      )}
    </fieldset>
  );
}
