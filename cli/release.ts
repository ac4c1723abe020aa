import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import { z } from 'zod';
import { HAS_LEFT } from '../algorithms/sharing/protocol.ts';
import { OPERATOR } from '../core/contracts/link.ts';
import { matchName, suggest } from '../core/values/names.ts';
import type { BrokerClient } from '../links/network/broker-client.ts';
import { PACKET_SCHEMAS, readJson, WIRE_VERSION } from '../links/network/packets.ts';
import { type Topics, topicsOf } from '../links/network/topics.ts';
import { type BrokerFlags, planIn, reachBroker, TEAM_HELP, teamName, withBrokerFlags } from './broker-flags.ts';
import { print, printable, UsageError } from './terminal.ts';

/** It tells the coordinator this often, and gives that this many milliseconds to act each time. */
const [TRIES, PAUSE] = [10, 500];

const names = z.array(z.string());
const statusSchema = z.object({
  coordinator: z.string(),
  robots: names,
  things: z.record(z.string(), z.object({ holders: names })),
  lost: names,
  unheard: names,
  released: names,
});
type Status = z.output<typeof statusSchema>;

export function addRelease(program: Command): void {
  withBrokerFlags(program.command('release'))
    .description('say that a robot which has died or finished is in none of the shared things, so that others get them')
    .argument('<team>', "the mission's file or name, or what its robots were given as --team")
    .argument('<robot>', 'the robot that has been taken out of the way')
    .option('--team <name>', TEAM_HELP)
    .addHelpText('after', '\nExample:\n  marsupial release ward porter-2 --broker mqtt://127.0.0.1')
    .action(async (given: string, robot: string, flags: BrokerFlags) => {
      const topics = topicsOf(teamName(flags.team ?? (await planIn(given))?.name ?? given));
      const broker = await reachBroker(flags);
      await release(broker, topics, robot).finally(() => broker.close());
    });
}

async function release(broker: BrokerClient, topics: Topics, given: string): Promise<void> {
  const read = async <Value extends object>(topic: string, schema: z.ZodType<Value>): Promise<Value | undefined> => {
    const payload = (await broker.read([topic])).get(topic);
    const value = payload && readJson(schema, payload);
    return typeof value === 'string' ? undefined : value;
  };
  const before = await read(topics.shared, statusSchema);
  if (!before) throw new UsageError(`The broker has nothing on ${topics.shared}. Check the team's name.`);
  const robot = matchName(given, before.robots);
  if (robot === undefined) throw new UsageError(`The team has no robot "${given}". ${suggest(given, before.robots)}`);

  const isSilent = ({ lost, unheard }: Status): boolean => [...lost, ...unheard].includes(robot);
  const heldIn = ({ things }: Status): string[] =>
    Object.keys(things).filter((it) => things[it]?.holders.includes(robot));
  // The coordinator's process waits for a robot that is lost, even if that holds nothing.
  const isInTheWay = (status: Status): boolean =>
    !status.released.includes(robot) && (heldIn(status).length > 0 || isSilent(status));
  if (!isInTheWay(before)) return print(printable(`${robot} holds nothing.`));
  const presence = await read(topics.presence(robot), PACKET_SCHEMAS.presence);
  if (presence?.status === 'running' && !isSilent(before))
    throw new Error(`${robot} is running, and gives back what it holds once it has left. Drive it out, or end it.`);

  const message = { v: WIRE_VERSION, from: OPERATOR, to: before.coordinator, event: HAS_LEFT, data: { robot } };
  for (let tries = 0; tries < TRIES; tries++) {
    broker.publish(topics.inbox(before.coordinator), JSON.stringify(message));
    await sleep(PAUSE);
    const after = await read(topics.shared, statusSchema);
    if (after && !isInTheWay(after))
      return print(printable(`Released from ${robot}: ${heldIn(before).join(', ') || 'all'}.`));
  }
  throw new Error(`${before.coordinator} has not released what ${robot} holds. See that it is running.`);
}
