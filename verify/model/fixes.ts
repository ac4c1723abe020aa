import type { Situation } from '../../language/claims.ts';
import type { Local } from './robot-graph.ts';
import type { Stride } from './search.ts';
import { hasEnded, isLetter } from './step.ts';
import type { TeamGraph } from './team-graph.ts';
import { listed } from './words.ts';

/** What most often mends a finding whose trace is like this one. It is `about` a stuck team, a goal, or an invariant. */
export function fixFor(about: 'stuck' | 'goal' | Situation, graph: TeamGraph, path: readonly Stride[]): string {
  const { after, before, effect } = path.at(-1) as Stride;
  const { step } = effect;
  const robots = graph.robots.map(({ logic }, index) => ({ name: logic.name, ...graph.local(after, index) }));
  const mover = robots.find(({ name }) => name === step.robot) as Local;
  const waiting = listed(robots.filter((robot) => !hasEnded(robot)).map(({ name }) => name));
  const thrower = robots.find(({ error }) => error !== undefined);

  if (thrower) return `Mend the error in ${thrower.name}.`;
  if (step.kind === 'lost' && !step.parcel.kind)
    return `Send "${step.parcel.event}" with "confirmed: true", repeat it until it is answered, or give ${step.robot}'s wait a timeout.`;
  const [repeated] = path.flatMap((stride) => repeatedIn(graph, stride) ?? []);
  if (repeated)
    return `The link repeats "${repeated}". Send it with "confirmed: true", or make a second copy harmless.`;
  if (typeof about !== 'string')
    return new Set(about.reads.map(({ robot }) => robot)).size > 1
      ? `Make ${step.robot} wait for a teammate's word before the last step. No timer keeps two robots in step.`
      : 'Guard the last step, or rule out its cause under "assumptions".';
  if (effect.isFault && 'skill' in step)
    return `Handle the failure of ${step.skill} with a fallback, a retry or "onError", tell the team of it in a "finally", or rule it out under "assumptions".`;
  const quitter = robots.find(({ ending }) => ending === 'failure' || ending === 'fault');
  if (quitter && waiting)
    return `Have ${quitter.name} tell the team when it gives up, or give the wait of ${waiting} a timeout.`;
  const earlier = before && graph.local(before, graph.indexOf.get(step.robot) as number);
  const wasIgnored = earlier?.where === mover.where && earlier.control.letters.length === mover.control.letters.length;
  if (step.kind === 'arrives' && isLetter(step.parcel) && wasIgnored && !mover.ending)
    return `Handle "${step.parcel.event}" in ${mover.where} too, or have ${step.parcel.from} repeat it until it is answered.`;
  if (Object.keys(step.choices ?? {}).some((question) => question.startsWith('"')))
    return 'Give that answer a way on. If the data can never be so, let a skill decide and emit an event.';
  if (about === 'goal') return 'Give that state a way back, or rule out the last step under the goal\'s "assuming".';
  if (!waiting) return 'Keep the robots from ending, or remove "home".';
  return `Check that what ${waiting} must wait for can come, and in that order, or give the wait a timeout. A state that is meant as an end needs "type: final".`;
}

/** The event that arrives in this step, if a copy of it stays in flight. */
function repeatedIn(graph: TeamGraph, { before, after, effect: { step } }: Stride): string | undefined {
  if (step.kind !== 'arrives' || graph.link !== 'duplicating') return undefined;
  const inFlight = graph.robots.length + (graph.indexOf.get(step.robot) as number);
  return before?.[inFlight] === after[inFlight] ? step.parcel.event : undefined;
}
