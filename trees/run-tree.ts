import { concat, defer, EMPTY, first, ignoreElements, merge, Observable, race, tap } from 'rxjs';
import type { Branch } from '../core/kernel/branch.ts';
import { elapsed, every } from '../core/kernel/clock.ts';
import { Handover } from '../core/kernel/handover.ts';
import type { Robot } from '../core/kernel/robot.ts';
import type { Savepoint } from '../core/kernel/savepoint.ts';
import type { TaskScope } from '../core/kernel/task.ts';
import type { WriteListener } from './blackboard.ts';
import { type Blueprint, nodesOf } from './blueprint.ts';
import type { Mailbox } from './mailbox.ts';
import { TreeError, type TreeHost } from './node.ts';
import { permitsOf } from './nodes/permits.ts';
import { Readings } from './readings.ts';
import type { TreeKeeper } from './tree-keeper.ts';
import type { NodeContext, TreeNode } from './tree-node.ts';
import { Walker } from './walker.ts';

/** Seconds between two ticks when nothing wakes a tree sooner. */
export const DEFAULT_TICK_PERIOD = 0.1;
/** A tree that keeps waking itself is made to wait for its period after this many ticks, so that time can pass. */
const MOST_TICKS_AT_ONCE = 100;
/** Seconds that a tree waits for the first sample of each sensor that its conditions read. */
const FIRST_SAMPLE_TIMEOUT = 10;

interface TreeRun extends Omit<NodeContext, 'host'> {
  readonly blueprint: Blueprint;
  readonly scope: TaskScope;
  readonly mailbox: Mailbox;
  readonly period: number;
  /** In a run with a checkpoint. */
  readonly keeper?: TreeKeeper | undefined;
}

/** Ticks a tree on a robot, on its period and whenever something wakes it. A failure is a `TreeError`. */
export function runTree(run: TreeRun, turn$: Observable<never> = EMPTY): Observable<never> {
  const { robot } = run.scope;
  const names = nodesOf(run.blueprint).flatMap(({ inputs }) => Object.values(inputs).flatMap(sensedBy));
  const sensors = new Map([...new Set(names)].flatMap((name) => streamOf(robot, name)));
  const ready = [...sensors].map(([name, samples$]) => firstSample(run, name, samples$));
  return ticking(run, [...sensors.keys()], concat(turn$, merge(...ready)));
}

const sensedBy = ({ key, reads }: Blueprint['inputs'][string]): string[] =>
  key === undefined ? reads.map(({ name }) => name) : [];

function streamOf(robot: Robot, name: string): [string, Observable<unknown>][] {
  const samples$ = robot.devices.get(name)?.samples$;
  return samples$ ? [[name, samples$]] : [];
}

function firstSample({ scope, path }: TreeRun, name: string, samples$: Observable<unknown>): Observable<never> {
  const silence$ = defer(() => {
    throw new TreeError(path, `${name} gave no sample within ${FIRST_SAMPLE_TIMEOUT} s`);
  });
  return race(samples$.pipe(first()), concat(elapsed(scope.robot.clock, FIRST_SAMPLE_TIMEOUT), silence$)).pipe(
    ignoreElements(),
  );
}

/** Its nodes are made at once, so that a halt before `ready$` completes still finds what a restart has left owing. */
function ticking(run: TreeRun, sensors: readonly string[], ready$: Observable<never>): Observable<never> {
  const { blueprint, blackboard, scope, period } = run;
  const { clock, link, log, name: robot } = scope.robot;

  return new Observable((subscriber) => {
    const burst = { time: Number.NaN, ticks: 0 };
    // Each of a wide tree's leaves may end at the same time, and wake it in its turn.
    const mostTicks = Math.max(MOST_TICKS_AT_ONCE, 2 * nodesOf(blueprint).length);
    let isAwake = false;

    const tick = (): void => {
      isAwake = false;
      if (subscriber.closed) return;
      try {
        const status = walker.tick();
        log.add({ type: 'tick', robot, path: scope.path, status });
        if (status === 'failure') subscriber.error(walker.failure);
        else if (status !== 'running') subscriber.complete();
      } catch (error) {
        subscriber.error(error);
      }
    };
    const wake = (): void => {
      if (isAwake || subscriber.closed) return;
      if (burst.time !== clock.now()) Object.assign(burst, { time: clock.now(), ticks: 0 });
      if (++burst.ticks > mostTicks) return;
      isAwake = true;
      clock.soon(tick);
    };

    const readings = new Readings(scope.robot, wake);
    const walker = new Walker(blueprint, { ...run, host: hostOf(run, readings, wake) });
    const onWrite: WriteListener = (_, { watched }, changed) => watched && changed && wake();
    blackboard.listeners.add(onWrite);
    subscriber.add(() => blackboard.listeners.delete(onWrite));
    subscriber.add(() => walker.halt());
    // The tree is about to tick anyway, so the samples that are replayed on subscribing need not wake it.
    isAwake = true;
    const isResumed = scope.savepoint && run.keeper?.keepNodes(walker.root, scope.savepoint);
    const error = (cause: unknown): void => subscriber.error(cause);
    const begin = (): void => {
      const overrule = (): void => overruleLeaves(walker.root, scope.robot);
      overrule();
      const forced$ = scope.robot.forced.added$.pipe(tap(overrule));
      const events$ = merge(every(clock, period), link.inbox(robot), forced$, readings.follow(sensors));
      subscriber.add(events$.subscribe({ next: wake, error }));
      if (isResumed) clock.soon(tick);
      else tick();
    };
    subscriber.add(ready$.subscribe({ complete: begin, error }));
  });
}

