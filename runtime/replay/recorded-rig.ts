import { resolve } from 'node:path';
import { Datum } from '../../core/files/datum.ts';
import { InputError, Problems, startOf } from '../../core/files/problem.ts';
import { kindsWith, loadRigModules } from '../../language/rig/drivers.ts';
import type { Rig, RobotRig } from '../../language/rig/plan.ts';
import type { Header } from '../../recording/header.ts';
import { findFile } from '../recorded-source.ts';

/** The rig of a recorded run, as far as its mission could tell. So a replay needs neither its file nor its drivers. */
export async function recordedRig(
  { source, robots, places, plan }: Header,
  recording: string,
): Promise<Rig | undefined> {
  const { rig, kindModules = [] } = source;
  if (!rig) return undefined;
  const files = kindModules.map((module) => {
    const file = findFile(module, recording);
    if (file) return resolve(file);
    throw InputError.at(
      startOf(recording),
      `The recorded rig's kinds of device are in ${module.path}, which is not there. Put it back.`,
    );
  });
  const found = new Problems();
  const modules = await loadRigModules(new Datum(files, startOf(recording)), found);
  found.throwIfErrors();
  const bare = { place: startOf(rig.name), drivers: [], simulated: [], limits: {}, stopPins: [] };
  const recorded = robots.map(({ name, devices }): [string, RobotRig] => {
    const declared = Object.entries(devices).map(
      ([device, { kind, spec, isSensor: sensor, isActuator: actuator }]) =>
        [device, { kind, spec, sensor, actuator }] as const,
    );
    const size = plan.robots.find((robot) => robot.name === name)?.model?.size;
    return [name, { ...bare, size, devices: new Map(declared), staleAfter: new Map() }];
  });
  const settled = { ...rig, places, startUp: 0, stopKey: false, robots: new Map(recorded) };
  return {
    file: rig.name,
    params: Object.keys(rig.params),
    settle: (_, problems, kinds) => ({ ...settled, ...kindsWith(modules, problems, kinds) }),
  };
}
