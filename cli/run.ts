import { type Command, Option } from 'commander';
import { messageOf } from '../core/files/problem.ts';
import type { Mission } from '../language/load-mission.ts';
import { type Checkpoint, clearingOf } from '../runtime/checkpoint/checkpoint.ts';
import { abortOnCrash } from '../runtime/crash-guard.ts';
import { ReloadableRun } from '../runtime/reloadable-run.ts';
import type { Connections, Run } from '../runtime/run.ts';
import { startMission } from '../runtime/start-mission.ts';
import { injectFaults } from '../verify/faults/inject.ts';
import { openSetup, type Setup } from '../verify/setup.ts';
import { closeBlackBox, loadBlackBox } from './black-box.ts';
import { type FaultFlags, withFaultFlags } from './fault-flags.ts';
import { type HealthFlags, openHealth, withHealthFlags } from './health.ts';
import { type InspectFlags, type Inspection, inspectRun, WATCHED, withInspectFlags } from './inspector.ts';
import type { JsonLog } from './json-log.ts';
import { type MissionFlags, setupOf, withMissionFlags } from './mission-flags.ts';
import { narrate, printEnding } from './narration.ts';
import {
  isInTeam,
  robotsHere,
  type StorageFlags,
  type TeamFlags,
  withStorageFlags,
  withTeamFlags,
} from './run-flags.ts';
import type { TeamRun } from './team-run.ts';
import {
  END_SIGNALS,
  FAILED,
  printAside,
  printable,
  printJson,
  printProblems,
  printWarning,
  reserveOutput,
  UsageError,
} from './terminal.ts';
import { openTrace, TRACE_RATE } from './trace-file.ts';

interface Flags extends MissionFlags, FaultFlags, InspectFlags, HealthFlags, StorageFlags, TeamFlags {
  readonly rig?: string;
  readonly trace?: string;
  readonly stately?: string;
  readonly log?: 'text' | 'json';
}

export function addRun(program: Command): void {
  const command = withMissionFlags(program.command('run'), 'what chance is drawn from');
  for (const add of [withTeamFlags, withFaultFlags, withInspectFlags, withHealthFlags, withStorageFlags]) add(command);
  command
    .description('check a mission, and run it')
    .option('--rig <file>', "run it on real devices: a rig's file, or a shipped rig's name")
    .option('--trace <file.csv>', "write the simulator's true poses")
    .option('--stately <ws://...>', "send the machines to a WebSocket, in Stately's inspection protocol")
    .option('--quiet', 'print only how it ends')
    .addOption(
      new Option('--log <format>', 'with json, tell the run as a JSON object a line, with the wall time')
        .choices(['text', 'json'])
        .conflicts(['json', 'quiet']),
    )
    .addHelpText(
      'after',
      '\nExamples:\n  marsupial run dock --seed 7 --set distance=1.2m\n  marsupial run tree.xml --stub FollowPath=FRRS\n  marsupial run square --rig create2 --set port=/dev/ttyUSB0',
    )
    .action(runMission);
}

/** What the flags attach to a run, and is closed after it. */
interface Attached {
  stately?: { close(): Promise<void> };
  inspection?: Inspection;
  team?: TeamRun;
  log?: JsonLog;
  stopReloads?: (() => void) | undefined;
}

const warn = (message: string, { log }: Attached): void => (log ? log.warn(message) : printWarning(message));

async function runMission(argument: string | undefined, flags: Flags): Promise<void> {
  if (flags.json || flags.log === 'json') reserveOutput();
  refuseLoneFlags(flags);
  const { seed, recordBudget, checkpoint, resume, at, ticks } = flags;
  const record = flags.record === false ? undefined : flags.record;
  const blackBox = flags.rig !== undefined && flags.record === undefined ? await loadBlackBox() : undefined;
  const setup = { ...setupOf(argument, flags), rig: flags.rig, as: flags.as };
  const attached: Attached = {};
  let connections: Promise<Connections> | undefined;
  const start = (mission: Mission, isReload: boolean): Run =>
    startMission(
      mission,
      {
        ...{ seed, set: setup.set, record, recordBudget, checkpoint },
        ...(isReload ? { resume: true } : { resume, at }),
        ...(flags.health !== undefined && { speed: 1 }),
        ...(flags.inspect !== undefined && WATCHED),
        ...(flags.trace !== undefined && { truthRate: TRACE_RATE }),
      },
      {
        ...{ ticks, lasting: flags.for, stubs: setup.stubs, isInTeam: isInTeam(flags), blackBox },
        onWarning: (message) => warn(message, attached),
        onOtherFile: (other) =>
          printAside(printable(`Recording in ${other}, so that no earlier recording is replaced.`)),
        setUp: () => (connections ??= attach(run, setup, flags, attached)),
      },
    );
  const run: ReloadableRun = new ReloadableRun(await openSetup(setup), start);
  if (run.checkpoint?.isResumed) printAside(resumeNotice(run.checkpoint));

  const result = await run.done
    .catch(async (error) => {
      await attached.team?.leave({ status: 'failure' });
      throw error;
    })
    .finally(() => attached.stopReloads?.());
  const { stately, inspection, team } = attached;
  await stately?.close();
  if (flags.json) printJson(result);
  else if (flags.log === 'json') (attached.log ?? (await openLog(run))).end(result);
  else printEnding(result, run.checkpoint?.isResumed);
  // A service manager stops a run by SIGTERM.
  const isAskedFor = [`it was stopped after ${ticks} ticks`, 'stopped by SIGTERM'].includes(result.reason ?? '');
  if (result.status !== 'success' && !isAskedFor) process.exitCode = FAILED;
  const tellOfStop = (what: string, clearing: string): void => {
    printAside(printable(`${what} stays stopped until you run: ${clearing}`));
    inspection?.showClearing(clearing);
  };
  if (blackBox) closeBlackBox(blackBox, result, checkpoint !== undefined, attached.log);
  if (checkpoint && run.checkpoint?.isHeld)
    tellOfStop('The checkpoint keeps its progress, and', clearingOf(checkpoint));
  const clearing = await team?.leave(result);
  if (clearing) tellOfStop('The team', clearing);
  if (!team?.refusal) await inspection?.finish();
}

