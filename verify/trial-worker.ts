import { messageOf } from '../core/files/problem.ts';
import { hasImportedModules } from '../language/import-module.ts';
import type { Mission } from '../language/load-mission.ts';
import { abortOnCrash } from '../runtime/crash-guard.ts';
import type { OpenSite } from '../runtime/site.ts';
import { startMission } from '../runtime/start-mission.ts';
import { CoverageMeter } from './coverage.ts';
import { injectFaults } from './faults/inject.ts';
import type { Occurrence } from './faults/occurrences.ts';
import { FreshModules } from './fresh-modules.ts';
import { openSetup, type Setup } from './setup.ts';
import { type Answer, type Job, notRun } from './trial-job.ts';
import { followTracks, TRACK_RATE } from './trial-tracks.ts';

// A worker's output would land among the results. Its exit would leave its trial unanswered.
process.stdout.write = process.stderr.write.bind(process.stderr);
process.exit = (code) => {
  throw new Error(`it called process.exit(${code ?? ''})`);
};

/** A worker serves one mission. It reads it again if it has modules, or when a sweep sets another value. */
let opened: { readonly set: string; readonly mission: Promise<Mission> } | undefined;
/** What the mission's programs have declared, so that they are not started just to be asked again. */
let programs: Setup['programs'];
let meter: CoverageMeter | undefined;
const modules = new FreshModules();

export default async function runTrial(job: Job): Promise<Answer> {
  if (hasImportedModules()) {
    modules.forget();
    opened = undefined;
  }
  // A param drawn from this seed may be out of bounds.
  const answer = await attempt(job).catch((error) => notRun(job.seed, messageOf(error)));
  return { ...answer, isSpent: hasImportedModules() && modules.isSpent };
}

async function attempt({ setup, seed, ticks, lasting, wantsCoverage, wantsTracks }: Job): Promise<Answer> {
  const set = JSON.stringify(setup.set ?? {});
  if (opened?.set !== set) opened = { set, mission: openSetup({ ...setup, programs }) };
  if (wantsCoverage) meter ??= new CoverageMeter();
  const counter = wantsCoverage ? meter : undefined;
  const struck: Occurrence[] = [];
  const { faults: texts } = setup;
  const site: OpenSite | undefined = texts && ((context) => injectFaults(texts, context.plan, struck)(context));

  const options = {
    seed,
    errors: setup.errors ?? [],
    inspect: counter?.inspect,
    truthRate: wantsTracks ? TRACK_RATE : undefined,
  };
  const run = startMission(await opened.mission, options, { ticks, lasting, site });
  const { plan } = run;
  programs = plan.origin.programs;
  abortOnCrash(run);
  if (counter) run.events.subscribe(counter.expectPlan(plan));
  const follower = wantsTracks ? followTracks(plan.robots.map(({ name }) => name)) : undefined;
  if (follower) run.events.subscribe(follower.hear);
  const { status, reason, seconds, metrics, contacts, params } = await run.done;

  const first = struck.find(({ at }) => at > 0);
  const faults = status !== 'success' && site && { faults: struck.map(({ text }) => text) };
  const trial = { seed, status, ...(reason && { reason }), seconds, metrics, ...(contacts && { contacts }), params };
  const errors = plan.robots.flatMap(({ name, errors }) => (errors ? [[name, errors]] : []));
  return {
    trial: {
      ...trial,
      ...(errors.length > 0 && { errors: Object.fromEntries(errors) }),
      ...(first && { firstFaultAt: first.at }),
      ...faults,
    },
    coverage: counter?.takeNews(),
    tracks: follower?.tracks,
  };
}
