import { type ReactNode, useEffect, useSyncExternalStore } from 'react';
import { isPose, isScan } from '../../core/values/samples.ts';
import { firstLevels } from '../model/levels.ts';
import { clockTime } from './format.ts';
import { layOut } from './logic/layout.ts';
import { RobotPanel } from './logic/robot-panel.tsx';
import { Notices } from './notices.tsx';
import { CameraPanel, camerasOf } from './panels/camera-panel.tsx';
import { PlotsPanel } from './panels/plots-panel.tsx';
import { StoryPanel } from './panels/story-panel.tsx';
import { WorldPanel } from './panels/world-panel.tsx';
import { Guard } from './parts/panel.tsx';
import { type OpenSession, type Session, SessionContext, useSession } from './session.ts';
import { TeamPanel } from './team/team-panel.tsx';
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
        {session.isLoading ? <Loading /> : <Panels />}
        {!session.isLoading && <Timeline />}
      </Guard>
    </SessionContext>
  );
}

/** The first charts are laid out while the events come in. */
function Loading(): ReactNode {
  const session = useSession();
  const { status, known } = session;
  const { description } = status;
  useEffect(() => {
    for (const robot of description.robots.filter(({ name }) => session.opened.includes(name)))
      for (const { machine } of firstLevels(description, robot)) if (machine) void layOut(machine);
  }, [description, session]);
  return <p className="empty">Loading… {clockTime(known.now, 0)}</p>;
}

/** Only the panels that a mission has a use for. */
function Panels(): ReactNode {
  const { status, known, opened, isLargeTeam } = useSession();
  const { robots, world } = status.description;
  if (robots.length === 0) return <Waiting />;
  const cameras = camerasOf(status.description, known.dense).filter(({ robot }) => opened.includes(robot));
  const open = robots.filter(({ name }) => opened.includes(name));
  const hasMap =
    world !== undefined ||
    robots.some(({ model }) => model) ||
    known.dense.all('sample').some(([{ value }]) => isPose(value) || isScan(value));
  return (
    <main>
      <div className="work" data-beside={isLargeTeam && open.length > 0}>
        {robots.length > 1 && <TeamPanel />}
        {open.length > 0 && (
          <div className="robots">
            {open.map((robot) => (
              <RobotPanel key={robot.name} robot={robot} />
            ))}
          </div>
        )}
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
  const { source, fleet } = useSession().status;
  if (fleet)
    return (
      <main className="waiting">
        <h2>Waiting for {fleet.team === undefined ? 'a team' : `the robots of ${fleet.team}`}</h2>
        <p>A robot appears here once it runs on this broker.</p>
        <pre>{`marsupial run <mission> --as <robot> --broker ${fleet.broker}`}</pre>
      </main>
    );
  if (source !== 'actors') return <main />;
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
