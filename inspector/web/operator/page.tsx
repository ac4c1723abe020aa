import { type ReactNode, useState, useSyncExternalStore } from 'react';
import type { RobotView } from '../../model/operator-protocol.ts';
import { PHASES } from '../../model/standing.ts';
import logo from '../icon.svg';
import { Battery } from '../parts/battery.tsx';
import { Button } from '../parts/button.tsx';
import { useSettled } from '../parts/use-settled.ts';
import { DrivePanel } from './drive-panel.tsx';
import { JobsCard } from './jobs-card.tsx';
import type { Line } from './line.ts';
import { QuestionCard } from './question-card.tsx';

export function OperatorPage({ line }: { line: Line }): ReactNode {
  const { view, link, refusal } = useSyncExternalStore(line.subscribe, () => line.state);
  const [chosen, choose] = useState<string>();
  const { phase = 'starting', isOver, hindrances, alerts = [], robots = [], questions = [], queues = [] } = view ?? {};
  const robot = robots.find(({ name }) => name === chosen) ?? robots[0];
  const isLost = link !== 'up' && !isOver;
  const canStop = link !== 'down' && !hindrances?.stop;
  const [words, look] = isLost ? [view ? 'No connection' : 'Connecting', 'failure'] : PHASES[phase];
  const alert = isLost && view ? 'No connection. Stop may not arrive, and the mission goes on by itself.' : refusal;
  // When a question comes or goes, something else is under the finger.
  const isSettled = useSettled(questions.map(({ id }) => id).join());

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
        {alert && (
          <p role="alert" data-status="failure">
            {alert}
          </p>
        )}
        {!isLost &&
          alerts.map(({ look, text, command }) => (
            <p key={command ?? text} role="alert" data-status={look}>
              {text} {command && <code>{command}</code>}
            </p>
          ))}
        <div className="news">
          {view && robots.length === 0 && <p className="empty">No robot has been heard from.</p>}
          {isOver && (
            <section className="card ending" data-status={look}>
              <h2>{words}</h2>
              <p>{view?.reason ?? 'The mission is over.'}</p>
            </section>
          )}
          {questions.map((question) => (
            <QuestionCard
              key={question.id}
              question={question}
              line={line}
              isLost={isLost}
              canAnswer={isSettled && !isLost}
            />
          ))}
          {robots.length > 1 && (
            <nav aria-label="Robots">
              {robots.map(({ name, phase: own }) => (
                <Button key={name} aria-pressed={name === robot?.name} onClick={() => choose(name)}>
                  {name} {own && <small>{PHASES[own][0]}</small>}
                </Button>
              ))}
            </nav>
          )}
          {robot && !isOver && <RobotCard robot={robot} isLost={isLost} />}
        </div>
        {robot?.hasBase && !isOver && (
          <DrivePanel
            key={robot.name}
            robot={robot}
            line={line}
            hindrance={link === 'down' ? 'No connection.' : hindrances?.drive}
            isSettled={isSettled}
          />
        )}
        {queues.map((queue) => (
          <JobsCard
            key={queue.robot}
            queue={queue}
            line={line}
            isSettled={isSettled}
            isInTouch={!isLost && robots.some(({ name, isInTouch }) => name === queue.robot && isInTouch)}
          />
        ))}
      </main>
      <footer>
        <Button
          icon={phase === 'paused' ? 'play' : 'pause'}
          disabled={isLost || hindrances?.pause !== undefined}
          onClick={({ detail }) => detail > 1 || line.send({ type: phase === 'paused' ? 'resume' : 'pause' })}
        >
          {phase === 'paused' ? 'Resume' : 'Pause'}
        </Button>
        <Button
          icon="stop"
          className="stop"
          disabled={!canStop}
          // A second finger makes no click while the first is on the pad.
          onPointerDown={() => canStop && line.send({ type: 'emergency-stop' })}
          onClick={({ detail }) => detail === 0 && line.send({ type: 'emergency-stop' })}
        >
          Stop
        </Button>
      </footer>
    </div>
  );
}

function RobotCard({ robot, isLost }: { robot: RobotView; isLost: boolean }): ReactNode {
  const { name, doing, note, isDrivenByHand } = robot;
  const phase = isLost ? 'outage' : robot.phase;
  const [words, look] = phase ? PHASES[phase] : [isDrivenByHand ? 'driven by hand' : (doing ?? 'waiting'), 'running'];
  return (
    <section className="card robot" aria-label={name}>
      <h2>
        {name} <span data-status={look}>{words}</span>
      </h2>
      {robot.battery !== undefined && <Battery level={isLost ? null : robot.battery} />}
      <p>{note ?? 'Nothing to report.'}</p>
    </section>
  );
}
