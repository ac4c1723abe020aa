/** What only running a team's code reveals. A search that learns more starts again, since it has gone by too little. */
export class Lessons {
  /** The variables that something goes by. */
  readonly decisive = new Set<string>();
  /** The variables that have too many values between them. */
  readonly coarse = new Set<string>();
  readonly #events = new Map<string, Set<string>>();
  /** How many the search under way has started with. */
  #takenIn = 0;

  takeIn(): void {
    this.#takenIn = this.#size;
  }

  /** Throws `Outdated` if there is something new. */
  check(): void {
    if (this.#size > this.#takenIn) throw new Outdated();
  }

  /** Once there is a verdict, looking into it starts nothing again. */
  close(): void {
    this.#takenIn = Number.POSITIVE_INFINITY;
  }

  /** The team's own code sends that robot that event, so it is not the environment's. */
  addEvent(robot: string, event: string): void {
    this.#events.set(robot, (this.#events.get(robot) ?? new Set<string>()).add(event));
  }

  eventsFor(robot: string): string[] {
    return [...(this.#events.get(robot) ?? [])];
  }

  get #size(): number {
    return [...this.#events.values()].reduce((sum, { size }) => sum + size, this.decisive.size + this.coarse.size);
  }
}

/** Ends a search that has learnt something. */
export class Outdated extends Error {}
