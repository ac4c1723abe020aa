import type { AnyStateMachine } from 'xstate';
import { JOB_STATUS } from '../core/contracts/jobs.ts';
import { type Exchange, PEER_FOUND, PEER_LOST } from '../core/contracts/talk.ts';
import type { Place, Problem, Problems } from '../core/files/problem.ts';
import type { Task } from '../core/kernel/task.ts';
import { editsBetween, fold, nearestName } from '../core/values/names.ts';
import { familyOf } from '../machines/sources.ts';
import { actionsOf, type StateConfig, statesOf } from '../machines/state-graph.ts';
import { fixedValue } from '../trees/binding.ts';
import { receive } from '../trees/nodes/messages.ts';
import { type Inventory, inventoryOf, taskOf } from './inventory.ts';
import type { RobotPlan } from './plan.ts';

/** Events that no task of the mission sends. */
const BUILT_IN = [PEER_LOST, PEER_FOUND, JOB_STATUS];
const SENDING: readonly Exchange['verb'][] = ['send', 'send-confirmed', 'request'];
/** Shorter words that differ in one letter are often both meant, as `stop` and `step` are. */
const SHORTEST_MISTYPED = 5;

interface Team {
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

interface Inbox {
  readonly robot: string;
  /** The events that something of the robot's acts on. */
  readonly heard: ReadonlySet<string>;
  /** Who sends it each event. An event that is named only at run time is `undefined`. */
  readonly senders: ReadonlyMap<string | undefined, ReadonlySet<string>>;
}

/**
 * Reports each event that a robot waits for and that nobody sends it, if it is to come from a teammate or looks like a slip
 * for one that is sent. Any other may come from the operator.
 */
export function checkReceives(team: Team, problems: Problems): void {
  const sends = team.robots.flatMap(({ name: from, exchanges = [] }) =>
    exchanges.flatMap((exchange): Sent[] => (SENDING.includes(exchange.verb) ? [{ ...exchange, from }] : [])),
  );
  for (const robot of team.robots) {
    const heard = new Set(robot.exchanges?.flatMap(({ verb, event }) => (verb === 'await' && event) || []));
    if (heard.size === 0) continue;
    const incoming = sends.filter(({ peer = robot.name }) => peer === robot.name);
    const inbox = { robot: robot.name, heard, senders: sendersOf(incoming) };
    for (const awaited of awaitedIn(inventoryOf(robot.tree, team.tasks))) {
      const problem = BUILT_IN.includes(awaited.event) ? undefined : problemOf(awaited, inbox, team);
      if (problem) problems.add({ ...awaited.place, ...problem });
    }
  }
}

function sendersOf(sends: readonly Sent[]): Inbox['senders'] {
  const senders = new Map<string | undefined, Set<string>>();
  for (const { event, from } of sends) senders.set(event, (senders.get(event) ?? new Set<string>()).add(from));
  return senders;
}

function problemOf(
  { event, from, machine }: Awaited,
  { robot, heard, senders }: Inbox,
  team: Team,
): Pick<Problem, 'severity' | 'message'> | undefined {
  const sender = team.robots.find(({ name }) => name === from);
  const isOffered = (name: string | undefined): boolean =>
    sender ? Boolean(senders.get(name)?.has(sender.name)) : senders.has(name);
  if ((from !== undefined && !sender) || isOffered(event)) return undefined;

  const offered = [...senders.keys()].filter((name): name is string => name !== undefined && isOffered(name));
  const meant = team.declared.includes(event) ? undefined : slipOf(event, offered, heard);
  if (isOffered(undefined) && !meant?.isSure) return undefined;
  const guess = meant ? ` Did you mean "${meant.name}"?` : '';
  if (machine !== undefined) {
    const message = `${machine} has a transition for "${event}", which nobody sends.${guess}`;
    return meant?.isSure ? { severity: 'error', message } : undefined;
  }
  if (sender && (meant?.isSure || !hasUndeclaredSends(sender, team))) {
    const [other] = senders.get(event) ?? [];
    const fix = other ? ` Did you mean "from: ${other}"?` : ' Send it, or correct "from".';
    return { severity: 'error', message: `${sender.name} never sends "${event}" to ${robot}.${guess || fix}` };
  }
  if (!meant) return undefined;
  const mayCome = () => sender || team.hasOutsidePeers || team.robots.some((other) => hasUndeclaredSends(other, team));
  const fix = 'If it is right, add "from: operator" or declare it in the "talks" of the skill that sends it.';
  return {
    severity: meant.isSure || !mayCome() ? 'error' : 'warning',
    message: `Nobody sends "${event}" to ${robot}.${guess} ${fix}`,
  };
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
function slipOf(event: string, sent: readonly string[], heard: ReadonlySet<string>) {
  const isUnheard = (name: string): boolean => !heard.has(name) && !heard.has('*');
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
function hasUndeclaredSends({ tree, companions }: RobotPlan, { tasks, isOwn }: Team): boolean {
  const { nodes, skills, machines } = inventoryOf(tree, tasks);
  return (
    !tree ||
    [...skills, ...companions.map(({ companion }) => companion)].some(({ name }) => isOwn(name)) ||
    nodes.some((node) => node.definition.missing || (!taskOf(node) && !node.scope && isOwn(node.definition.name))) ||
    machines.flatMap(({ logic }) => familyOf(logic)).some(hasHiddenActions)
  );
}

/** Only a call of `enqueueActions` would tell what it sends. */
const hasHiddenActions = ({ config, implementations }: AnyStateMachine): boolean =>
  [
    ...statesOf(config as StateConfig)
      .flatMap(actionsOf)
      .map(({ value }) => value.type),
    ...Object.values(implementations.actions),
  ].some((action) => Object(action).type === 'xstate.enqueueActions');
