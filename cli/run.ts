import type { Command } from 'commander';
import { abortOnCrash } from '../runtime/crash-guard.ts';
import type { RunResult } from '../runtime/result.ts';
import { Run } from '../runtime/run.ts';
import { openSetup } from '../verify/setup.ts';
import { type CheckpointFlags, checkpointFor, explainHold, newsOf, withCheckpointFlags } from './checkpoint.ts';
import { type FaultFlags, faultySite, withFaultFlags } from './fault-flags.ts';
import { type InspectFlags, inspectRun, withInspectFlags } from './inspector.ts';
import { type MissionFlags, setupOf, withMissionFlags } from './mission-flags.ts';
import { narrate, printEnding } from './narration.ts';
import { type RecordFlags, recorderFor, withRecordFlags } from './record-flags.ts';
import { isInTeam, type TeamFlags, withTeamFlags } from './team-flags.ts';
import { joinTeam } from './team-run.ts';
import { FAILED, printAside, printJson, printProblems, reserveOutput, UsageError } from './terminal.ts';
import { openTrace, TRACE_RATE } from './trace-file.ts';

interface Flags extends MissionFlags, FaultFlags, InspectFlags, CheckpointFlags, RecordFlags, TeamFlags {
  readonly rig?: string;
  readonly trace?: string;
  readonly stately?: string;
  readonly quiet?: boolean;
}

export function addRun(program: Command): void {
  const command = withMissionFlags(program.command('run'), 'what chance is drawn from');
  for (const add of [withTeamFlags, withFaultFlags, withInspectFlags, withCheckpointFlags, withRecordFlags])
    add(command);
  command
    .description('check a mission, and run it')
    .option('--rig <file>', "run it on real devices: a rig's file, or a shipped rig's name")
    .option('--trace <file.csv>', "write the simulator's true poses")
    .option('--stately <ws://...>', "send the machines to a WebSocket, in Stately's inspection protocol")
    .option('--quiet', 'print only how it ends')
    .addHelpText(
      'after',
      '\nExamples:\n  marsupial run dock --seed 7 --set distance=1.2m\n  marsupial run tree.xml --stub FollowPath=FRRS\n  marsupial run square --rig create2 --set port=/dev/ttyUSB0',
    )
    .action(runMission);
}

async function runMission(argument: string | undefined, flags: Flags): Promise<void> {
  if (flags.json) reserveOutput();
  const checkpoint = await checkpointFor(flags, isInTeam(flags));
  Object.assign(flags, checkpoint?.settle(flags));
  const setup = await setupOf(argument, flags);
  const plan = (await openSetup({ ...setup, rig: flags.rig, as: flags.as }))(flags.seed);
  checkpoint?.admit(plan);
  if (checkpoint?.isResumed) printAside(newsOf(checkpoint));
  // Without a wait for the broker or the rig, and without a new trace over the old one.
  if (checkpoint?.result) return printResult(checkpoint.result, flags);
  // Under --stub it is no news that a leaf is undefined.
  if (!flags.stub) printProblems(plan.warnings);
  const faulty = await faultySite(flags, plan);
  if (faulty && plan.rig) throw new UsageError('Faults are injected only in simulation. Leave out --fault or --rig.');
  if (flags.trace !== undefined && plan.rig && !plan.world)
    throw new UsageError('A trace holds simulated poses, and this rig simulates nothing. Use --record.');

  const stately =
    flags.stately === undefined ? undefined : await (await import('./stately.ts')).feedStately(flags.stately);
  const recorder = await recorderFor(flags, setup);
  const trace = flags.trace === undefined ? undefined : openTrace(flags.trace);
  const inspection = flags.inspect === undefined ? undefined : await inspectRun(plan, flags);

  const team = isInTeam(flags) ? await joinTeam(plan, flags) : undefined;
  if (team?.refusal) {
    (flags.json ? printJson : printEnding)(team.refusal);
    process.exitCode = FAILED;
    return team.leave(team.refusal);
  }
  const leaveAndThrow = async (error: unknown): Promise<never> => {
    await team?.leave({ status: 'failure' });
    throw error;
  };
  try {
    if (team) checkpoint?.join(flags.team ?? plan.name, () => team.clearance);
  } catch (error) {
    await leaveAndThrow(error);
  }

  const run = new Run(plan, {
    recorder,
    checkpoint,
    inspect: stately?.inspect,
    ticks: flags.ticks,
    lasting: flags.for,
    ...(faulty && { site: faulty }),
    ...(team && { site: team.site }),
    speed: inspection?.speed,
    truthRate: trace ? TRACE_RATE : inspection?.truthRate,
  });
  inspection?.watch(run);
  team?.watch(run);
  abortOnCrash(run);
  stopOnSignal(run);
  if (trace) run.events.subscribe(trace);
  if (!flags.json && !flags.quiet) narrate(plan, run.events);

  const result = await run.done.catch(leaveAndThrow);
  await stately?.close();
  await printResult(result, flags);
  if (checkpoint?.isHeld && flags.checkpoint) await explainHold(flags.checkpoint);
  await team?.leave(result);
  await inspection?.finish();
}

async function printResult(result: RunResult, { json, ticks, resume }: Flags): Promise<void> {
  if (json) printJson(result);
  else printEnding(result, resume);
  const isAsAsked = result.status === 'success' || result.reason === `it was stopped after ${ticks} ticks`;
  if (!isAsAsked) process.exitCode = FAILED;
}

function stopOnSignal(run: Run): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    // A second one ends the process in the usual way. The motors have stopped by then.
    process.once(signal, () => {
      process.exitCode = FAILED;
      void run.suspend(`stopped by ${signal === 'SIGINT' ? 'Ctrl-C' : signal}`);
    });
  }
}
