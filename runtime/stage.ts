import { merge, NEVER, Subject } from 'rxjs';
import type { Device } from '../core/contracts/device.ts';
import { type Link, type Message, OPERATOR } from '../core/contracts/link.ts';
import { messageOf } from '../core/files/problem.ts';
import type { Clock } from '../core/kernel/clock.ts';
import type { EventLog } from '../core/kernel/event-log.ts';
import { type Calendar, Robot } from '../core/kernel/robot.ts';
import { copyPlain, mapValues } from '../core/values/plain-data.ts';
import { steadyCalendar } from './calendars.ts';
import { Messengers } from './messengers.ts';
import type { Site, SiteContext } from './site.ts';

/** The robots that run in this process, wired to their site. */
export interface Stage {
  readonly robots: readonly Robot[];
  readonly clock: Clock;
  readonly calendar: Calendar;
  readonly messengers: Messengers;
  /** Hands a robot a message from outside the team. It does not cross the radio, so it is never lost. */
  deliver(message: Message): void;
}

export function setStage(
  site: Site,
  { plan, queue, log, random }: SiteContext,
  isRecorded: boolean,
  devices: Site['robots'],
  gate: (link: Link, clock: Clock) => Link = (link) => link,
): Stage {
  const inputs = { robots: devices, clock: site.clock };
  const { robots: fitted, clock = queue } = isRecorded ? withLoggedInputs(inputs, queue, log) : inputs;
  const direct = new Map([...fitted.keys()].map((name) => [name, new Subject<Message>()]));
  const deliver = (message: Message): void => {
    log.add({ type: 'message', phase: 'sent', message });
    log.add({ type: 'message', phase: 'delivered', message });
    direct.get(message.to)?.next(message);
  };
  const sendOut = (original: Message): void => {
    const message = copyPlain(original, 'message');
    log.add({ type: 'message', phase: 'sent', message });
    if (!site.sendOut?.(message)) log.add({ type: 'message', phase: 'lost', message });
  };
  const link: Link = {
    send(message) {
      if (message.to === OPERATOR) deliver(message);
      else if (plan.team?.outside?.includes(message.to)) sendOut(message);
      else site.link.send(message);
    },
    inbox: (robot) => merge<[Message, Message]>(site.link.inbox(robot), direct.get(robot) ?? NEVER),
  };

  const messengers = new Messengers(plan, fitted, { link: gate(link, clock), clock, log, life: site.life });
  const linkOf = (name: string): Link => messengers.byRobot.get(name) ?? link;

  // A resumed run must not draw again what it has drawn before.
  const randomOf = (name: string) => random.fork(`robot/${name}${queue.now() > 0 ? `@${queue.now()}` : ''}`);
  const calendar = steadyCalendar(site.calendar, clock, log);
  const sizes = new Map(plan.robots.map(({ name, model }) => [name, model?.size]));
  const { map, kinds } = plan;
  const elsewhere = plan.robots.flatMap(({ name }) => (fitted.has(name) ? [] : name));
  const team = {
    ...plan.team,
    robots: plan.robots.map(({ name, exchanges = [] }) => ({ name, exchanges })),
    elsewhere,
  };
  const shared = {
    team,
    map,
    kinds,
    clock,
    log,
    calendar,
    programs: site.programs,
    places: site.places ?? plan.places,
  };
  const robots = [...fitted].map(
    ([name, devices]) =>
      new Robot({ ...shared, name, devices, size: sizes.get(name), link: linkOf(name), random: randomOf(name) }),
  );
  return { robots, clock, calendar, messengers, deliver };
}

interface Inputs {
  readonly robots: Site['robots'];
  readonly clock: Clock | undefined;
}

/** A site that also logs the inputs that only a replay needs: each firing of a timer, and each throw of an actuator. */
function withLoggedInputs(site: Inputs, queue: Clock, log: EventLog): Inputs {
  const clock = site.clock ?? queue;
  const logged = (robot: string, devices: Readonly<Record<string, Device>>): Record<string, Device> =>
    mapValues(devices, (device, name) => logRefusals(robot, name, device, log));
  return {
    robots: new Map([...site.robots].map(([robot, devices]) => [robot, logged(robot, devices)])),
    clock: {
      now: () => clock.now(),
      soon: (action) => clock.soon(action),
      later: (action) => clock.later(action),
      last: (action) => clock.last(action),
      keepRealTime: () => clock.keepRealTime?.(),
      after: (seconds, action) =>
        clock.after(seconds, () => {
          log.add({ type: 'timer' });
          action();
        }),
    },
  };
}

function logRefusals(robot: string, name: string, device: Device, log: EventLog): Device {
  const { actuator } = device;
  if (!actuator) return device;
  let calls = 0;
  const attempt = (action: () => void): void => {
    const call = ++calls;
    try {
      action();
    } catch (error) {
      log.add({ type: 'refusal', robot, actuator: name, call, reason: messageOf(error) });
      throw error;
    }
  };
  return {
    ...device,
    actuator: {
      command: (command) => attempt(() => actuator.command(command)),
      stop: (cause) => attempt(() => actuator.stop(cause)),
    },
  };
}
