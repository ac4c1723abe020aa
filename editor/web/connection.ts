import { EDITOR_SOCKET, type Message, type Request } from '../protocol.ts';

/** Milliseconds between two tries. */
const RETRY = 500;

const ANSWERS = { check: 'checked', save: 'saved', try: 'tried', inspect: 'inspector' } as const;
type Question = Extract<Request, { type: keyof typeof ANSWERS }>;
type Answer<Asked extends Question> = Extract<Message, { type: (typeof ANSWERS)[Asked['type']] }>;

/** The line to the server. One question of each type is open at a time. */
export class Connection {
  isOpen = false;
  #socket: WebSocket | undefined;
  readonly #waiting = new Map<string, { resolve(answer: never): void; reject(error: Error): void }>();
  readonly #onNews: (message: Message | undefined) => void;

  /** `onNews` gets each message that answers no question, and nothing when the line comes or goes. */
  constructor(onNews: (message: Message | undefined) => void) {
    this.#onNews = onNews;
    this.#connect();
  }

  ask<Asked extends Question>(request: Asked): Promise<Answer<Asked>> {
    return new Promise((resolve, reject) => {
      if (!this.isOpen) throw new Error("The editor's command is not running.");
      this.#waiting.set(ANSWERS[request.type], { resolve, reject });
      this.tell(request);
    });
  }

  tell(request: Request): void {
    this.#socket?.send(JSON.stringify(request));
  }

  #connect(): void {
    const socket = new WebSocket(`${location.origin.replace('http', 'ws')}${EDITOR_SOCKET}${location.search}`);
    this.#socket = socket;
    socket.onopen = () => {
      this.isOpen = true;
      this.#onNews(undefined);
    };
    socket.onmessage = ({ data }) => this.#hear(JSON.parse(data));
    socket.onclose = () => {
      this.isOpen = false;
      for (const { reject } of this.#waiting.values()) reject(new Error("The editor's command has ended."));
      this.#waiting.clear();
      this.#onNews(undefined);
      setTimeout(() => this.#connect(), RETRY);
    };
  }

  #hear(message: Message): void {
    const type = message.type === 'refused' ? ANSWERS[message.request as Question['type']] : message.type;
    const waiter = this.#waiting.get(type);
    this.#waiting.delete(type);
    if (!waiter) this.#onNews(message);
    else if (message.type === 'refused') waiter.reject(new Error(message.why));
    else waiter.resolve(message as never);
  }
}
