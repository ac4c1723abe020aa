import { JOB_STATUS } from '../core/contracts/jobs.ts';
import { type Exchange, PEER_FOUND, PEER_LOST } from '../core/contracts/talk.ts';
import type { Place, Problems } from '../core/files/problem.ts';
import type { Task } from '../core/kernel/task.ts';
import { editsBetween, fold, nearestName } from '../core/values/names.ts';
import { actionsOf, statesOf } from '../machines/state-graph.ts';
import { fixedValue } from '../trees/binding.ts';
import { receive } from '../trees/nodes/messages.ts';
import { type Inventory, inventoryOf, taskOf } from './inventory.ts';
import type { RobotPlan } from './plan.ts';

/** Events that no task of the mission sends. */
const BUILT_IN = [PEER_LOST, PEER_FOUND, JOB_STATUS];
const SENDING: readonly Exchange['verb'][] = ['send', 'send-confirmed', 'request'];
/** Shorter words that differ in one letter are often both meant, as `stop` and `step` are. */
const SHORTEST_MISTYPED = 5;

export interface Talkers {
  readonly robots: readonly RobotPlan[];
  readonly tasks: ReadonlyMap<string, Task>;
  /** The events under `team.messages`, whose spelling is meant. */
  readonly declared: readonly string[];
  readonly hasOutsidePeers: boolean;
  /** Whether a part comes from the user's files. */
  isOwn(name: string): boolean;
}

interface Awaited {
  readonly event: string;
  readonly from: unknown;
  readonly place: Place;
  /** The machine that has a transition for it. Without one, a `receive` waits for it. */
  readonly machine?: string;
}

interface Sent extends Exchange {
  readonly from: string;
}

/**
 * Reports each event that a robot waits for and that nobody sends it, if it is to come from a teammate or looks like a slip
 * for one that is sent. Any other may come from the operator.
 */
export function checkReceives(team: Talkers, problems: Problems): void {
  const { robots, tasks, declared } = team;
  const sends = robots.flatMap(({ name: from, exchanges = [] }) =>
    exchanges.flatMap((exchange): Sent[] => (SENDING.includes(exchange.verb) ? [{ ...exchange, from }] : [])),
  );
  const mayImprovise = (robot: RobotPlan): boolean => hasUndeclaredSends(robot, team);

  for (const robot of robots) {
    const heard = (robot.exchanges ?? []).flatMap(({ verb, event }) => (verb === 'await' && event) || []);
    if (heard.length === 0) continue;
    const incoming = sends.filter(({ peer = robot.name }) => peer === robot.name);
    for (const { event, from, place, machine } of awaitedIn(inventoryOf(robot.tree, tasks))) {
      const sender = robots.find(({ name }) => name === from);
      const offered = incoming.filter((sent) => !sender || sent.from === sender.name);
      if (BUILT_IN.includes(event) || (from !== undefined && !sender)) continue;
      if (offered.some((sent) => (sent.event ?? event) === event)) continue;

      const names = offered.map((sent) => sent.event as string);
      const meant = declared.includes(event) ? undefined : slipOf(event, names, heard);
      const guess = meant ? ` Did you mean "${meant.name}"?` : '';
      if (machine !== undefined) {
        if (meant?.isSure)
          problems.error(place, `${machine} has a transition for "${event}", which nobody sends.${guess}`);
      } else if (sender && (meant?.isSure || !mayImprovise(sender))) {
        const other = incoming.find((sent) => sent.event === event)?.from;
        const fix = other ? ` Did you mean "from: ${other}"?` : ' Send it, or correct "from".';
        problems.error(place, `${sender.name} never sends "${event}" to ${robot.name}.${guess || fix}`);
      } else if (meant) {
        const isSure = meant.isSure || !(sender || team.hasOutsidePeers || robots.some(mayImprovise));
        const fix = 'If it is right, add "from: operator" or declare it in the "talks" of the skill that sends it.';
        const message = `Nobody sends "${event}" to ${robot.name}.${guess} ${fix}`;
        problems.add({ ...place, severity: isSure ? 'error' : 'warning', message });
      }
    }
  }
}

function awaitedIn({ nodes, machines, skills }: Inventory): Awaited[] {
  const received = nodes.flatMap(({ definition, inputs, place }) =>
    definition === receive && place
      ? (inputs.event?.examples ?? []).map((event) => ({ event: String(event), from: fixedValue(inputs.from), place }))
      : [],
  );
  const emitted = skills.flatMap(({ emits }) => emits);
  const handled = machines.flatMap((machine) => {
    const place = (nodes.find((node) => taskOf(node) === machine) ?? nodes[0])?.place;
    const events = statesOf(machine.config).flatMap(({ value }) => Object.keys(value.on ?? {}));
    return events.flatMap((event) =>
      place && !emitted.includes(event) ? [{ event, from: undefined, place, machine: machine.name }] : [],
    );
  });
  return [...received, ...handled];
}

/** The one of the `sent` events that was likely meant. It is sure if the two are all but the same, and nothing takes that one. */
function slipOf(event: string, sent: readonly string[], heard: readonly string[]) {
  const isUnheard = (name: string): boolean => !heard.some((other) => other === name || other.endsWith('*'));
  const mistyped = sent.find((name) => isMistyped(event, name));
  if (mistyped !== undefined) return { name: mistyped, isSure: isUnheard(mistyped) };
  const name = nearestName(event, sent.filter(isUnheard));
  return name === undefined ? undefined : { name, isSure: false };
}

/** Whether they differ just in case and hyphens, or in one letter of a long word. `bay-1` and `bay-2` do neither. */
function isMistyped(written: string, meant: string): boolean {
  if (fold(written) === fold(meant)) return true;
  const [ours, theirs] = [written.toLowerCase().split(/[^\p{L}]+/u), meant.toLowerCase().split(/[^\p{L}]+/u)];
  const word = theirs.find((one, index) => one !== ours[index]) ?? '';
  return word.length >= SHORTEST_MISTYPED && editsBetween(fold(written), fold(meant)) === 1;
}

/** Whether a robot has code that could send anything. One with no `do` here may be run from another file. */
function hasUndeclaredSends({ tree, companions }: RobotPlan, { tasks, isOwn }: Talkers): boolean {
  const { nodes, skills, states, machines } = inventoryOf(tree, tasks);
  const isComputed = (action: unknown): boolean => Object(action).type === 'xstate.enqueueActions';
  return (
    !tree ||
    [...skills, ...companions.map(({ companion }) => companion)].some(({ name }) => isOwn(name)) ||
    nodes.some((node) => node.definition.missing || (!taskOf(node) && !node.scope && isOwn(node.definition.name))) ||
    states
      .flatMap(actionsOf)
      .some(({ value }) => isComputed(value.type) || (value.type === 'send' && typeof value.params === 'function')) ||
    machines.some(({ logic }) => Object.values(logic.implementations.actions).some(isComputed))
  );
}
