import {
  type AnyActor,
  type AnyActorLogic,
  type AnyActorRef,
  type AnyEventObject,
  createActor,
  fromTransition,
  type InspectionEvent,
} from 'xstate';

/** What becomes of all that XState's actions ask of actors. */
export interface Director {
  start(actor: AnyActorRef): void;
  deliver(actor: AnyActorRef, event: AnyEventObject): void;
  schedule(source: AnyActorRef, target: AnyActorRef, event: AnyEventObject, milliseconds: number, id?: string): void;
  cancel(source: AnyActorRef, id: string): void;
  snapshotOf(actor: AnyActorRef): unknown;
  actors(): AnyActorRef[];
  /** The number of an actor that has no id. */
  nextNumber(): number;
}

const IDLE = fromTransition(() => null, null);

/**
 * An XState system whose actors hold no state and do nothing by themselves. They are only names, which snapshots may
 * keep, so that any earlier state of a machine and its children can be put back.
 */
export class InertActors {
  readonly root: AnyActorRef;
  director: Director;
  readonly #logics = new WeakMap<AnyActorRef, AnyActorLogic>();
  /** The last actor to have been given each `systemId`. It can be asked for before it has started. */
  readonly #registered = new Map<string, AnyActorRef>();

  constructor(director: Director) {
    this.director = director;
    this.root = createActor(IDLE, { inspect: (step) => this.#disarm(step) });
    const scheduler: Pick<Director, 'schedule' | 'cancel'> = {
      schedule: (...timer) => this.director.schedule(...timer),
      cancel: (...timer) => this.director.cancel(...timer),
    };
    Object.assign(this.root.system, {
      scheduler,
      _relay: (_: unknown, target: AnyActorRef, event: AnyEventObject) => this.director.deliver(target, event),
      _set: (id: string, actor: AnyActorRef) => this.#registered.set(id, actor),
      get: (id: string) =>
        this.#registered.get(id) ?? this.director.actors().find((actor) => (actor as AnyActor).systemId === id),
    });
  }

  /** Call it when a step is over, so that no other step finds its actors. */
  endStep(): void {
    this.#registered.clear();
  }

  /** What an actor was made to run. */
  logicOf(actor: AnyActorRef): AnyActorLogic {
    return this.#logics.get(actor) as AnyActorLogic;
  }

  /** XState announces an actor just before it first uses the actor's logic. */
  #disarm({ type, actorRef }: InspectionEvent): void {
    if (type !== '@xstate.actor') return;
    const actor = actorRef as AnyActor;
    if (actor._parent && actor.id === actor.sessionId) actor.id = `x:${this.director.nextNumber()}`;
    this.#logics.set(actor, actor.logic);
    Object.assign(actor, {
      logic: IDLE,
      start: () => this.director.start(actor),
      getSnapshot: () => this.director.snapshotOf(actor) ?? { status: 'stopped' },
    });
  }
}
