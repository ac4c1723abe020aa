import { type ReactNode, useState, useSyncExternalStore } from 'react';
import type { DeskView, RobotView } from '../../model/operator-protocol.ts';
import logo from '../icon.svg';
import { Button } from '../parts/button.tsx';
import { DrivePanel } from './drive-panel.tsx';
import { JobsCard } from './jobs-card.tsx';
import type { Line } from './line.ts';
import { QuestionCard } from './question-card.tsx';

const PHASES: Readonly<Record<DeskView['phase'], readonly [string, string]>> = {
  starting: ['Starting', 'running'],
  running: ['Running', 'running'],
  paused: ['Paused', 'paused'],
  success: ['Succeeded', 'success'],
  failure: ['Failed', 'failure'],
  timeout: ['Timed out', 'failure'],
  stopped: ['Stopped', 'halted'],
  'cut off': ['Cut off', 'halted'],
};
const LOW_BATTERY = 0.2;

export function OperatorPage({ line }: { line: Line }): ReactNode {
  const { view, link, refusal } = useSyncExternalStore(line.subscribe, () => line.state);
  const [chosen, choose] = useState<string>();
  const { phase = 'starting', robots = [], questions = [], queues = [] } = view ?? {};
  const robot = robots.find(({ name }) => name === chosen) ?? robots[0];
  const isOver = !['starting', 'running', 'paused'].includes(phase);
  const isLost = link !== 'up' && !isOver;
  const canCommand = link !== 'down' && !isOver;
  const [words, look] = isLost ? [view ? 'No connection' : 'Connecting', 'failure'] : PHASES[phase];
  const alert = isLost && view ? 'No connection. Stop may not arrive, and the mission goes on by itself.' : refusal;

  return (
    <div className="desk">
      <header>
        <img src={logo} alt="Marsupial" width={30} height={30} />
        <h1>{view?.mission}</h1>
        <span className="pill" data-status={look} role="status">
          {words}
        </span>
      </header>
      <main>
        {alert && <p role="alert">{alert}</p>}
        <div className="news">
          {isOver && (
            <section className="card ending" data-status={look}>
              <h2>{words}</h2>
              <p>{view?.reason ?? 'The mission is over.'}</p>
            </section>
          )}
          {questions.map((question) => (
            <QuestionCard key={question.id} question={question} line={line} canAnswer={canCommand} />
          ))}
          {robots.length > 1 && (
            <nav aria-label="Robots">
              {robots.map(({ name }) => (
                <Button key={name} aria-pressed={name === robot?.name} onClick={() => choose(name)}>
                  {name}
                </Button>
              ))}
            </nav>
          )}
          {robot && !isOver && <RobotCard robot={robot} />}
        </div>
        {robot?.hasBase && !isOver && (
          <DrivePanel
            key={robot.name}
            robot={robot}
            line={line}
            hindrance={link === 'down' ? 'No connection.' : view?.hindrance}
          />
        )}
        {queues.map((queue) => (
          <JobsCard key={queue.robot} queue={queue} line={line} canCommand={canCommand} />
        ))}
      </main>
      <footer>
        <Button
          icon={phase === 'paused' ? 'play' : 'pause'}
          disabled={!canCommand}
          onClick={() => line.send({ type: phase === 'paused' ? 'resume' : 'pause' })}
        >
          {phase === 'paused' ? 'Resume' : 'Pause'}
        </Button>
        <Button
          icon="stop"
          className="stop"
          disabled={!canCommand}
          // A second finger makes no click while the first is on the pad.
          onPointerDown={() => canCommand && line.send({ type: 'emergency-stop' })}
          onClick={({ detail }) => detail === 0 && line.send({ type: 'emergency-stop' })}
        >
          Stop
        </Button>
      </footer>
    </div>
  );
}

function RobotCard({ robot: { name, doing, note, battery, isDrivenByHand } }: { robot: RobotView }): ReactNode {
  return (
    <section className="card robot" aria-label={name}>
      <h2>
        {name} <span>{isDrivenByHand ? 'driven by hand' : (doing ?? 'waiting')}</span>
      </h2>
      {battery !== undefined && (
        <span className="battery" title="Battery" data-status={battery < LOW_BATTERY ? 'failure' : 'success'}>
          <i style={{ '--level': battery } as object} />
          {Math.round(battery * 100)}%
        </span>
      )}
      <p>{note ?? 'Nothing to report.'}</p>
    </section>
  );
}
