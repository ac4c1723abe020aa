import { compose } from '../../algorithms/geometry/pose.ts';
import type { Device } from '../../core/contracts/device.ts';
import type { Random } from '../../core/kernel/random.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import type { Plan } from '../../language/plan.ts';
import { openSimulatedSite } from '../../runtime/simulated-site.ts';
import type { OpenSite, Site, SiteContext } from '../../runtime/site.ts';
import { type Fault, grammarOf, parseFault } from './fault.ts';
import { FaultyLink, FaultySensor } from './faulty-parts.ts';
import { type Occurrence, occurrencesOf } from './occurrences.ts';
import { resolveFault } from './resolve-fault.ts';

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
  const faults = texts.map((text) => resolveFault(parseFault(text), plan));
  return async (context) => {
    const link = new FaultyLink(context);
    return withFaults(await openSimulatedSite({ ...context, log: link.log }), faults, context, link, struck);
  };
}

function withFaults(
  site: Site,
  faults: readonly Fault[],
  context: SiteContext,
  link: FaultyLink,
  struck?: Occurrence[],
): Site {
  const faultRandom = context.random.fork('fault');
  const sensors = new Map<string, FaultySensor>();
  const began = context.queue.now();
  const slips = new Set<Occurrence>();

  const labels = faults.map(({ verb, subject }) => `${verb} ${subject}`);
  for (const [index, fault] of faults.entries()) {
    // Not by its place in the list, so that a fault of another kind can be added without shifting this one.
    const twins = labels.slice(0, index).filter((label) => label === labels[index]).length;
    schedule(occurrencesOf(fault, faultRandom.fork(`${labels[index]}/${twins}`)));
  }
  const fit = (name: string, device: Device): Device => {
    if (!faults.some(({ subject }) => subject === name) || !device.samples$) return device;
    const sensor = new FaultySensor(device);
    sensors.set(name, sensor);
    return sensor.device;
  };
  const robots = [...site.robots].map(
    ([robot, devices]) => [robot, mapValues(devices, (device, name) => fit(`${robot}.${name}`, device))] as const,
  );
  return { ...site, robots: new Map(robots), link: link.over(site.link) };

  function schedule(occurrences: Generator<Occurrence, void>): void {
    const { queue } = context;
    const occurrence = nextDue(occurrences);
    if (!occurrence) return;
    queue.after(occurrence.at - queue.now(), () => {
      struck?.push(occurrence);
      note(occurrence, `fault: ${occurrence.text}`);
      // By its text, so that it does the same when it is given alone.
      const end = inject(occurrence, faultRandom.fork(occurrence.text));
      if (end && occurrence.for !== undefined) queue.after(occurrence.for - Math.max(0, began - occurrence.at), end);
      schedule(occurrences);
    });
  }

  /** A run that is resumed or reloaded has had the earlier ones. It takes up only those that still last. */
  function nextDue(occurrences: Generator<Occurrence, void>): Occurrence | undefined {
    for (;;) {
      const { value: next } = occurrences.next();
      if (!next || !context.isResumed || next.at > began) return next ?? undefined;
      if (!grammarOf(next.verb).isSudden && next.at + (next.for ?? Infinity) > began) return next;
    }
  }

  function inject(occurrence: Occurrence, random: Random): (() => void) | undefined {
    const { verb, subject, by } = occurrence;
    const fits = (wanted: string | undefined, name: string): boolean => !wanted || wanted === name;
    if (verb === 'lose')
      return link.lose(
        ({ event, from, to }) =>
          fits(subject, event) && fits(occurrence.from, from) && fits(occurrence.to, to) && random.uniform() < by,
      );
    if (verb === 'blackout') return link.lose(({ from, to }) => fits(subject, from) || fits(subject, to));
    if (verb === 'slip') return startSlip(occurrence);
    if (verb === 'restart') context.intervene({ type: 'restart', robot: subject, after: occurrence.for ?? 0 });
    else if (verb === 'move' || verb === 'turn') carry(occurrence, random);
    else return sensors.get(subject)?.inject(verb);
    return undefined;
  }

  function startSlip(slip: Occurrence): () => void {
    const robot = robotOf(slip);
    const gripOf = (side: string): number =>
      [...slips]
        .filter(({ subject }) => subject === robot || subject === `${robot}.${side}`)
        .reduce((grip, { by }) => grip * (1 - by), 1);
    const apply = (): void => site.disturb?.setGrip(robot, gripOf('left'), gripOf('right'));
    slips.add(slip);
    apply();
    return () => {
      slips.delete(slip);
      apply();
    };
  }

  function carry(occurrence: Occurrence, random: Random): void {
    const { verb, subject, by } = occurrence;
    const pose = site.truth?.().find(({ name }) => name === subject);
    for (let draw = 0; pose && draw < MOST_DRAWS; draw++) {
      const direction = random.uniform(-Math.PI, Math.PI);
      const shift = { x: by * Math.cos(direction), y: by * Math.sin(direction), heading: 0 };
      if (site.disturb?.carry(subject, compose(pose, verb === 'move' ? shift : { x: 0, y: 0, heading: by }))) return;
    }
    struck?.pop();
    note(occurrence, `there is no room to ${verb} it, so it stays as it is`);
  }

  function note(occurrence: Occurrence, text: string): void {
    context.log.add({ type: 'note', robot: robotOf(occurrence), path: 'fault', level: 'warning', text });
  }

  /** A fault of the whole link is told of the first robot. */
  function robotOf({ subject, from, to }: Occurrence): string {
    const names = [...site.robots.keys()];
    const named = [subject, subject.replace(/\.[^.]*$/, ''), from, to].find((name) => name && names.includes(name));
    return named ?? names[0] ?? '';
  }
}
