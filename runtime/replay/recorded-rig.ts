import { startOf } from '../../core/files/problem.ts';
import type { Rig, RobotRig } from '../../language/rig/plan.ts';
import type { Header } from '../../recording/header.ts';

/** The rig of a recorded run, as far as its mission could tell. So a replay needs neither its file nor its drivers. */
export function recordedRig({ source: { rig }, robots, places }: Header): Rig | undefined {
  if (!rig) return undefined;
  const bare = { place: startOf(rig.name), drivers: [], simulated: [], size: undefined, limits: {}, stopPins: [] };
  const recorded = robots.map(({ name, devices }): [string, RobotRig] => {
    const declared = Object.entries(devices).map(
      ([device, { kind, spec, isSensor: sensor, isActuator: actuator }]) =>
        [device, { kind, spec, sensor, actuator }] as const,
    );
    return [name, { ...bare, devices: new Map(declared), staleAfter: new Map() }];
  });
  const settled = { ...rig, places, startUp: 0, stopKey: false, robots: new Map(recorded) };
  return { file: rig.name, params: Object.keys(rig.params), settle: () => settled };
}
