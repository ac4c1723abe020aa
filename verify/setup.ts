import { InputError, startOf } from '../core/files/problem.ts';
import { suggest } from '../core/values/names.ts';
import { type Mission, missionIn } from '../language/load-mission.ts';
import { openSource } from '../language/open-source.ts';
import type { Overrides } from '../language/params.ts';
import type { Rig } from '../language/rig/plan.ts';
import type { Nav2Release } from '../trees/formats/btcpp/nav2-release.ts';
import { createStubs } from './stubs.ts';

/** What to run, as plain data that can be handed to another thread. */
export interface Setup {
  /** A path, or the name of a shipped mission. */
  readonly mission: string;
  readonly set?: Overrides | undefined;
  /** Each as `--errors` takes it. */
  readonly errors?: readonly string[] | undefined;
  readonly tree?: string | undefined;
  readonly nav2?: Nav2Release | undefined;
  /** A path or the name of a shipped rig, and the one robot that it is to run. */
  readonly rig?: string | Rig | undefined;
  readonly as?: string | undefined;
  /** With these, leaves that have no implementation succeed at once. Each entry scripts a leaf, as in `RRF`. */
  readonly stubs?: Readonly<Record<string, string>> | undefined;
  /** What a recording says of the mission's programs. */
  readonly programs?: Readonly<Record<string, unknown>> | undefined;
  /** Each as `--fault` takes it. */
  readonly faults?: readonly string[] | undefined;
}

/** Reads the files once, and leaves the mistakes for `plan` to report. Each plan has the stubs in it. */
export async function openSetup({ mission: source, stubs: scripts, ...options }: Setup): Promise<Mission> {
  const mission = await missionIn(openSource(source), { ...options, lenient: scripts !== undefined }, 'run');
  if (!scripts) return mission;
  return {
    ...mission,
    plan(planOptions) {
      const stubs = createStubs(scripts);
      const plan = mission.plan({ ...planOptions, substitute: stubs.substitute });
      const [unused] = stubs.unused();
      if (unused === undefined) return plan;
      const help = suggest(unused, stubs.candidates());
      throw InputError.at(startOf(`--stub ${unused}`), `No leaf has this name or type. ${help}`);
    },
  };
}
