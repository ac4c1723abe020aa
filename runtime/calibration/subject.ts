import { InputError, Problems, startOf } from '../../core/files/problem.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import { matchName, suggest } from '../../core/values/names.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import { loadMission, type Mission } from '../../language/load-mission.ts';
import { rigFrom } from '../../language/load-rig.ts';
import type { Overrides } from '../../language/params.ts';
import type { RobotPlan } from '../../language/plan.ts';
import { ONLY_ROBOT } from '../../language/plan-mission.ts';
import type { RobotRig } from '../../language/rig/plan.ts';
import { abortOnCrash } from '../crash-guard.ts';
import { startMission } from '../start-mission.ts';

/** A robot of a rig, or a simulated one. */
interface SubjectOptions {
  readonly rig?: string | undefined;
  readonly as?: string | undefined;
  readonly set?: Overrides | undefined;
  readonly model?: string | object | undefined;
  readonly world?: string | object | undefined;
  readonly seed?: number | undefined;
}

/** The robot that is being calibrated. It does everything in ordinary runs, with its rig's limits and stops. */
export class Subject {
  readonly rig: RobotRig | undefined;
  readonly robot: RobotPlan;
  readonly #options: SubjectOptions;

  private constructor(options: SubjectOptions, idle: Mission) {
    const { robots, rig } = idle.plan({ seed: options.seed });
    this.#options = options;
    this.robot = robots[0] as RobotPlan;
    this.rig = rig?.robots.get(this.robot.name);
  }

  static async open(given: SubjectOptions): Promise<Subject> {
    const options = { ...given, as: await robotOf(given) };
    return new Subject(options, await missionOf(options, { wait: 1 }));
  }

  /** Its devices of one kind, each with its spec. */
  devices(wanted: string): Map<string, unknown> {
    const modelled = mapValues(this.robot.model?.devices ?? {}, (spec) => ({ kind: spec.kind, spec }));
    const all = [...(this.rig?.devices ?? Object.entries(modelled))];
    return new Map(all.filter(([, { kind }]) => kind === wanted).map(([name, { spec }]) => [name, spec]));
  }

  /** The name of its only device of a kind, or of the one that was asked for. */
  only(kind: string, asked?: string): string {
    const names = [...this.devices(kind).keys()];
    const name = asked === undefined ? names.length === 1 && names[0] : matchName(asked, names);
    if (name) return name;
    const refuse = (cause: string): InputError => InputError.at(startOf(this.rig ? '--rig' : '--model'), cause);
    if (names.length === 0) throw refuse(`The robot has no ${kind}. Name one that has.`);
    if (asked !== undefined) throw refuse(`The robot has no ${kind} "${asked}". ${suggest(asked, names)}`);
    throw refuse(`The robot has more than one ${kind}: ${names.join(', ')}. Only one can be calibrated.`);
  }

  /** Runs a tree, and closes the drivers again. Between two runs nothing can move. Rejects unless it succeeds. */
  async run(tree: unknown, hear: (event: RunEvent) => void, use: readonly object[] = []): Promise<void> {
    const { seed, rig } = this.#options;
    const run = startMission(await missionOf(this.#options, tree, use), { seed }, {});
    if (rig) abortOnCrash(run);
    run.events.subscribe(hear);
    const { status, reason } = await run.done;
    if (status !== 'success') throw new Error(`The calibration did not finish: ${reason}`);
  }
}

/** A rig that names just one robot needs no `as`. */
async function robotOf({ rig, as, set = {} }: SubjectOptions): Promise<string> {
  if (rig === undefined || as !== undefined) return as ?? ONLY_ROBOT;
  const names = [...(await rigFrom(rig)).settle(set, new Problems()).robots.keys()];
  if (names.length <= 1) return names[0] ?? ONLY_ROBOT;
  throw InputError.at(
    startOf('--rig'),
    `The rig has several robots. Name one with --as. ${suggest('', names as string[])}`,
  );
}

function missionOf(options: SubjectOptions, tree: unknown, use: readonly object[] = []): Promise<Mission> {
  const { rig, as = ONLY_ROBOT, set, model, world, seed } = options;
  const robots = { [as]: { ...(model && { model }), do: tree } };
  return loadMission({ version: 1, name: 'calibrate', use, ...(world && { world }), robots }, { rig, set, seed });
}
