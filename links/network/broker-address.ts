import { orNothing } from '../../core/values/plain-data.ts';

/** Where a broker is, and how to be let in. Only `shown` may be printed. */
export interface BrokerAddress {
  readonly shown: string;
  readonly protocol: 'mqtt' | 'mqtts';
  readonly host: string;
  readonly port: number;
  readonly username?: string | undefined;
  readonly password?: string | undefined;
  /** For TLS, in PEM: who vouches for the broker, and the client's own certificate and key. */
  readonly ca?: Buffer | undefined;
  readonly cert?: Buffer | undefined;
  readonly key?: Buffer | undefined;
}

export const USUAL_PORTS = { mqtt: 1883, mqtts: 8883 } as const;

/** What it throws never quotes the text, which may hold a password. */
export function parseBrokerUrl(text: string): BrokerAddress {
  const url = URL.canParse(text.trim()) ? new URL(text.trim()) : undefined;
  const protocol = url?.protocol.slice(0, -1);
  const isBare = url && url.hostname !== '' && url.pathname.length <= 1 && url.search + url.hash === '';
  if (!isBare || (protocol !== 'mqtt' && protocol !== 'mqtts'))
    throw new Error(
      'The broker is not a URL such as mqtt://127.0.0.1:1883 or mqtts://user@host. In a password, write / ? # as %2F %3F %23.',
    );
  const port = Number(url.port || USUAL_PORTS[protocol]);
  return {
    shown: `${protocol}://${url.hostname}:${port}`,
    protocol,
    host: url.hostname.replace(/^\[(.*)\]$/, '$1'),
    port,
    username: decoded(url.username),
    password: decoded(url.password),
  };
}

/** A bare % is meant as itself. */
const decoded = (part: string): string | undefined => (orNothing(() => decodeURIComponent(part)) ?? part) || undefined;
