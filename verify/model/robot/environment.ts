import { JOB_REQUESTS } from '../../../core/contracts/jobs.ts';
import { OPERATOR } from '../../../core/contracts/link.ts';
import { type Exchange, exchange, PEER_FOUND, PEER_LOST } from '../../../core/contracts/talk.ts';
import { isRecord, orNothing } from '../../../core/values/plain-data.ts';
import { type Inventory, inventoryOf } from '../../../language/inventory.ts';
import type { Plan, RobotPlan } from '../../../language/plan.ts';
import { anything } from '../../../machines/probe.ts';
import { actionsOf } from '../../../machines/state-graph.ts';
import { watchedBy } from '../../../runtime/messengers.ts';
import { fixedValue } from '../../../trees/binding.ts';
import type { Blueprint } from '../../../trees/blueprint.ts';
import { jobQueue } from '../../../trees/nodes/scheduler/job-queue.ts';
import { JOB_ORDER } from '../../../trees/nodes/team-queue/protocol.ts';
import { teamQueue } from '../../../trees/nodes/team-queue/team-queue.ts';
import type { Lessons } from '../lessons.ts';

/** What reaches one robot from outside its own logic. */
export interface Environment {
  readonly inventory: Inventory;
  /** The events that no teammate sends, and that may therefore come at any time. */
  readonly events: readonly { readonly event: string; readonly from: string }[];
  /** The peers whose loss it hears of. */
  readonly watches: readonly string[];
  /** Whether one of its machines could act on that event. */
  isHandled(event: string): boolean;
  /** Whether a machine or a tree of the team, and not just a skill, could act on that event. */
  isHeeded(event: string): boolean;
  /** Whether a teammate is known to send it that event. */
  isSent(event: string): boolean;
  /** Whether anything at all is known to reach it from a teammate. */
  readonly isAddressed: boolean;
  /** The `team-queue` that a robot runs. */
  queueOf(keeper: string): Blueprint | undefined;
  /** Why its events cannot all be told beforehand. */
  readonly incomplete: readonly string[];
}

const SENDING: readonly Exchange['verb'][] = ['send', 'send-confirmed', 'request'];

const ANSWERED: readonly Exchange['verb'][] = ['send-confirmed', 'request'];

const covers = (events: readonly string[], name: string): boolean =>
  events.some((event) => event === name || event.endsWith('*'));

/** Works out, for each robot by name, which events belong to the environment. */
export function environmentsOf(plan: Plan, lessons: Lessons): Map<string, Environment> {
  const { robots, tasks } = plan;
  const all = robots.map((robot) => {
    const inventory = inventoryOf(robot.tree, tasks);
    const receives = receivesOf(inventory.nodes);
    const handled = inventory.states.flatMap(({ value }) => Object.keys(value.on ?? {}));
    return { robot, inventory, receives, handled, sends: [...sendsOf(robot), ...computedSendsOf(inventory)] };
  });
  const heeded = all.flatMap(({ receives, handled }) => [...handled, ...receives.map(({ event }) => event ?? '*')]);

  const entries = all.map(({ robot, inventory, receives, handled }): [string, Environment] => {
    const sends = all.flatMap(({ robot: sender, sends }) =>
      sends.filter(({ peer = robot.name }) => sender !== robot || peer === robot.name),
    );
    const raised = inventory.states.flatMap(actionsOf).map(({ value }) => eventRaisedBy(value.type));
    const emitted = inventory.skills.flatMap(({ emits }) => emits);
    const learnt = lessons.eventsFor(robot.name);
    const sent = [...sends.flatMap(({ event }) => event ?? []), ...learnt];
    const taken = new Set([...sent, ...emitted, ...raised, PEER_LOST, PEER_FOUND]);
    const awaited = [
      ...handled.map((event) => ({ event: event.replace(/\*$/, 'any-other'), from: OPERATOR })),
      ...receives.flatMap(({ event, from = OPERATOR }) => (event === undefined ? [] : [{ event, from }])),
    ];
    // What is awaited from outside the team can come from there, whoever else sends an event of that name.
    const isOutside = (from?: string): boolean => from !== undefined && !robots.some(({ name }) => name === from);
    const free = [
      ...awaited.filter(({ event }) => !taken.has(event) && !event.startsWith('xstate.')),
      ...receives.flatMap(({ event, from }) =>
        event !== undefined && sent.includes(event) && isOutside(from) ? [{ event, from: from as string }] : [],
      ),
    ];
    const events = [...new Map(free.map((item) => [JSON.stringify(item), item])).values()];
    const isVague = receives.some(({ event }) => event === undefined);
    const isFor = ({ name }: RobotPlan, { verb, peer = robot.name }: Exchange): boolean =>
      name === robot.name ? ANSWERED.includes(verb) : verb !== 'await' && peer === robot.name;
    const isAddressed = robots.some((other) => other.exchanges?.some((exchange) => isFor(other, exchange)));
    return [
      robot.name,
      {
        ...{ inventory, events, watches: watchedBy(robot, plan) },
        isHandled: (name) => covers(handled, name),
        isHeeded: (name) => covers(heeded, name),
        isSent: (name) => sent.includes(name) || name.endsWith('*'),
        queueOf: (keeper) =>
          all
            .find((it) => it.robot.name === keeper)
            ?.inventory.nodes.find(({ definition }) => definition === teamQueue),
        isAddressed: isAddressed || learnt.length > 0,
        incomplete: isVague
          ? ["an event is named only at run time, so it cannot tell which are the environment's"]
          : [],
      },
    ];
  });
  return new Map(entries);
}

/** A service runs outside the logic, so what it sends comes from the environment. */
function sendsOf({ exchanges = [], companions }: RobotPlan): Exchange[] {
  const ofServices = companions.flatMap(({ companion, inputs }) => companion.outline(inputs).talks ?? []);
  const isOfService = ({ event }: Exchange): boolean => ofServices.some((other) => other.event === event);
  return exchanges.filter((exchange) => SENDING.includes(exchange.verb) && !isOfService(exchange));
}

/** The machines' `send` actions whose params are a function, as far as they show without real data. */
function computedSendsOf({ states }: Inventory): Exchange[] {
  const args = { context: anything(), event: anything() };
  return states.flatMap(actionsOf).flatMap(({ value: { type, params } }) => {
    const { event } = Object(type === 'send' && typeof params === 'function' && orNothing(() => params(args)));
    return typeof event === 'string' ? [exchange('send', event)] : [];
  });
}

/** What the `receive` nodes and a scheduler's jobs wait for. An event that is named only at run time is `undefined`. */
export function receivesOf(nodes: Inventory['nodes']): { event: string | undefined; from: string | undefined }[] {
  const jobs = nodes
    .filter(({ definition }) => definition.name === jobQueue.name)
    .flatMap(
      ({ inputs }): ReturnType<typeof receivesOf> =>
        // A team's queue is taken as the environment of each of its robots.
        inputs.from
          ? [{ event: JOB_ORDER, from: OPERATOR }]
          : [JOB_REQUESTS.submit, JOB_REQUESTS.cancel].map((event) => ({ event, from: undefined })),
    );
  const received = nodes
    .filter(({ definition }) => definition.name === 'receive')
    .flatMap(({ inputs: { event, from } }) => {
      const names = event?.examples?.length ? event.examples.map(String) : [undefined];
      return names.map((name) => ({ event: name, from: fixedValue(from) as string | undefined }));
    });
  return [...received, ...jobs];
}

function eventRaisedBy(action: unknown): unknown {
  const { type, event } = Object(action);
  return type === 'xstate.raise' && isRecord(event) ? event.type : undefined;
}
