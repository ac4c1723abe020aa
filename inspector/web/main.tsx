import { createRoot } from 'react-dom/client';
import { PAGE_SOCKET } from '../model/protocol.ts';
import { App } from './app.tsx';
import { Session } from './session.ts';
import { adoptDiagramStyle } from './styles/adopt-diagram-style.ts';

/** Milliseconds between two tries. */
const RETRY = 500;

/** Keeps a session connected. A command is never kept for later, when it might no longer be wanted. */
function connect(session: Session): void {
  const socket = new WebSocket(`${location.origin.replace('http', 'ws')}${PAGE_SOCKET}${location.search}`);
  socket.onopen = () => session.connected((request) => socket.send(JSON.stringify(request)));
  socket.onmessage = ({ data }) => session.hear(JSON.parse(data));
  socket.onclose = () => {
    session.disconnected();
    setTimeout(() => connect(session), RETRY);
  };
}

import 'uplot/dist/uPlot.min.css';
import './styles/theme.css';
import './styles/frame.css';
import './styles/robot.css';
import './styles/diagram.css';
import './styles/panels.css';
import './styles/story.css';
import './styles/timeline.css';

adoptDiagramStyle();

const session = new Session();
connect(session);
createRoot(document.getElementById('root') as HTMLElement).render(<App session={session} />);
