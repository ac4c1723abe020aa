import { setTimeout as sleep } from 'node:timers/promises';
import { firstValueFrom } from 'rxjs';
import { clearingOfTeam } from '../inspector/model/standing.ts';
import { reportToFleet } from '../inspector/server/fleet-report.ts';
import type { Plan } from '../language/plan.ts';
import type { BrokerClient } from '../links/network/broker-client.ts';
import { readJson } from '../links/network/packets.ts';
import { NameTaken } from '../links/network/station.ts';
import { type Topics, topicsOf } from '../links/network/topics.ts';
import { describePlan } from '../runtime/describe-plan.ts';
import { Membership } from '../runtime/fleet/membership.ts';
import { announcementSchema } from '../runtime/fleet/world-wire.ts';
import { UNMONITORED } from '../runtime/monitor.ts';
import { openPlannedSite } from '../runtime/planned-site.ts';
import type { ReloadableRun } from '../runtime/reloadable-run.ts';
import type { RunResult } from '../runtime/result.ts';
import type { Connections } from '../runtime/run.ts';
import { publishSharing } from '../runtime/sharing/publish.ts';
import type { OpenSite } from '../runtime/site.ts';
import { reachBroker, teamName } from './broker-flags.ts';
import { robotsHere, type TeamFlags } from './run-flags.ts';
import { END_SIGNALS, printAside, printable, printWarning, UsageError } from './terminal.ts';

/** Milliseconds of waiting after which the user is told what for. */
const EXPLAIN_AFTER = 2000;

/** A process that has joined its team, and is ready to run. */
export interface TeamRun extends Connections {
  /** Set if the team is under an emergency stop, so that nothing may run. */
  readonly refusal: RunResult | undefined;
  /** The team's link, with the devices of the rig or of a world. */
  readonly site: OpenSite;
  /** Whether its broker answers, if it has one. */
  readonly isLinkUp: (() => boolean) | undefined;
  watch(run: ReloadableRun): void;
  holdMessages(): void;
  /** Gives the command that clears the team's stop, if the broker keeps one. */
  leave(result: Pick<RunResult, 'status'>): Promise<string | undefined>;
}

export async function joinTeam(plan: Plan, flags: TeamFlags): Promise<TeamRun> {
  const { radio, relay: relays, baud } = flags;
  const here = robotsHere(plan, flags);
  const team = teamName(flags.team ?? plan.name);
  const topics = topicsOf(team);
  const broker = flags.broker === undefined ? undefined : await reachBroker(flags);
  if (!broker && !radio && !relays && here.length < plan.robots.length)
    printWarning(`${here[0]} runs alone, and its messages reach nobody. Add --broker to join the others.`);
  const warn = (text: string): void => printWarning(`${here[0]}: ${text}`);
  const membership = new Membership(plan, { team, here, broker, radio, relays, baud, warn });
  const awaited = radio ? `a mother on ${radio}` : 'the broker';
  await explained(
    membership.join(),
    `Waiting for ${awaited} to answer, and for any earlier process to speak up.`,
  ).catch((error) => {
    throw error instanceof NameTaken ? new UsageError(error.message) : error;
  });

  const hasBody = plan.robots.some(({ name, model }) => model && here.includes(name));
  const isAttached = broker && flags.as !== undefined && !plan.rig;
  const stopped = firstValueFrom(membership.stop$).then(() => undefined);
  const hint = 'Waiting for the world. Start it with "marsupial world", or give this robot a --rig.';
  const world =
    isAttached && hasBody ? await explained(Promise.race([findWorld(broker, topics), stopped]), hint) : undefined;
  const devices = isAttached
    ? (await import('../runtime/fleet/attached-site.ts')).attachedSite(world, here)
    : openPlannedSite;

  let reason: string | undefined;
  membership.stop$.subscribe((why) => (reason = why)).unsubscribe();
  const nothingRun = { seed: plan.seed, seconds: 0, wallSeconds: 0, metrics: {}, transitions: [], params: {} };
  return {
    refusal: reason === undefined ? undefined : { status: 'stopped', reason, ...nothingRun },
    team: { name: team, clearance: () => membership.clearance },
    site: membership.site(devices),
    isLinkUp: broker && (() => broker.isUp),
    watch(run) {
      // One robot's process may be ended, or restarted by its service manager, while the team goes on.
      for (const signal of END_SIGNALS) process.once(signal, () => (membership.isLeaving = true));
      run.stints$.subscribe(({ plan, events }) => {
        membership.follow(plan);
        const about = { topics, here, events, warn, boot: membership.boot, description: describePlan(plan) };
        if (broker) reportToFleet({ ...about, broker, command: (command) => run.command(command) });
        if (broker && plan.shared) publishSharing(broker, topics, plan.shared, events);
      });
      if (!flags.json && !flags.quiet) return;
      run.events.subscribe(
        (event) =>
          event.type === 'note' &&
          ['link', UNMONITORED].includes(event.path) &&
          printWarning(`${event.robot}: ${event.text}`),
      );
    },
    holdMessages: () => membership.holdMessages(),
    async leave(result) {
      const isTaken = await explained(
        membership.leave(result),
        relays ? 'Relaying until the children have ended.' : 'Telling the team.',
      );
      return broker && membership.isStopped && isTaken ? clearingOfTeam(team, broker.url) : undefined;
    },
  };
}

const findWorld = (broker: BrokerClient, topics: Topics): Promise<string> =>
  new Promise((resolve) => {
    broker.subscribe(topics.world, (payload, { retain }) => {
      const world = readJson(announcementSchema, payload);
      if (!retain && typeof world !== 'string') resolve(world.url);
    });
  });

async function explained<Value>(wait: Promise<Value>, why: string): Promise<Value> {
  const isSlow = await Promise.race([wait.then(() => false), sleep(EXPLAIN_AFTER, true, { ref: false })]);
  if (isSlow) printAside(printable(why));
  return wait;
}
