import fc from 'fast-check';
import { Subject } from 'rxjs';
import { workbench } from '../support/workbench.ts';
import { ACTUATORS, build } from './build.ts';
import { fates, plans } from './plans.ts';

/** FC_RUNS asks for a longer search. */
export const RUNS = { numRuns: Number(process.env.FC_RUNS ?? 60) };
/** Long after the last bounded clean-up of the deepest plan. */
export const END = 500;

/** Sets a task going on one robot of a bench. What reaches its actuators goes on the log, as reports named `wire`. */
export function stage(bench, root, { levels, haltAt, phase }, name = 'rover') {
  const { clock, log } = bench;
  const robot = bench.team[name];
  for (const kind of ACTUATORS) {
    const note = (run) => log.add({ type: 'report', robot: name, path: kind, name: 'wire', value: run });
    robot.fit(kind, { kind, actuator: { command: ({ run }) => note(run), stop: () => note(undefined) } });
  }
  const samples$ = new Subject();
  robot.fit('battery', { kind: 'battery', samples$ });
  samples$.next({ level: 1 });
  for (const [index, level] of levels.entries()) clock.after((index + 1) / 4, () => samples$.next({ level }));

  const result = bench.start(root, {}, name);
  const halt = () => {
    result.halt();
    result.statusAtHalt = result.status;
  };
  clock.after(haltAt, () => (phase === 'at once' ? halt() : clock[phase](halt)));
  return result;
}

export async function play({ root, tasks }, fate) {
  const bench = workbench({ tasks });
  const result = stage(bench, root, fate);
  await bench.clock.run(END);
  return { ...bench, result, root, tasks };
}

/** Checks something of each of many random tasks, each with a random fate. */
export const forAnyRun = (check, options) =>
  fc.assert(
    fc.asyncProperty(plans, fates, async (plan, fate) => {
      await check(await play(build(plan, options), fate));
    }),
    RUNS,
  );

/** The reports in order, each with the runs of skills that are under way just before it. */
export function* reportsOf(events) {
  const live = new Set();
  for (const event of events) {
    if (event.type !== 'report') continue;
    yield { ...event, live };
    if (event.name === 'begin') live.add(event.value);
    if (event.name === 'end') live.delete(event.value);
  }
}

/** Each run that began while one that is not above it held one of its actuators. */
export function overlapsIn(events) {
  const overlaps = [];
  for (const { t, name, value: run, live } of reportsOf(events)) {
    if (name !== 'begin') continue;
    const holders = [...live].filter(({ drives }) => drives.some((actuator) => run.drives.includes(actuator)));
    for (const rival of holders) if (!run.above.includes(rival.name)) overlaps.push([t, run.name, rival.name]);
  }
  return overlaps;
}

export const refusalsIn = (events) =>
  events.map(({ reason, text }) => reason ?? text ?? '').filter((words) => words.includes('one owner at a time'));
