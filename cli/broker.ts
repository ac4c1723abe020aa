import { randomBytes } from 'node:crypto';
import type { Command } from 'commander';
import { z } from 'zod';
import { messageOf } from '../core/files/problem.ts';
import { USUAL_PORTS } from '../links/network/broker-address.ts';
import { StateFile } from '../links/network/state-file.ts';
import { brokerPassword, readPem } from './broker-flags.ts';
import { parseHost } from './inspector.ts';
import { wholeNumber } from './mission-flags.ts';
import { interrupted, print, printAside, printable, printWarning, UsageError } from './terminal.ts';

interface Flags {
  readonly port?: number;
  readonly host?: string;
  readonly cert?: string;
  readonly key?: string;
}

const LOOPBACK = /^(127(\.\d+){3}|localhost|::1)$/i;

export function addBroker(program: Command): void {
  program
    .command('broker')
    .description("start an MQTT broker for a team's robots; MARSUPIAL_BROKER_PASSWORD gives it a password")
    .option('--port <N>', 'the port, or 0 for any free one (default: 1883, or 8883 with TLS)', wholeNumber(0, 65_535))
    .option(
      '--host <address>',
      'listen on this address instead of on loopback, with a password that it prints',
      parseHost,
    )
    .option('--cert <file.pem>', 'speak TLS, with this certificate')
    .option('--key <file.pem>', "the certificate's key")
    .addHelpText('after', '\nExample:\n  marsupial broker --port 1883')
    .action(serveBroker);
}

async function serveBroker({ port, host, ...flags }: Flags): Promise<void> {
  const { startEmbeddedBroker } = await import('../links/network/embedded-broker.ts');
  const [cert, key, given] = [readPem('--cert', flags.cert), readPem('--key', flags.key), brokerPassword()];
  if (Boolean(cert) !== Boolean(key)) throw new UsageError('TLS needs both --cert and --key.');
  const made = given || LOOPBACK.test(host ?? 'localhost') ? undefined : await ownPassword();
  const isOver = interrupted();
  const options = {
    port: port ?? USUAL_PORTS[cert ? 'mqtts' : 'mqtt'],
    host,
    cert,
    key,
    password: given ?? made,
    warn: printWarning,
  };
  const broker = await startEmbeddedBroker(options).catch((error) => {
    const why = error.code === 'EADDRINUSE' ? 'the port is in use. Choose another with --port' : messageOf(error);
    throw new UsageError(`The broker cannot start: ${why}.`);
  });
  if (made) {
    print(`Password: ${made}`);
    printAside('Give it to each robot, and to each command with --broker, in MARSUPIAL_BROKER_PASSWORD.');
  }
  for (const team of broker.stopped) printAside(printable(`The team "${team}" is still stopped.`));
  print(`Broker: ${broker.url}`);
  printAside('Press Ctrl-C to close it.');
  await isOver;
  await broker.close();
}

/** It is made once and kept, so that the robots get back in after a restart. */
async function ownPassword(): Promise<string> {
  try {
    const file = new StateFile('broker-password', z.string().min(1));
    const kept = file.read();
    const password = kept ?? randomBytes(16).toString('hex');
    if (!kept) file.write(password);
    return password;
  } catch (error) {
    throw new UsageError(`The broker cannot keep a password: ${messageOf(error)}. Set MARSUPIAL_BROKER_PASSWORD.`);
  }
}
