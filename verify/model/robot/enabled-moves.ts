import { PEER_FOUND, PEER_LOST } from '../../../core/contracts/talk.ts';
import type { Task } from '../../../core/kernel/task.ts';
import type { Plan } from '../../../language/plan.ts';
import type { TreeTask } from '../../../trees/tree-task.ts';
import { UNKNOWN } from '../data/unknown.ts';
import type { Move } from '../step.ts';
import type { Environment } from './environment.ts';
import type { LiveTree } from './live-tree.ts';
import type { ManualClock } from './manual-clock.ts';
import type { ModelTalk } from './model-talk.ts';
import type { Notes } from './notes.ts';
import type { Stub, Stubs } from './stubs.ts';
import { holdsIn } from './watch-hold.ts';

/** One robot's logic, with stand-ins for its tasks. */
export interface StubbedLogic {
  readonly name: string;
  readonly plan: Plan;
  readonly notes: Notes;
  readonly environment: Environment;
  readonly tree: TreeTask | undefined;
  readonly tasks: ReadonlyMap<string, Task>;
}

/** All of a robot that is under way. */
export interface Running {
  readonly logic: StubbedLogic;
  readonly clock: ManualClock;
  readonly talk: ModelTalk;
  readonly activeTrees: readonly LiveTree[];
  readonly stubs: Stubs;
  standing: { readonly foundPeers: readonly string[] };
}

type Option = readonly [move: Move, act: () => void];

/** What can happen to a robot next, but for a teammate's message, each with what makes it happen. */
export const optionsOf = (running: Running): Option[] => [
  ...fromOutside(running),
  ...grants(running),
  ...[...running.stubs.running.values()].flatMap((stub) => ofStub(stub, running)),
  ...[...running.stubs.windingDown].map(
    ([path, { skill, end }]): Option => [{ kind: 'succeeds', skill: `the wind-down of ${skill}`, path }, end],
  ),
  ...[...running.clock.alarms.values()].map(({ move, ring }): Option => [move, ring]),
];

function fromOutside(running: Running): Option[] {
  const { logic, activeTrees: trees, talk, standing } = running;
  const { name: to, environment } = logic;
  if (trees.length === 0) return [];
  // The environment can wait until its last event of a name has been taken, which keeps a mailbox small.
  const isHeld = (event: string, from: string) => (tree: LiveTree) =>
    tree.letters.some((letter) => letter.event === event && letter.from === from);
  const isDue = (event: string, from: string): boolean =>
    environment.isHandled(event) || trees.some((tree) => tree.wants(event) && !isHeld(event, from)(tree));
  const events = environment.events
    .filter(({ event, from }) => isDue(event, from))
    .map(
      ({ event, from }): Option => [
        { kind: 'event', event, from },
        () => talk.receive({ from, to, event, data: UNKNOWN }),
      ],
    );
  const peers = environment.watches.map((from): Option => {
    const others = standing.foundPeers.filter((peer) => peer !== from);
    const event = others.length < standing.foundPeers.length ? PEER_LOST : PEER_FOUND;
    const act = (): void => {
      running.standing = { ...standing, foundPeers: event === PEER_FOUND ? [...others, from].sort() : others };
      // News of a peer that no node has taken yet is not heaped up.
      if (!trees.some(isHeld(event, from)) || environment.isHandled(event)) talk.receive({ from, to, event });
      else logic.notes.assume(`its mailbox holds at most one "${event}" of ${from}`);
    };
    return [{ kind: 'peer', event, from }, act];
  });
  return [...events, ...peers, [{ kind: 'tick' }, () => trees.map(({ root }) => root.wake())]];
}

function grants({ logic, activeTrees }: Running): Option[] {
  const waiting = logic.plan.shared ? holdsIn(activeTrees).filter(({ memory }) => !memory.isGranted) : [];
  return waiting.map((node): Option => {
    const act = (): void => {
      node.memory.isGranted = true;
      node.wake();
    };
    return [{ kind: 'granted', path: node.path, things: node.memory.things ?? [] }, act];
  });
}

function ofStub(stub: Stub, { logic: { name, notes, environment }, stubs, talk }: Running): Option[] {
  const { skill, scope, path, inputs, ending, subscriber } = stub;
  if (!subscriber) return [];
  const about = { skill: skill.name, path };
  const options: Option[] = [];
  if (ending === 'later' || ending === 'any-time')
    options.push([{ kind: 'succeeds', ...about }, () => stubs.succeed(stub)]);
  if (skill.canFail) options.push([{ kind: 'fails', ...about }, () => stubs.fail(stub)]);
  for (const event of skill.emits)
    options.push([{ kind: 'emits', ...about, event }, () => scope.emit?.(event, UNKNOWN)]);
  for (const { verb, event, peer: to } of skill.outline(inputs).talks ?? []) {
    if (verb === 'await') notes.assume(`${skill.name} can end whether or not "${event ?? 'any message'}" comes`);
    if (verb === 'await' || (verb === 'send' && event && !environment.isHeeded(event))) continue;
    if (verb === 'send' && event !== undefined && to !== undefined)
      options.push([{ kind: 'sends', ...about, event, to }, () => talk.send({ from: name, to, event, data: UNKNOWN })]);
    else notes.markIncomplete(`it cannot follow the "${verb}" of the skill ${skill.name}`);
  }
  return options;
}
