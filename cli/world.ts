import { randomUUID } from 'node:crypto';
import type { Command } from 'commander';
import { messageOf } from '../core/files/problem.ts';
import { reportToFleet } from '../inspector/server/fleet-report.ts';
import { openMission } from '../language/load-mission.ts';
import { resultWithoutSecrets } from '../language/plan-secrets.ts';
import { WIRE_VERSION } from '../links/network/packets.ts';
import { topicsOf } from '../links/network/topics.ts';
import { describePlan } from '../runtime/describe-plan.ts';
import { loadPhysics } from '../sim/physics/load-physics.ts';
import { type BrokerFlags, reachBroker, TEAM_HELP, teamName, withBrokerFlags } from './broker-flags.ts';
import { parseHost } from './inspector.ts';
import { assignment, ERRORS_FLAG, LARGEST_SEED, type MissionFlags, wholeNumber } from './mission-flags.ts';
import { narrate, printEnding } from './narration.ts';
import { FAILED, interrupted, printAside, printJson, printWarning, reserveOutput, UsageError } from './terminal.ts';
import { openTrace } from './trace-file.ts';

interface Flags extends BrokerFlags, Pick<MissionFlags, 'seed' | 'set' | 'errors' | 'json'> {
  readonly host?: string;
  readonly trace?: string;
}

/** Milliseconds between two announcements of where robots plug in. */
const ANNOUNCE_PERIOD = 250;

export function addWorld(program: Command): void {
  withBrokerFlags(program.command('world'))
    .description('run a mission\'s simulated world alone, for robots started with "run --as" to attach to')
    .argument('<mission>', "a mission file, or a shipped mission's name")
    .option('--team <name>', TEAM_HELP)
    .option('--seed <N>', 'what chance is drawn from (default: 1)', wholeNumber(0, LARGEST_SEED))
    .option('--set <name=value>', 'override a param; repeatable', assignment)
    .option(...ERRORS_FLAG)
    .option('--host <address>', "this computer's address, for robots on other computers", parseHost)
    .option('--trace <file.csv>', "write the simulator's true poses")
    .option('--json', 'print only the result, as JSON')
    .addHelpText('after', '\nExample:\n  marsupial world dock --broker mqtt://127.0.0.1 --set distance=1m')
    .action(runWorld);
}

async function runWorld(mission: string, flags: Flags): Promise<void> {
  if (flags.json) reserveOutput();
  const plan = (await openMission(mission)).plan(flags);
  if (!plan.world || !plan.robots.some(({ model }) => model))
    throw new UsageError('No robot of this mission has a model, so it needs no world. Start its robots alone.');
  if (flags.host === '0.0.0.0' || flags.host === '::')
    throw new UsageError('Robots are told the address after --host, so write one at which they reach this computer.');

  const { WorldProcess } = await import('../runtime/fleet/world-process.ts');
  const topics = topicsOf(teamName(flags.team ?? plan.name));
  const broker = await reachBroker(flags);
  const world = new WorldProcess(plan, plan.world, await loadPhysics(plan.world));
  const url = await world.listen(flags.host).catch((error) => {
    throw new UsageError(`The world cannot listen there: ${messageOf(error)}. Check the address after --host.`);
  });
  const { events } = world;
  if (flags.trace !== undefined) events.subscribe(openTrace(flags.trace));
  if (!flags.json) narrate(plan, events);
  const about = { boot: randomUUID(), here: [], description: describePlan(plan), warn: printWarning };
  reportToFleet({ ...about, broker, topics, events });
  void interrupted().then(() => world.end({ status: 'stopped', reason: 'stopped by the operator' }));

  const announcement = JSON.stringify({ v: WIRE_VERSION, url });
  const announcer = setInterval(() => broker.publish(topics.world, announcement), ANNOUNCE_PERIOD);
  printAside('The world starts when the first robot attaches.');
  const result = resultWithoutSecrets(await world.run(), plan);
  clearInterval(announcer);
  await broker.close();
  if (flags.json) printJson(result);
  else printEnding(result);
  if (result.status !== 'success') process.exitCode = FAILED;
}
