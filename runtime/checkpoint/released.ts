// All that lets a checkpoint of an earlier release resume.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_FOLDER } from '../../core/files/package-folder.ts';
import type { Plan } from '../../language/plan.ts';
import { invocationsOf, statesOf } from '../../machines/state-graph.ts';
import type { Identity } from '../../recording/checkpoint/format.ts';
import { parseExact } from '../../recording/exact-json.ts';
import { fingerprintOf, type Graphs, hashesOf, type ShippedMeaning } from './fingerprint.ts';

/** The shipped missions have gained these since 0.1.0. Its checkpoints resume with them, since a service starts afresh. */
const SERVICES_GAINED = ['track-box', 'track-movers'];

/** The inputs that a service has gained since. A fingerprint holds all of a service's inputs, with their defaults. */
const INPUTS_GAINED = ['useMap', 'searchFor', 'searchWithin'].map((input) => `laser-localisation ${input}`);

/** A plan's identity as the release that wrote a checkpoint would have it, and the shipped machines that have changed since. */
export function acrossUpgrade(then: Identity, plan: Plan, today: Identity): { now: Identity; upgraded: Set<string> } {
  const now = then.graphs ? today : { ...today, ...asReleased(plan) };
  const graphs = then.graphs ?? now.graphs ?? {};
  return { now, upgraded: new Set(Object.keys(graphs).filter((name) => graphs[name] !== today.graphs?.[name])) };
}

/** What 0.1.0 would have made of a plan. Its fingerprints hold the shipped machines whole, as it had them. */
function asReleased(plan: Plan): Required<Pick<Identity, 'fingerprint' | 'graphs'>> {
  const graphs = parseExact(readFileSync(join(PACKAGE_FOLDER, 'missions/machines-0.1.0.json'), 'utf8')) as Graphs;
  const ofShipped: ShippedMeaning = (name, note) => {
    const graph = graphs[name];
    for (const { value } of graph ? statesOf(graph).flatMap(invocationsOf) : []) {
      const source = String(value.src);
      if (graphs[source]) note(`machine ${source}`, () => ofShipped(source, note));
      else note(`skill ${source}`, () => false);
    }
    return graph;
  };
  const robots = plan.robots.map((robot) => ({
    ...robot,
    companions: robot.companions
      .filter(({ companion }) => !SERVICES_GAINED.includes(companion.name))
      .map(({ companion, inputs }) => ({
        companion,
        inputs: Object.fromEntries(
          Object.entries(inputs).filter(([input]) => !INPUTS_GAINED.includes(`${companion.name} ${input}`)),
        ),
      })),
  }));
  return { fingerprint: fingerprintOf({ ...plan, robots }, ofShipped), graphs: hashesOf(graphs) };
}

/** Params to which the shipped missions have given other defaults since 0.1.0. */
const DEFAULTS_CHANGED = ['robotTasks', 'partnerTasks'];

/** The params to resume with: those that were set, and the former defaults in a checkpoint of 0.1.0, which has no `graphs`. */
export function keptParams({ graphs, params, set }: Identity): Identity['set'] {
  const former = Object.entries(params).filter(([name]) => !graphs && DEFAULTS_CHANGED.includes(name));
  return { ...Object.fromEntries(former), ...set };
}
