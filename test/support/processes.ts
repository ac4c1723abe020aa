import { Subject } from 'rxjs';
import { FINISHED } from '../../links/talk/channel.ts';
import { Checkpoint } from '../../runtime/checkpoint/checkpoint.ts';
import { Run } from '../../runtime/run.ts';

/** Seconds for which the processes run between two exchanges of messages. */
const STEP = 0.05;

/**
 * A team of robots without models, each in a run and with a checkpoint of its own, all on one virtual time. Their link
 * loses, delays and doubles messages, and their disks are slow. `watch` hears each event of a live process.
 */
export class Processes {
  now = 0;
  /** By robot, those that are running. */
  readonly running = new Map();
  /** By robot, how it has ended. */
  readonly endings = new Map();
  readonly #disks = new Map();
  #flights = [];
  #lives = 0;
  readonly #options;

  /** `outside` hears the messages for outside peers. */
  constructor(options: { mission; random; link; watch; outside? }) {
    this.#options = options;
  }

  send(message) {
    const { random, link } = this.#options;
    if (random.uniform() < link.loss || link.isCut?.(message)) return;
    for (let copies = random.uniform() < link.doubling ? 2 : 1; copies > 0; copies--)
      this.#flights.push({ due: this.now + random.uniform(0, link.delay), text: JSON.stringify(message) });
  }

  /** Resumes from its last save, unless `afresh`. */
  start(name, { afresh = false, devices = {} } = {}) {
    const { mission, watch } = this.#options;
    if (afresh) this.#disks.delete(name);
    const self = { name, inbox: new Subject(), writes: [], isDead: false, life: String(++this.#lives) };
    const write = (text) =>
      new Promise((resolve) => self.writes.push(() => resolve(void (self.isDead || this.#disks.set(name, text)))));
    const file = { read: () => this.#disks.get(name), write, release() {} };
    const checkpoint = new Checkpoint({ path: name, resume: true, onWarning() {} }, file);
    const site = async (context) => this.#siteOf(self, context, devices);
    const run = new Run(checkpoint.admit(mission.plan(checkpoint.settle({}))), { checkpoint, site });
    run.events.subscribe((event) => self.isDead || watch(event, name));
    const pause = () => (self.paused = new Promise((resolve) => (self.onPause = resolve)));
    pause();
    void run.done.then(({ status }) => {
      if (!self.isDead) this.endings.set(name, status);
      if (!self.isDead) this.running.delete(name);
      // As a broker tells of it.
      for (const to of !self.isDead && status === 'success' ? this.running.keys() : [])
        this.#flights.push({ due: this.now, text: JSON.stringify({ from: name, to, event: FINISHED }) });
      self.onPause();
    });
    this.running.set(name, Object.assign(self, { run, pause }));
  }

  /** From this moment on, even in the middle of a tick, nothing that it does reaches its disk or the team. */
  kill(name) {
    const self = this.running.get(name);
    if (!self) return;
    this.running.delete(name);
    self.isDead = true;
    self.carryOn?.(() => undefined);
  }

  async step() {
    const { random, outside } = this.#options;
    await Promise.all([...this.running.values()].map(({ paused }) => paused));
    for (const { writes } of this.running.values()) if (random.uniform() < 0.7) writes.shift()?.();
    await new Promise(setImmediate);
    this.now += STEP;
    const due = this.#flights.filter((flight) => flight.due <= this.now).map(({ text }) => JSON.parse(text));
    this.#flights = this.#flights.filter((flight) => flight.due > this.now);
    for (const message of due) if (message.event === 'job-status') outside?.(message);
    for (const self of this.running.values()) {
      self.pause();
      self.carryOn(() => {
        for (const message of due) if (message.to === self.name) self.deliver(message);
      });
    }
  }

  async close() {
    const runs = [...this.running.values()].map(({ run }) => run.done);
    for (const name of [...this.running.keys()]) this.kill(name);
    await Promise.all(runs);
  }

  #siteOf(self, context, devices) {
    const { queue, log } = context;
    // As on a real robot, the run goes on while its disk works.
    context.isPaced = true;
    const wait = () => {
      if (self.isDead) return void self.run.abort({ status: 'stopped' });
      const fill = queue.reserve();
      self.carryOn = (action) => {
        self.carryOn = undefined;
        fill(() => {
          action();
          queue.after(STEP, wait);
        });
      };
      self.onPause();
    };
    queue.after(STEP, wait);
    self.deliver = (message) =>
      queue.after(0, () => {
        log.add({ type: 'message', phase: 'delivered', message });
        self.inbox.next(message);
      });
    const sendOut = (message) => self.isDead || this.send(message) || true;
    const send = (message) => {
      log.add({ type: 'message', phase: 'sent', message });
      sendOut(message);
    };
    return {
      ...{ robots: new Map([[self.name, devices]]), link: { send, inbox: () => self.inbox }, sendOut, life: self.life },
      calendar: { now: () => queue.now() * 1000, zone: 'UTC' },
      close() {
        // The last saves need no more steps.
        for (const write of self.writes.splice(0)) write();
        self.writes.push = (write) => write();
      },
    };
  }
}
