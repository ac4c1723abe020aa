const OUTCOMES = ['done', 'failed', 'cancelled'];

/** Submits the parcels that the ward's referee expects, one by one, and counts what becomes of them. */
export class Dispatcher {
  counts = { submitted: 0, done: 0, failed: 0, cancelled: 0 };
  #run;
  #parcels;
  #open = new Map();

  constructor(run, tell) {
    this.#run = run;
    this.#parcels = run.plan.referees.find(({ inputs }) => inputs.parcels).inputs.parcels;
    run.events.subscribe(({ type, message }) => {
      if (type !== 'message' || message.event !== 'job-status') return;
      const { id, state, reason } = message.data;
      if (!OUTCOMES.includes(state) || !this.#open.delete(id)) return;
      this.counts[state] += 1;
      if (reason) tell(`${id} has ${state}: ${reason}`);
    });
  }

  get isSettled() {
    return this.#open.size === 0;
  }

  add() {
    const parcel = this.#parcels[this.counts.submitted];
    if (!parcel) return;
    const id = `parcel-${++this.counts.submitted}`;
    this.#open.set(id, { id, ...parcel });
  }

  /** A request or a status can be lost, and to submit a job again only asks for its status. */
  ask() {
    for (const data of this.#open.values())
      this.#run.command({ type: 'send', robot: 'desk', event: 'submit-job', data });
  }
}