function overruleLeaves(root: TreeNode, { forced }: Robot): void {
  if (forced.isEmpty) return;
  for (const node of nodesOf(root))
    if (node.children.length === 0 && forced.has(node.path)) node.overrule(() => forced.take(node.path));
}

function hostOf(run: TreeRun, readings: Readings, wake: () => void): TreeHost {
  const { scope, mailbox, keeper } = run;
  const { robot, handover } = scope;
  const builtIn: Readonly<Record<string, () => unknown>> = {
    time: () => robot.clock.now(),
    places: () => robot.places,
  };
  const innerHandovers = new WeakMap<Observable<never>, Handover>();
  return {
    scope,
    mailbox,
    wake,
    now: () => robot.clock.now(),
    random: robot.random,
    elapsed: (seconds) => elapsed(robot.clock, seconds),
    sense: (name) => readings.latest(name) ?? (Object.hasOwn(builtIn, name) ? builtIn[name]?.() : undefined),
    warn: (path, text) => robot.warn(path, text),
    windDown(work$, cleanUp) {
      if (!cleanUp) return handover.add(work$);
      const { cleanUp$, branch, grace } = cleanUp;
      handover.add(keeper?.outlive(work$, cleanUp$, grace) ?? work$, { branch, inner: innerHandovers.get(cleanUp$) });
    },
    detach(node, branch, onStart) {
      if (scope.keeping?.switching.hasBegun) return EMPTY;
      const inner = new Handover(robot.clock, handover);
      const cleanUp$ = detached(run, node as TreeNode, inner, branch, onStart);
      innerHandovers.set(cleanUp$, inner);
      return cleanUp$;
    },
    observe(node, status) {
      const { id, type: name, path, blame, children, blueprint } = node as TreeNode;
      if (blueprint.name) scope.watch?.hold(node, node.status === 'running' ? [blueprint.name] : []);
      const reason = status === 'failure' ? blame?.reason : undefined;
      const isLeaf = children.length === 0;
      robot.log.add({ type: 'node', robot: robot.name, tree: scope.path, id, path, name, isLeaf, status, reason });
    },
  };
}

/** With a handover of its own, since it is itself what the tree's handover waits for. */
function detached(
  run: TreeRun,
  node: TreeNode,
  handover: Handover,
  branch: Branch,
  onStart?: () => void,
): Observable<never> {
  const { blueprint } = node;
  const { blackboard, path, id } = node.apart();
  const start = (savepoint?: Savepoint): Observable<never> =>
    new Observable((subscriber) => {
      const scope = { ...run.scope, ...permitsOf(node), handover, branch, savepoint };
      // A clean-up that had begun before a restart does not queue again.
      const turn = savepoint?.open('turn');
      const complete = (): void => {
        turn?.keep(() => true);
        onStart?.();
      };
      const turn$ = (turn?.recall() ? EMPTY : handover.clear$).pipe(tap({ complete }));
      subscriber.add(runTree({ ...run, blueprint, blackboard, path, id, scope }, turn$).subscribe(subscriber));
      return () => {
        if (!handover.isClear) run.scope.handover.add(handover.clear$, { branch, inner: handover });
      };
    });
  const { savepoint } = run.scope;
  return (savepoint && run.keeper?.keepCleanUp(id, blackboard, savepoint, start)) ?? start();
}
