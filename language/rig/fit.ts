import type { DeviceKinds } from '../../core/contracts/define-device.ts';
import type { DeviceDeclaration } from '../../core/contracts/define-driver.ts';
import { type Problems, startOf } from '../../core/files/problem.ts';
import { matchName, suggest } from '../../core/values/names.ts';
import { checkDevice, modelSchemaOf, type RobotModel } from '../../core/world/robot-model.ts';
import { KINDS } from '../../missions/index.ts';
import { type DeviceFacts, factsOf } from '../check-devices.ts';
import { isRig } from '../load-rig.ts';
import type { Overrides } from '../params.ts';
import type { Plan, PlanOptions } from '../plan.ts';
import { type RigPlan, type RobotRig, simulatorOf } from './plan.ts';

/** A robot's body when neither its rig nor its mission says. */
const USUAL_SIZE = { length: 0.3, width: 0.3, height: 0.1 };

/** What a rig must know of the mission that it is to run. */
interface MissionFacts {
  readonly robots: readonly string[];
  /** Without these, it takes any name. */
  readonly params?: readonly string[];
  readonly kinds?: DeviceKinds;
}

/** Gives a rig its robots and its share of `set`, and returns the mission's share. A param of both goes to both. */
export function fitRig(
  { rig, set = {}, as }: PlanOptions,
  mission: MissionFacts,
  problems: Problems,
): { rig?: RigPlan; set: Overrides } {
  if (!rig) return { set };
  if (!isRig(rig)) throw new TypeError('A run takes the rig that loadRig resolves to. Only loadMission takes a name.');
  const shares: Record<'rig' | 'mission', [string, unknown][]> = { rig: [], mission: [] };
  for (const [name, value] of Object.entries(set)) {
    const isIn = (params: readonly string[]): boolean => matchName(name.normalize(), params) !== undefined;
    if (isIn(rig.params)) shares.rig.push([name, value]);
    if (mission.params ? isIn(mission.params) : !isIn(rig.params)) shares.mission.push([name, value]);
    else if (!isIn(rig.params)) {
      const help = suggest(name, [...(mission.params ?? []), ...rig.params]);
      problems.error(startOf(`--set ${name}`), `Neither the mission nor the rig has a param "${name}". ${help}`);
    }
  }
  const settled = rig.settle(Object.fromEntries(shares.rig), problems, mission.kinds);
  const robots = assign(settled.robots, mission.robots, as, rig.file, problems);
  return { rig: { ...settled, robots }, set: Object.fromEntries(shares.mission) };
}

function assign(
  written: ReadonlyMap<string | undefined, RobotRig>,
  robots: readonly string[],
  as: string | undefined,
  file: string,
  problems: Problems,
): Map<string, RobotRig> {
  const here = as === undefined ? robots : robots.filter((name) => name === matchName(as, robots));
  const names = [...written.keys()].filter((name) => name !== undefined);
  const only = written.get(undefined);
  if (only && here.length > 1) {
    const fix = 'Say which it is with --as, or list each under "robots" in a rig of your own.';
    problems.error(only.place, `The rig is for one robot, and the mission has ${robots.join(', ')}. ${fix}`);
    return new Map();
  }
  return new Map(
    here.flatMap((robot) => {
      const rig = only ?? written.get(matchName(robot, names) ?? '');
      if (rig) return [[robot, rig]];
      const fix = `Add "${robot}: { simulated: all }" under "robots", or run the others with --as.`;
      const [first] = written.values();
      const has = names.length > 0 ? `, but only ${names.join(', ')}` : '';
      problems.error(first?.place ?? startOf(file), `The rig has no robot "${robot}"${has}. ${fix}`);
      return [];
    }),
  );
}

/** A robot's devices on its rig, from those of its model. `undefined` if they are not known. */
export function devicesOnRig(
  rig: RobotRig | undefined,
  modelled: ReadonlyMap<string, DeviceFacts> | undefined,
  kinds: DeviceKinds,
  problems: Problems,
): Map<string, DeviceFacts> | undefined {
  if (!rig?.devices || !modelled) return undefined;
  const devices = new Map(rig.simulated === 'all' ? modelled : []);
  for (const { name, place } of rig.simulated === 'all' ? [] : rig.simulated) {
    const facts = modelled.get(name);
    const help = modelled.size > 0 ? suggest(name, modelled.keys()) : 'Give the robot a "model" in the mission.';
    if (facts) devices.set(name, facts);
    else problems.error(place, `The robot's model has no "${name}" to simulate. ${help}`);
  }
  const hasTwins = rig.simulated === 'all' || rig.simulated.length > 0;
  for (const [name, declaration] of rig.devices) {
    const twin = hasTwins && modelled.get(name)?.kind === declaration.kind ? modelled.get(name) : undefined;
    devices.set(name, { ...factsOf(declaration, kinds), twin });
  }
  checkMountings(devices, rig, problems);
  const has = (wanted: string): boolean => [...devices.values()].some(({ kind }) => kind === wanted);
  if (!rig.size && modelled.size === 0 && has('laser') && has('base'))
    problems.warn(
      rig.place,
      'Give the robot a "size". Without one, it keeps clear of what its lidar sees as if it were 30 x 30 cm.',
    );
  return devices;
}

/** A camera or a gripper names the servo, the lift or the arm that it rides on, which another driver may give. */
function checkMountings(
  devices: ReadonlyMap<string, DeviceFacts>,
  { place, composed }: RobotRig,
  problems: Problems,
): void {
  const specs = Object.fromEntries([...devices].map(([name, { kind, spec }]) => [name, { ...Object(spec), kind }]));
  for (const [name, { declared }] of devices)
    if (declared && (declared.frames || composed?.some((it) => it.name === name)))
      checkDevice(specs, name, declared, (path, message) =>
        problems.error(place, `Bad "${path.join('.')}" of ${name}. ${message}`),
      );
}

const simulatesAny = ({ robots }: RigPlan): boolean =>
  [...robots.values()].some(({ simulated }) => simulated === 'all' || simulated.length > 0);

/** Where nothing is simulated there is no world, and a model only tells a viewer what its robot really has. */
export function onRig<Planned extends Pick<Plan, 'world' | 'robots'>>(
  plan: Planned,
  rig: RigPlan | undefined,
): Planned {
  if (!rig) return plan;
  if (simulatesAny(rig) || simulatorOf(rig)) return { ...plan, rig };
  const robots = plan.robots.map((robot) => {
    const own = rig.robots.get(robot.name);
    return own ? { ...robot, model: displayModelOf(own, robot.model), errors: undefined } : robot;
  });
  return { ...plan, rig, robots, world: undefined };
}

/** The model that a viewer draws: the mission's, if there is one, with the rig's size and devices. */
function displayModelOf(
  { size, devices = new Map() }: RobotRig,
  given: RobotModel | undefined,
): RobotModel | undefined {
  if (!given && devices.size === 0) return undefined;
  const model = given ?? modelSchemaOf(KINDS).parse({ version: 1, name: 'robot', size: USUAL_SIZE });
  // Lifts and cameras are drawn from their specs.
  const specs = [...devices].flatMap(([name, { kind, spec }]: [string, DeviceDeclaration]) =>
    spec || !['lift', 'camera'].includes(kind) ? [[name, { kind, ...(spec as object) }]] : [],
  );
  return { ...model, size: size ?? model.size, devices: Object.fromEntries(specs) };
}
