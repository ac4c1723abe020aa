import { PAGE_SOCKET } from '../model/protocol.ts';
import type { Session } from './session.ts';

/** Milliseconds between two tries. */
const RETRY = 500;

/** Keeps a session connected. A command is never kept for later, when it might no longer be wanted. */
export function connect(session: Session): void {
  const socket = new WebSocket(`${location.origin.replace('http', 'ws')}${PAGE_SOCKET}${location.search}`);
  socket.onopen = () => session.connected((request) => socket.send(JSON.stringify(request)));
  socket.onmessage = ({ data }) => session.hear(JSON.parse(data));
  socket.onclose = () => {
    session.disconnected();
    setTimeout(() => connect(session), RETRY);
  };
}
