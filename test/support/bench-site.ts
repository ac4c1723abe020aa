import { join } from 'node:path';
import { Subject } from 'rxjs';
import { Recorder } from '../../runtime/recorder.ts';
import { Run } from '../../runtime/run.ts';
import { openSimulatedSite } from '../../runtime/simulated-site.ts';
import { folderWith } from './project.ts';

export const recordingPath = () => join(folderWith(), 'run.mcap');

/** A sensor that a test feeds by hand. */
export const sensor = (kind, spec = undefined) => ({ kind, spec, samples$: new Subject(), faults$: new Subject() });

/** Records a run whose first robot has these devices. `script` gets the site's context, to feed them. */
export function recordOnBench(
  mission,
  devices,
  script,
  { site: overrides = {}, path = recordingPath(), ...options } = {},
) {
  const failures = [];
  const site = async (context) => {
    const plain = await openSimulatedSite({ ...context, plan: { ...context.plan, world: undefined } });
    script(context);
    return { ...plain, robots: new Map([...plain.robots, [context.plan.robots[0].name, devices]]), ...overrides };
  };
  const recorder = new Recorder({ to: path, onFailure: (message) => failures.push(message) });
  return { path, failures, run: new Run(mission.plan(), { ...options, site, recorder }) };
}
