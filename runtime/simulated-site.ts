import type { Device } from '../core/contracts/device.ts';
import type { RobotPlan } from '../language/plan.ts';
import { createInProcessLink } from '../links/in-process-link.ts';
import { loadPhysics } from '../sim/physics/load-physics.ts';
import type { StartPhysics } from '../sim/physics/physics.ts';
import { realCalendar, simulatedCalendar } from './calendars.ts';
import type { Site, SiteContext } from './site.ts';

/** The whole team in this process, in the plan's world if it has one. `physics` takes the place of that world's. */
export async function openSimulatedSite(context: SiteContext, physics?: StartPhysics): Promise<Site> {
  const { plan, queue: clock, log, random, isPaced, savepoint, intervene } = context;
  const { world } = plan;
  const bodies = plan.robots.flatMap(({ model, ...robot }) => (model ? [{ ...robot, model }] : []));
  const simulation =
    world &&
    (await import('../sim/simulation.ts')).createSimulation({
      world,
      robots: bodies,
      kinds: plan.kinds,
      referees: plan.referees,
      clock,
      log,
      random: random.fork('world'),
      savepoint: savepoint?.open('world'),
      startPhysics: physics ?? (await loadPhysics(world)),
    });
  simulation?.fouls$.subscribe((reason) => clock.after(0, () => intervene({ type: 'foul', reason })));

  /** A device that a service replaces is left out, so that the run holds none of its samples. */
  const devicesOf = ({ name, model, companions }: RobotPlan): Record<string, Device> => {
    const published = companions.flatMap(({ companion }) => (companion.kind === 'service' ? companion.device : []));
    const devices = Object.entries((model && simulation?.devices(name)) ?? {});
    return Object.fromEntries(devices.filter(([device]) => !published.includes(device)));
  };
  const { staleAfter } = plan.team ?? {};
  const names = plan.robots.map(({ name }) => name);
  return {
    robots: new Map(plan.robots.map((robot) => [robot.name, devicesOf(robot)])),
    link: createInProcessLink({
      robots: names,
      clock,
      log,
      random: random.fork('link'),
      savepoint: savepoint?.open('link'),
      staleAfter,
      ...world?.link,
    }),
    calendar: isPaced && !world && !plan.calendar.start ? realCalendar(plan) : simulatedCalendar(plan, clock),
    ...(simulation && {
      truth: () => simulation.bodies(),
      verdict: () => simulation.verdict(),
      disturb: simulation.disturb,
    }),
    close: () => simulation?.stop(),
  };
}
