import { compose } from '../../algorithms/geometry/pose.ts';
import type { Device } from '../../core/contracts/device.ts';
import type { Random } from '../../core/kernel/random.ts';
import type { Plan } from '../../language/plan.ts';
import { openSimulatedSite } from '../../runtime/simulated-site.ts';
import type { OpenSite, Site, SiteContext } from '../../runtime/site.ts';
import { aim } from './aim.ts';
import { type Fault, parseFault } from './fault.ts';
import { FaultyLink } from './faulty-link.ts';
import { FaultySensor } from './faulty-sensor.ts';
import { type Occurrence, occurrencesOf } from './occurrences.ts';

/** How many directions a `move` tries before it finds that there is no room. */
const MOST_DRAWS = 50;

/**
 * The plan's simulated world, with faults in it. Each fault that strikes is added to `struck`, if that is given.
 * Throws an `InputError` if one cannot be read, or names what is not there.
 *
 * @example
 * await startMission(mission, {}, { setUp: ({ plan }) => ({ site: injectFaults(['blackout at 20s for 5s'], plan) }) }).done;
 */
export function injectFaults(texts: readonly string[], plan: Plan, struck?: Occurrence[]): OpenSite {
  const faults = texts.map((text) => aim(parseFault(text), plan));
  return async (context) => {
    const link = new FaultyLink(context);
    const injector = new FaultInjector(await openSimulatedSite({ ...context, log: link.log }), context, link, struck);
    return injector.prepare(faults);
  };
}

class FaultInjector {
  readonly #site: Site;
  readonly #context: SiteContext;
  readonly #link: FaultyLink;
  readonly #struck: Occurrence[] | undefined;
  readonly #random: Random;
  readonly #sensors = new Map<string, FaultySensor>();
  readonly #slips = new Set<Occurrence>();

  constructor(site: Site, context: SiteContext, link: FaultyLink, struck?: Occurrence[]) {
    this.#site = site;
    this.#context = context;
    this.#link = link;
    this.#struck = struck;
    this.#random = context.random.fork('fault');
  }

  prepare(faults: readonly Fault[]): Site {
    const labels = faults.map(({ verb, subject }) => `${verb} ${subject}`);
    for (const [index, fault] of faults.entries()) {
      // Not by its place in the list, so that a fault of another kind can be added without shifting this one.
      const twins = labels.slice(0, index).filter((label) => label === labels[index]).length;
      this.#schedule(occurrencesOf(fault, this.#random.fork(`${labels[index]}/${twins}`)));
    }
    const fit = (name: string, device: Device): Device => {
      if (!faults.some(({ subject }) => subject === name) || !device.samples$) return device;
      const sensor = new FaultySensor(device);
      this.#sensors.set(name, sensor);
      return sensor.device;
    };
    const robots = [...this.#site.robots].map(([robot, devices]) => {
      const fitted = Object.entries(devices).map(([name, device]) => [name, fit(`${robot}.${name}`, device)]);
      return [robot, Object.fromEntries(fitted)] as const;
    });
    return { ...this.#site, robots: new Map(robots), link: this.#link.over(this.#site.link) };
  }

  #schedule(occurrences: Generator<Occurrence, void>): void {
    const { queue } = this.#context;
    const { value: occurrence } = occurrences.next();
    if (!occurrence) return;
    queue.after(occurrence.at - queue.now(), () => {
      this.#struck?.push(occurrence);
      this.#note(occurrence, `fault: ${occurrence.text}`);
      // By its text, so that it does the same when it is given alone.
      const end = this.#inject(occurrence, this.#random.fork(occurrence.text));
      if (end && occurrence.for !== undefined) queue.after(occurrence.for, end);
      this.#schedule(occurrences);
    });
  }

  #inject(occurrence: Occurrence, random: Random): (() => void) | undefined {
    const { verb, subject, by } = occurrence;
    const fits = (wanted: string | undefined, name: string): boolean => !wanted || wanted === name;
    if (verb === 'lose')
      return this.#link.lose(
        ({ event, from, to }) =>
          fits(subject, event) && fits(occurrence.from, from) && fits(occurrence.to, to) && random.uniform() < by,
      );
    if (verb === 'blackout') return this.#link.lose(({ from, to }) => fits(subject, from) || fits(subject, to));
    if (verb === 'slip') return this.#slip(occurrence);
    if (verb === 'restart') this.#context.intervene({ type: 'restart', robot: subject, after: occurrence.for ?? 0 });
    else if (verb === 'move' || verb === 'turn') this.#carry(occurrence, random);
    else return this.#sensors.get(subject)?.inject(verb);
    return undefined;
  }

  #slip(slip: Occurrence): () => void {
    const robot = this.#robotOf(slip);
    const gripOf = (side: string): number =>
      [...this.#slips]
        .filter(({ subject }) => subject === robot || subject === `${robot}.${side}`)
        .reduce((grip, { by }) => grip * (1 - by), 1);
    const apply = (): void => this.#site.disturb?.setGrip(robot, gripOf('left'), gripOf('right'));
    this.#slips.add(slip);
    apply();
    return () => {
      this.#slips.delete(slip);
      apply();
    };
  }

  #carry(occurrence: Occurrence, random: Random): void {
    const { verb, subject, by } = occurrence;
    const pose = this.#site.truth?.().find(({ name }) => name === subject);
    for (let draw = 0; pose && draw < MOST_DRAWS; draw++) {
      const direction = random.uniform(-Math.PI, Math.PI);
      const shift = { x: by * Math.cos(direction), y: by * Math.sin(direction), heading: 0 };
      if (this.#site.disturb?.carry(subject, compose(pose, verb === 'move' ? shift : { x: 0, y: 0, heading: by })))
        return;
    }
    this.#struck?.pop();
    this.#note(occurrence, `there is no room to ${verb} it, so it stays as it is`);
  }

  #note(occurrence: Occurrence, text: string): void {
    this.#context.log.add({ type: 'note', robot: this.#robotOf(occurrence), path: 'fault', level: 'warning', text });
  }

  /** A fault of the whole link is told of the first robot. */
  #robotOf({ subject, from, to }: Occurrence): string {
    const names = [...this.#site.robots.keys()];
    const named = [subject, subject.replace(/\.[^.]*$/, ''), from, to].find((name) => name && names.includes(name));
    return named ?? names[0] ?? '';
  }
}
