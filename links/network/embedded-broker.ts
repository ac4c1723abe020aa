import { createHash, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { Aedes } from 'aedes';

export interface EmbeddedBrokerOptions {
  /** 0 takes any free one. */
  readonly port: number;
  readonly host?: string | undefined;
  /** With one, every client must give it, under any user name. */
  readonly password?: string | undefined;
  /** With these, in PEM, it speaks TLS. */
  readonly cert?: Buffer | undefined;
  readonly key?: Buffer | undefined;
}

const digest = (secret: string | Buffer): Buffer => createHash('sha256').update(secret).digest();

/** Starts an MQTT 3.1.1 broker that keeps nothing on disk. It listens on loopback unless it is given a host. */
export async function startEmbeddedBroker(
  options: EmbeddedBrokerOptions,
): Promise<{ url: string; close(): Promise<void> }> {
  const { port, host = '127.0.0.1', password, cert, key } = options;
  const sockets = new Set<Socket>();
  const welcome = (socket: Socket): void => void broker.handle(socket.setNoDelay(true));
  const server = cert ? createTlsServer({ cert, key }, welcome) : createServer(welcome);
  server.on('connection', (socket: Socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  const broker = await Aedes.createBroker({
    authenticate: (_client, _user, given, done) =>
      done(null, password === undefined || timingSafeEqual(digest(given ?? ''), digest(password))),
  });
  const close = async (): Promise<void> => {
    server.close();
    await new Promise<void>((resolve) => broker.close(resolve));
    for (const socket of sockets) socket.destroy();
  };
  await once(server.listen(port, host), 'listening').catch(async (error) => {
    await close();
    throw error;
  });
  const shown = host.includes(':') ? `[${host}]` : host;
  return { url: `${cert ? 'mqtts' : 'mqtt'}://${shown}:${(server.address() as AddressInfo).port}`, close };
}
