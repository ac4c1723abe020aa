import type { ComponentProps, ReactNode } from 'react';
import type { OperatorCommand } from '../../core/kernel/operator-command.ts';
import { OPERATOR_PAGE } from '../model/operator-protocol.ts';
import { PHASES, phaseOf } from '../model/standing.ts';
import { clockTime } from './format.ts';
import logo from './icon.svg';
import { Button } from './parts/button.tsx';
import { SendForm } from './send-form.tsx';
import { useSession } from './session.ts';

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 5, 10, 'max'] as const;

export function TopBar(): ReactNode {
  const { status, isConnected, cursor } = useSession();
  const { description, source, isForeign, ending } = status;
  const [phase, look] = isConnected || ending ? PHASES[phaseOf(status)] : ['Reconnecting', 'failure'];
  return (
    <header className="top" data-rewound={cursor !== undefined}>
      <img src={logo} alt="Marsupial" width={26} height={26} />
      <h1>{description.name}</h1>
      <span className="pill" data-status={look} role="status">
        {phase}
      </span>
      {cursor !== undefined ? (
        <span className="pill" data-status="paused">
          Rewound to <time>{clockTime(cursor)}</time>
        </span>
      ) : (
        !isForeign &&
        description.robots.length > 0 && (
          <span className="facts">
            {source === 'recording' && 'recording · '}seed {description.seed}
          </span>
        )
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

/** While its command cannot work, it is disabled and says why. */
function Control({ command, title, ...rest }: ComponentProps<typeof Button> & { command: OperatorCommand }): ReactNode {
  const session = useSession();
  const hindrance = session.hindrance(command.type);
  // The second half of a double click would undo a pause.
  const isToggle = command.type === 'pause' || command.type === 'resume';
  return (
    <Button
      {...rest}
      disabled={hindrance !== undefined}
      title={hindrance ?? title}
      onClick={({ detail }) => (isToggle && detail > 1) || session.command(command)}
    />
  );
}

function Speed(): ReactNode {
  const session = useSession();
  const { speed = 1 } = session.status.control ?? {};
  const hindrance = session.hindrance('speed');
  const setSpeed = (text: string): void =>
    session.command({ type: 'speed', speed: text === 'max' ? text : Number(text) });
  return (
    <select
      aria-label="Speed"
      disabled={hindrance !== undefined}
      title={hindrance}
      value={speed}
      onChange={({ target }) => setSpeed(target.value)}
    >
      {[...new Set([...SPEEDS, speed])].map((choice) => (
        <option key={choice} value={choice}>
          {choice === 'max' ? 'max' : `${choice}×`}
        </option>
      ))}
    </select>
  );
}

function Controls(): ReactNode {
  const { control, source } = useSession().status;
  const isPaused = control?.isPaused;
  // BehaviorTree.CPP's protocol can only hold a tree up.
  const isOurs = source === 'run';
  return (
    <div className="controls">
      <div className="joined">
        <Control icon={isPaused ? 'play' : 'pause'} command={{ type: isPaused ? 'resume' : 'pause' }}>
          {isPaused ? 'Resume' : 'Pause'}
        </Control>
        <Control icon="next" title="Run until a state or a node changes" command={{ type: 'step' }}>
          Step
        </Control>
        {isOurs && <Speed />}
      </div>
      {isOurs && (
        <>
          <SendForm />
          <Control icon="flag" title="Halt the mission, and let its clean-ups finish" command={{ type: 'stop' }}>
            End
          </Control>
          <Control icon="stop" className="stop" title="Stop every actuator now" command={{ type: 'emergency-stop' }}>
            Stop
          </Control>
        </>
      )}
    </div>
  );
}
