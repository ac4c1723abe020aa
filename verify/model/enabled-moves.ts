import { PEER_FOUND, PEER_LOST } from '../../core/contracts/talk.ts';
import type { Task } from '../../core/kernel/task.ts';
import type { Plan } from '../../language/plan.ts';
import type { Machine } from '../../machines/define-machine.ts';
import type { Environment } from './environment.ts';
import type { LiveTrees } from './live-trees.ts';
import { describeTimer, type MachineRun } from './machine-run.ts';
import type { ManualClock } from './manual-clock.ts';
import type { ModelTalk } from './model-talk.ts';
import type { Notes } from './notes.ts';
import { outputsOf, type SkillStub } from './stand-ins.ts';
import type { Move } from './step.ts';
import { UNKNOWN } from './unknown.ts';

/** One robot's logic, with stand-ins for its tasks. */
export interface StubbedLogic {
  readonly name: string;
  readonly plan: Plan;
  readonly notes: Notes;
  readonly environment: Environment;
  readonly tree: Task | undefined;
  readonly tasks: ReadonlyMap<string, Task>;
}

/** All of a robot that is under way. */
export interface Running {
  readonly logic: StubbedLogic;
  readonly clock: ManualClock;
  readonly talk: ModelTalk;
  readonly trees: LiveTrees;
  readonly machines: readonly { readonly machine: Machine; readonly path: string; readonly run: MachineRun }[];
  readonly stubs: readonly SkillStub[];
  readonly lostPeers: Set<string>;
}

type Option = readonly [move: Move, act: () => void];

/** What can happen to a robot next, but for a teammate's message, each with what makes it happen. */
export const optionsOf = (running: Running): Option[] => [
  ...fromOutside(running),
  ...running.stubs.flatMap((stub) => ofStub(stub, running)),
  ...timersOf(running),
];

function fromOutside({ logic: { name: to, environment }, trees, talk, lostPeers }: Running): Option[] {
  const { roots } = trees;
  if (roots.length === 0) return [];
  // The environment can wait until its last event of a name has been taken, which keeps a mailbox small.
  const isDue = (event: string): boolean => environment.isHandled(event) || !trees.isWaiting(event);
  const events = environment.events
    .filter(({ event }) => isDue(event))
    .map(
      ({ event, from }): Option => [
        { kind: 'event', event, from },
        () => talk.receive({ from, to, event, data: UNKNOWN }),
      ],
    );
  const peers = environment.watches.map((from): Option => {
    const event = lostPeers.has(from) ? PEER_FOUND : PEER_LOST;
    const act = (): void => {
      if (!lostPeers.delete(from)) lostPeers.add(from);
      talk.receive({ from, to, event });
    };
    return [{ kind: 'peer', event, from }, act];
  });
  return [...events, ...peers, [{ kind: 'tick' }, () => roots.map((root) => root.wake())]];
}

function ofStub(stub: SkillStub, { logic: { name, notes, environment }, stubs, talk }: Running): Option[] {
  const { skill, scope, inputs, subscriber } = stub;
  if (!subscriber) return [];
  const twins = stubs.filter((other) => other.scope.path === scope.path);
  const path = twins.length > 1 ? `${scope.path}#${twins.indexOf(stub) + 1}` : scope.path;
  const about = { skill: skill.name, path };
  const succeed = (): void => {
    subscriber.next(outputsOf(skill, inputs, notes));
    subscriber.complete();
  };
  const options: Option[] = [
    [{ kind: 'succeeds', ...about }, succeed],
    [{ kind: 'fails', ...about }, () => subscriber.error(new Error(UNKNOWN))],
    ...skill.emits.map((event): Option => [{ kind: 'emits', ...about, event }, () => scope.emit?.(event, UNKNOWN)]),
  ];
  for (const { verb, event, peer: to } of skill.outline(inputs).talks ?? []) {
    if (verb === 'await') notes.assume(`${skill.name} can end whether or not "${event ?? 'any message'}" comes`);
    if (verb === 'await' || (verb === 'send' && event && !environment.isHeeded(event))) continue;
    if (verb === 'send' && event !== undefined && to !== undefined)
      options.push([{ kind: 'sends', ...about, event, to }, () => talk.send({ from: name, to, event, data: UNKNOWN })]);
    else notes.markIncomplete(`it cannot follow the "${verb}" of the skill ${skill.name}`);
  }
  return options;
}

function timersOf({ machines, trees, clock }: Running): Option[] {
  const ofMachines = machines.flatMap(({ machine, path, run }) =>
    run.timers().map((id): Option => {
      const { delay, state } = describeTimer(machine.logic, id);
      return [{ kind: 'timer', name: delay, path: state ? `${path}/${state}` : path, id }, () => run.ring(id)];
    }),
  );
  const ofNodes = trees.nodes
    .filter(({ isTiming }) => isTiming)
    .map((node): Option => {
      const ring = (): void => {
        node.startTimer(0);
        node.wake();
      };
      return [{ kind: 'timer', name: node.name, path: node.path, id: String(node.id) }, ring];
    });
  const alarms = [...clock.alarms];
  const others = alarms.map((alarm): Option => {
    const number = alarms.filter(({ seconds }) => seconds === alarm.seconds).indexOf(alarm);
    const ring = (): void => {
      clock.alarms.delete(alarm);
      alarm.action();
    };
    return [{ kind: 'timer', name: `${alarm.seconds} s`, path: '', id: String(number) }, ring];
  });
  return [...ofMachines, ...ofNodes, ...others];
}
