import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

const isLoopback = (host: string): boolean => /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);

type Request = Pick<IncomingMessage, 'headers' | 'url'>;

/** Decides who may use a page. */
export class AccessControl {
  /** Always there when other machines can connect. */
  readonly token: string | undefined;
  /** With a token, a proxy may give the server any name. */
  readonly #takesAnyName: boolean;

  /** One that `isStrict` always needs a token, and answers only to the names of loopback. */
  constructor(host: string, token?: string, { isStrict = false } = {}) {
    this.token = token || (isLoopback(host) && !isStrict ? undefined : randomBytes(18).toString('base64url'));
    this.#takesAnyName = this.token !== undefined && !isStrict;
  }

  /** Why a request is refused, if it is. With `isApp` it may come from any page of this machine, and not only ours. */
  refusal(request: Request, isApp = false): string | undefined {
    const { host, origin } = request.headers;
    const asked = parseUrl(`http://${host ?? ''}`);
    // Another site can point a name of its own at this machine, but then its name is in Host.
    if (!asked || !(this.#takesAnyName || isLoopback(asked.hostname)))
      return 'Open this page as localhost or 127.0.0.1.';
    const page = origin === undefined ? asked : parseUrl(origin);
    if (page?.host !== asked.host && !(isApp && page && isLoopback(page.hostname)))
      return 'Pages from other sites may not use this one.';
    if (this.token && !tokensIn(request).some((given) => isSame(given, this.token ?? '')))
      return 'The token is missing or wrong. Open the whole address that marsupial printed.';
    return undefined;
  }

  /** Lets the page fetch its own files. Cookies know nothing of ports, so the name has one. */
  cookie(port: number): Record<string, string> {
    if (!this.token) return {};
    return { 'set-cookie': `marsupial-${port}=${encodeURIComponent(this.token)}; HttpOnly; SameSite=Strict; Path=/` };
  }
}

const parseUrl = (text: string): URL | undefined => (URL.canParse(text) ? new URL(text) : undefined);

function tokensIn({ url = '', headers }: Request): string[] {
  const cookies = [...(headers.cookie ?? '').matchAll(/\bmarsupial-\d+=([^;]*)/g)].map(([, value]) => `token=${value}`);
  const given = [url.split('?')[1] ?? '', ...cookies].flatMap((query) => new URLSearchParams(query).getAll('token'));
  // Prometheus sends it so.
  return [...given, ...(/^Bearer (.+)$/i.exec(headers.authorization ?? '')?.slice(1) ?? [])];
}

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
const isSame = (a: string, b: string): boolean => timingSafeEqual(digest(a), digest(b));
