import { type DeskView, type FromOperator, OPERATOR_SOCKET, type ToOperator } from '../../model/operator-protocol.ts';
import type { Site } from '../../model/site.ts';

/** Milliseconds: between two tries to connect, of silence before the page warns and before it connects anew, and of a refusal on show. */
const [RETRY, QUIET, DEAD, REFUSAL] = [500, 1000, 10_000, 3000];

/** What a finger asks for, as shares of the base's top speeds. */
export interface Hold {
  readonly robot: string;
  readonly forward: number;
  readonly turn: number;
}

interface LineState {
  readonly view?: DeskView;
  readonly site?: Site;
  /** `quiet`: the socket is open, and nothing comes through it. */
  readonly link: 'up' | 'quiet' | 'down';
  readonly refusal?: string | undefined;
}

/** The page's connection to a run. It keeps no command for later, and drives only in answer to the server's beats. */
export class Line {
  state: LineState = { link: 'down' };
  #hold: Hold | undefined;
  #socket: WebSocket | undefined;
  #onChange = (): void => undefined;
  readonly #timers = new Map<string, number>();

  constructor() {
    this.#connect();
  }

  readonly subscribe = (onChange: () => void): (() => void) => {
    this.#onChange = onChange;
    return () => undefined;
  };

  send(request: FromOperator): void {
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(request));
  }

  hold(hold: Hold | undefined): void {
    if (this.#hold && this.#hold.robot !== hold?.robot) this.send({ type: 'let-go' });
    this.#hold = hold;
  }

  #connect(): void {
    const socket = new WebSocket(`${location.origin.replace('http', 'ws')}${OPERATOR_SOCKET}${location.search}`);
    this.#socket = socket;
    socket.onmessage = ({ data }) => this.#hear(JSON.parse(data));
    socket.onclose = () => this.#drop();
    this.#after('dead', DEAD, () => this.#drop());
  }

  #drop(): void {
    if (this.#socket) Object.assign(this.#socket, { onmessage: null, onclose: null }).close();
    this.#hold = undefined;
    this.#set({ link: 'down' });
    this.#after('dead', RETRY, () => this.#connect());
  }

  #hear(message: ToOperator): void {
    if (message.type === 'view') this.#set({ view: message.view });
    else if (message.type === 'site') this.#set({ site: message.site });
    else if (message.type === 'refusal') {
      this.#set({ refusal: message.reason });
      this.#after('refusal', REFUSAL, () => this.#set({ refusal: undefined }));
    } else if (this.#hold) this.send({ type: 'drive', ...this.#hold, at: message.at });
    if (this.state.link !== 'up') this.#set({ link: 'up' });
    this.#after('quiet', QUIET, () => this.state.link === 'up' && this.#set({ link: 'quiet' }));
    this.#after('dead', DEAD, () => this.#drop());
  }

  /** Replaces the timer of that name. */
  #after(name: string, milliseconds: number, action: () => unknown): void {
    window.clearTimeout(this.#timers.get(name));
    this.#timers.set(name, window.setTimeout(action, milliseconds));
  }

  #set(change: Partial<LineState>): void {
    this.state = { ...this.state, ...change };
    this.#onChange();
  }
}