function refuseLoneFlags({ at, resume, checkpoint, record, recordBudget }: Flags): void {
  if (at && !resume) throw new UsageError('--at says where a resumed robot stands. Add --resume.');
  if (!checkpoint && (resume || checkpoint === ''))
    throw new UsageError('Name the file to resume from, as in "--checkpoint round.checkpoint --resume".');
  if (recordBudget !== undefined && typeof record !== 'string')
    throw new UsageError('Name the file to record in, as in "--record run.mcap".');
}

/** Opens the trace, the inspector and the team's link, and has the terminal follow the run. Nothing has moved yet. */
async function attach(run: ReloadableRun, setup: Setup, flags: Flags, attached: Attached): Promise<Connections> {
  const { plan } = run;
  // Under --stub it is no news that a leaf is undefined.
  if (!flags.stub) printProblems(plan.warnings);
  const site = flags.fault && injectFaults(flags.fault, plan);
  if (flags.trace !== undefined && plan.rig && !plan.world)
    throw new UsageError('A trace holds simulated poses, and this rig simulates nothing. Use --record.');

  const stately =
    flags.stately === undefined ? undefined : await (await import('./stately.ts')).feedStately(flags.stately);
  const trace = flags.trace === undefined ? undefined : openTrace(flags.trace);
  const log = flags.log === 'json' ? await openLog(run) : undefined;
  const isWatched = flags.inspect !== undefined || flags.health !== undefined;
  const health = isWatched ? await openHealth(plan, robotsHere(plan, flags), flags) : undefined;
  const inspection = flags.inspect === undefined ? undefined : await inspectRun(plan, flags, health?.routes);
  const team = isInTeam(flags) ? await (await import('./team-run.ts')).joinTeam(plan, flags) : undefined;
  Object.assign(attached, { stately, inspection, team, log });
  if (team?.refusal) return { refusal: team.refusal };

  inspection?.watch(run);
  team?.watch(run);
  abortOnCrash(run);
  suspendOnSignal(run);
  if (trace) run.events.subscribe(trace);
  health?.watch(run, team?.isLinkUp);
  if (log) run.events.subscribe((event) => log.hear(event));
  run.stints$.subscribe(({ plan, events, isReload }) => {
    if (isReload) health?.follow(plan, robotsHere(plan, flags));
    if (!log && !flags.json && !flags.quiet) narrate(plan, events);
  });
  attached.stopReloads = await acceptReloads(run, setup, attached);
  return { site: team?.site ?? site, team: team?.team, inspect: stately?.inspect };
}

async function acceptReloads(run: ReloadableRun, setup: Setup, attached: Attached): Promise<Attached['stopReloads']> {
  const path = run.checkpoint?.realPath;
  if (path === undefined) return undefined;
  const { log, team } = attached;
  const inform = (text: string): void => (log ? log.inform(text) : printAside(printable(text)));
  const options = {
    run,
    setup,
    holdMessages: team?.holdMessages,
    inform,
    warn: (text: string) => warn(text, attached),
  };
  const open = async () => new (await import('./reload/reloader.ts')).Reloader(options);
  const { serveReloads } = await import('./reload/serve.ts');
  return serveReloads(path, open).catch(
    (error) => void options.warn(`This run cannot be reloaded: ${messageOf(error)}.`),
  );
}

const openLog = async ({ plan }: ReloadableRun): Promise<JsonLog> => new (await import('./json-log.ts')).JsonLog(plan);

const resumeNotice = ({ result, seconds, changes }: Checkpoint): string =>
  result
    ? 'The mission in this checkpoint has ended already, so nothing is run. Leave out --resume to run it again.'
    : [
        `Resuming from the checkpoint, ${seconds.toFixed(1)} s into the mission${changes ? ', which has changed' : ''}.`,
        ...(changes ?? []).map((change) => `  ${printable(change)}`),
      ].join('\n');

function suspendOnSignal(run: ReloadableRun): void {
  for (const signal of END_SIGNALS) {
    // A second one ends the process in the usual way. The motors have stopped by then.
    process.once(signal, () => {
      if (signal !== 'SIGTERM') process.exitCode = FAILED;
      void run.suspend(`stopped by ${signal === 'SIGINT' ? 'Ctrl-C' : signal}`);
    });
  }
}
