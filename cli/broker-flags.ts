import { existsSync, readFileSync } from 'node:fs';
import type { Command } from 'commander';
import { messageOf } from '../core/files/problem.ts';
import { openMission } from '../language/load-mission.ts';
import type { Plan } from '../language/plan.ts';
import { parseBrokerUrl } from '../links/network/broker-address.ts';
import type { BrokerClient } from '../links/network/broker-client.ts';
import { printAside, printable, printWarning, UsageError } from './terminal.ts';

/** The flags of every command that joins a broker. */
export interface BrokerFlags {
  readonly broker?: string;
  readonly team?: string;
  readonly ca?: string;
  readonly cert?: string;
  readonly key?: string;
}

const LONGEST_TEAM = 200;

/** The URL has no parser here, because commander would quote a bad one, password and all. */
export const withBrokerFlags = (command: Command): Command =>
  command
    .option('--broker <url>', 'the MQTT broker: mqtt://[user@]host[:port], or mqtts:// for TLS')
    .option('--ca <file.pem>', 'with TLS: the authority that vouches for the broker')
    .option('--cert <file.pem>', "with TLS: this client's certificate")
    .option('--key <file.pem>', "with TLS: this client's key");

export const TEAM_HELP = "what the broker's topics call the team (default: the mission's name)";

export function teamName(name: string): string {
  if (name === '' || name.length > LONGEST_TEAM)
    throw new UsageError(`A team's name has 1 to ${LONGEST_TEAM} characters. Give one with --team.`);
  return name;
}

/** Where a team's name is asked for, its mission's file may be given, since that is what `run` takes. */
export async function planIn(given: string): Promise<Plan | undefined> {
  if (!/\.(ya?ml|json|xml|m?[jt]s)$/i.test(given) || !existsSync(given)) return undefined;
  return (await openMission(given)).plan();
}

export const brokerPassword = (): string | undefined => process.env.MARSUPIAL_BROKER_PASSWORD || undefined;

export function readPem(flag: string, path: string | undefined): Buffer | undefined {
  try {
    const pem = path === undefined ? undefined : readFileSync(path);
    if (pem && !pem.includes('-----BEGIN ')) throw new Error(`${path} is not in PEM`);
    return pem;
  } catch (error) {
    throw new UsageError(`Cannot use ${flag}: ${messageOf(error)}.`);
  }
}

/** Resolves once the broker has let it in, however long that takes. */
export async function reachBroker({ broker: url, ...flags }: BrokerFlags): Promise<BrokerClient> {
  if (url === undefined) throw new UsageError('Name the broker, as in "--broker mqtt://127.0.0.1:1883".');
  const { BrokerClient } = await import('../links/network/broker-client.ts');
  try {
    const address = parseBrokerUrl(url);
    const tls = {
      ca: readPem('--ca', flags.ca),
      cert: readPem('--cert', flags.cert),
      key: readPem('--key', flags.key),
    };
    if (address.protocol === 'mqtt' && Object.values(tls).some(Boolean))
      throw new Error('--ca, --cert and --key are for TLS. Start the URL with mqtts://.');
    const password = address.password ?? brokerPassword();
    // MQTT takes no password without a name.
    const username = address.username ?? (password && 'marsupial');
    const broker = new BrokerClient({ ...address, ...tls, username, password }, (text) => printAside(printable(text)));
    await broker.reached;
    broker.tell = (text) => printWarning(`this process ${text}`);
    return broker;
  } catch (error) {
    throw new UsageError(messageOf(error));
  }
}
