import { type ReactNode, useEffect, useSyncExternalStore } from 'react';
import { isPose, isScan } from '../../core/values/samples.ts';
import { firstLevels } from '../model/levels.ts';
import { clockTime } from './format.ts';
import { layOut } from './logic/layout.ts';
import { RobotPanel } from './logic/robot-panel.tsx';
import { CameraPanel, camerasOf } from './panels/camera-panel.tsx';
import { PlotsPanel } from './panels/plots-panel.tsx';
import { StoryPanel } from './panels/story-panel.tsx';
import { WorldPanel } from './panels/world-panel.tsx';
import { Button } from './parts/button.tsx';
import { Guard } from './parts/panel.tsx';
import { type OpenSession, type Session, SessionContext, useSession } from './session.ts';
import { Timeline } from './timeline.tsx';
import { TopBar } from './top-bar.tsx';

export function App({ session }: { session: Session }): ReactNode {
  useSyncExternalStore(session.subscribe, () => session.version);
  const name = session.status?.description.name;
  useEffect(() => {
    document.title = name ? `${name} · Marsupial` : 'Marsupial';
  }, [name]);
  if (!session.status) return <p className="empty">Connecting…</p>;
  return (
    <SessionContext value={session as OpenSession} key={session.status.session}>
      <TopBar />
      <Notices />
      <Guard>
        {session.isLoading ? <Loading /> : <Desk />}
        {!session.isLoading && <Timeline />}
      </Guard>
    </SessionContext>
  );
}

/** The first charts are laid out while the events come in. */
function Loading(): ReactNode {
  const { status, known } = useSession();
  const { description } = status;
  useEffect(() => {
    for (const robot of description.robots)
      for (const { machine } of firstLevels(description, robot)) if (machine) void layOut(machine);
  }, [description]);
  return <p className="empty">Loading… {clockTime(known.now, 0)}</p>;
}

/** Only the panels that a mission has a use for. */
function Desk(): ReactNode {
  const { status, known } = useSession();
  const { robots, world } = status.description;
  if (robots.length === 0) return status.source === 'groot' ? <main /> : <Waiting />;
  const cameras = camerasOf(status.description, known.dense);
  const hasMap =
    world !== undefined ||
    robots.some(({ model }) => model) ||
    known.dense.all('sample').some(([{ value }]) => isPose(value) || isScan(value));
  return (
    <main>
      <div className="robots" data-count={Math.min(robots.length, 3)}>
        {robots.map((robot) => (
          <RobotPanel key={robot.name} robot={robot} />
        ))}
      </div>
      <div className="side">
        <div className="column">
          {hasMap && <WorldPanel />}
          <StoryPanel />
          {cameras.length === 0 && <PlotsPanel room={2} />}
        </div>
        {cameras.length > 0 && (
          <div className="column">
            {cameras.map((camera) => (
              <CameraPanel key={`${camera.robot} ${camera.sensor}`} {...camera} />
            ))}
            <PlotsPanel room={3} />
          </div>
        )}
      </div>
    </main>
  );
}

function Waiting(): ReactNode {
  const url = location.href.replace('http', 'ws');
  return (
    <main className="waiting">
      <h2>Waiting for an XState app</h2>
      <p>Give its actor this inspector, and each of its machines appears here.</p>
      <pre>{`import { createWebSocketInspector } from '@statelyai/inspect';

const { inspect } = createWebSocketInspector({ url: '${url}' });
createActor(machine, { inspect }).start();`}</pre>
    </main>
  );
}

/** What the viewer must not miss: why the run ended or paused, a refused command, a lost connection. */
function Notices(): ReactNode {
  const session = useSession();
  const { ending, control, source, outage } = session.status;
  const cause = ending?.reason === undefined ? undefined : session.known.journal.causeOf(ending.reason);
  const hit = ending || outage ? undefined : control?.hit;
  return (
    <div className="notices">
      {!session.isConnected && (!ending || source === 'recording') && (
        <p role="alert" data-status="failure">
          <span>
            The connection is lost, and the page is trying again.
            {source === 'run' && ' The robots may still be moving, and Stop cannot reach them.'}
          </span>
        </p>
      )}
      {outage && (
        <p role="alert" data-status="failure">
          <span>{outage}</span>
        </p>
      )}
      {source === 'groot' && control?.isPaused && !outage && (
        <p role="alert" data-status="paused">
          <span>Only the tree is paused. Actions that are under way go on, so the robot may still be moving.</span>
        </p>
      )}
      {ending?.reason !== undefined && (
        <p role="alert" data-status={ending.status === 'stopped' ? 'halted' : 'failure'}>
          <span>{ending.reason}</span>
          {cause && <Button onClick={() => session.reveal(cause)}>Show where</Button>}
        </p>
      )}
      {hit && (
        <p role="alert" data-status="paused">
          <span>
            Paused at a breakpoint: {hit.robot} has entered {hit.state ?? hit.path}
          </span>
        </p>
      )}
      {session.refusal !== undefined && (
        <p role="alert" data-status="paused">
          <span>{session.refusal}</span>
          <Button onClick={() => session.dismiss()}>Dismiss</Button>
        </p>
      )}
    </div>
  );
}
