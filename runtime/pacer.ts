import { BehaviorSubject, type Observable } from 'rxjs';
import type { EventOf } from '../core/contracts/channels.ts';
import type { RunEvent } from '../core/kernel/event-log.ts';
import type { Breakpoint, ControlState, OperatorCommand } from '../core/kernel/operator-command.ts';
import type { Queue } from '../core/kernel/queue.ts';

/**
 * Decides how fast a run's clock goes: speed, pause, step and breakpoints. None of these changes what the logic does.
 * A pause holds the clock, so all that is due at the present time still happens, an operator's commands included.
 */
export class Pacer {
  readonly state$: Observable<ControlState>;
  readonly #state: BehaviorSubject<ControlState>;
  readonly #queue: Queue;
  readonly #runningNodes = new Set<string>();
  readonly #machineStates = new Map<string, string>();
  #isStepping = false;
  #canPause = true;

  constructor(queue: Queue, speed: number) {
    this.#queue = queue;
    this.#state = new BehaviorSubject<ControlState>({
      isPaused: false,
      speed: Number.isFinite(speed) ? speed : 'max',
      breakpoints: [],
    });
    this.state$ = this.#state.asObservable();
    queue.setSpeed(speed);
  }

  /** Acts on the commands that are about pace. */
  obey(command: OperatorCommand): void {
    if (command.type === 'pause') this.#pause();
    else if (command.type === 'resume' || command.type === 'step') this.#go(command.type === 'step');
    else if (command.type === 'speed') this.#set({ speed: command.speed });
    else if (command.type === 'breakpoints') this.#set({ breakpoints: command.breakpoints });
  }

  keepRealTime(): void {
    this.#set({ speed: 1, isReal: true });
  }

  hear(event: RunEvent): void {
    if (event.type !== 'node' && event.type !== 'state') return;
    const isEntered = event.type === 'node' ? this.#followNode(event) : this.#followMachine(event);
    const hit = this.#state.value.breakpoints.find(
      (point) => point.robot === event.robot && point.path === event.path && isEntered(point),
    );
    if (hit || this.#isStepping) this.#pause(hit);
  }

  /** A run that is ending must get to its end, so nothing pauses it from now on. */
  release(): void {
    this.#canPause = false;
    if (this.#state.value.isPaused) this.#go(false);
  }

  close(): void {
    this.#state.complete();
  }

  #followNode({ robot, tree, id, status }: EventOf<'node'>): (point: Breakpoint) => boolean {
    const key = `${robot}\n${tree}\n${id}`;
    const wasRunning = this.#runningNodes.delete(key);
    if (status === 'running') this.#runningNodes.add(key);
    return ({ state }) => state === undefined && !wasRunning && status !== 'halted' && status !== 'skipped';
  }

  #followMachine({ robot, path, state: now, cause }: EventOf<'state'>): (point: Breakpoint) => boolean {
    const key = `${robot}\n${path}`;
    // Only a machine's first state has no cause.
    const before = cause === undefined ? '' : (this.#machineStates.get(key) ?? '');
    this.#machineStates.set(key, now);
    return ({ state }) => state !== undefined && isIn(now, state) && !isIn(before, state);
  }

  #pause(hit = this.#state.value.hit): void {
    this.#isStepping = false;
    if (this.#canPause) this.#set({ isPaused: true, hit });
  }

  #go(isStepping: boolean): void {
    this.#isStepping = isStepping;
    this.#set({ isPaused: false, hit: undefined });
  }

  #set(change: Partial<ControlState>): void {
    const state = { ...this.#state.value, ...change };
    this.#queue.setSpeed(state.isPaused ? 0 : state.speed === 'max' ? Number.POSITIVE_INFINITY : state.speed);
    this.#state.next(state);
  }
}

/** `active` lists the innermost states, as in `driving.fast, lights.on`. */
const isIn = (active: string, state: string): boolean =>
  active.split(', ').some((name) => name === state || name.startsWith(`${state}.`));
