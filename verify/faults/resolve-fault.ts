import { matchName, nearestName, suggest } from '../../core/values/names.ts';
import type { Plan } from '../../language/plan.ts';
import { type Fault, faultError } from './fault.ts';

/** The fault, with its names spelt as the plan spells them. Throws an `InputError` if the plan lacks what it names. */
export function resolveFault(fault: Fault, { robots, world, kinds }: Plan): Fault {
  const pick = (noun: string, written: string, known: readonly string[]): string => {
    const name = matchName(written, known);
    if (name !== undefined) return name;
    const whole = known.filter((candidate) => candidate.endsWith(`.${written}`));
    throw faultError(fault.text, `There is no ${noun} "${written}". ${suggest(whole[0] ?? written, known)}`);
  };
  const robot = (written?: string): string | undefined =>
    written &&
    pick(
      'robot',
      written,
      robots.map(({ name }) => name),
    );
  const bodies = robots.flatMap(({ name, model }) =>
    world && model ? [{ name, devices: Object.entries(model.devices) }] : [],
  );
  const sensors = bodies.flatMap(({ name, devices }) =>
    devices.flatMap(([device, { kind }]) => (kinds.get(kind)?.isSensor ? [`${name}.${device}`] : [])),
  );
  const wheels = bodies.flatMap(({ name, devices }) =>
    devices.some(([, { kind }]) => kinds.get(kind)?.movesRobot) ? [name, `${name}.left`, `${name}.right`] : [],
  );

  const { verb, subject } = fault;
  if (verb === 'lose') {
    // A skill may send what it does not declare, so an unknown event is refused only if it looks like a slip.
    const events = robots.flatMap(({ exchanges = [] }) => exchanges.flatMap(({ event }) => event ?? []));
    const event = nearestName(subject, events) === undefined ? subject : pick('message', subject, [...new Set(events)]);
    return { ...fault, subject: event, from: robot(fault.from), to: robot(fault.to) };
  }
  if (verb === 'blackout' || verb === 'restart') return { ...fault, subject: robot(subject) ?? '' };
  if (verb === 'slip') return { ...fault, subject: pick('robot with wheels, nor a side of one,', subject, wheels) };
  if (verb === 'move' || verb === 'turn')
    return {
      ...fault,
      subject: pick(
        'simulated robot',
        subject,
        bodies.map(({ name }) => name),
      ),
    };
  return { ...fault, subject: pick('sensor', subject, sensors) };
}
