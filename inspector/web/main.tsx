import { createRoot } from 'react-dom/client';
import { HEARTBEAT, PAGE_SOCKET } from '../model/protocol.ts';
import { App } from './app.tsx';
import { Session } from './session.ts';
import { adoptDiagramStyle } from './styles/adopt-diagram-style.ts';
import 'uplot/dist/uPlot.min.css';
import './styles/theme.css';
import './styles/frame.css';
import './styles/robot.css';
import './styles/diagram.css';
import './styles/map.css';
import './styles/panels.css';
import './styles/picking.css';
import './styles/team.css';
import './styles/story.css';
import './styles/timeline.css';

/** Milliseconds: between two tries, and of silence before the page warns and before it connects anew. */
const [RETRY, QUIET, DEAD] = [500, 3 * HEARTBEAT, 15 * HEARTBEAT];

/** Keeps a session connected. A command is never kept for later, when it might no longer be wanted. */
function connect(session: Session): void {
  const socket = new WebSocket(`${location.origin.replace('http', 'ws')}${PAGE_SOCKET}${location.search}`);
  let timers: number[] = [];
  const drop = (): void => {
    for (const timer of timers) clearTimeout(timer);
    Object.assign(socket, { onmessage: null, onclose: null }).close();
    session.disconnected();
    setTimeout(() => connect(session), RETRY);
  };
  socket.onopen = () => session.connected((request) => socket.send(JSON.stringify(request)));
  socket.onmessage = ({ data }) => {
    for (const timer of timers) clearTimeout(timer);
    session.hear(JSON.parse(data));
    // A network that fails closes no socket.
    if (!session.status?.ending)
      timers = [window.setTimeout(() => session.fellQuiet(), QUIET), window.setTimeout(drop, DEAD)];
  };
  socket.onclose = drop;
}

adoptDiagramStyle();

const session = new Session();
connect(session);
createRoot(document.getElementById('root') as HTMLElement).render(<App session={session} />);
