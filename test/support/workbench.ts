import { Subject } from 'rxjs';
import { EventLog } from '../../core/kernel/event-log.ts';
import { Handover } from '../../core/kernel/handover.ts';
import { Queue } from '../../core/kernel/queue.ts';
import { createRandom } from '../../core/kernel/random.ts';
import { Robot } from '../../core/kernel/robot.ts';
import { runTask } from '../../core/kernel/task.ts';
import { createInProcessLink } from '../../links/in-process-link.ts';
import { KINDS } from '../../missions/index.ts';

/** Robots on a workbench: devices that only note what they are told, on virtual time. */
export function workbench({ robots = ['rover'], tasks = [], link: quality = {}, places = {}, calendar } = {}) {
  const clock = new Queue();
  const log = new EventLog(clock);
  const random = createRandom(1);
  const link = createInProcessLink({ robots, clock, log, random, ...quality });
  const events = [];
  log.events$.subscribe((event) => events.push(event));

  /** What reached the actuators, as [time, robot.device, command or 'stop']. */
  const wire = [];
  const battery$ = new Subject();
  const actuator = (name) => ({
    command: (command) => wire.push([clock.now(), name, command]),
    stop: () => wire.push([clock.now(), name, 'stop']),
  });
  const team = Object.fromEntries(
    robots.map((name) => {
      const devices = {
        base: { kind: 'base', actuator: actuator(`${name}.base`) },
        gripper: { kind: 'gripper', actuator: actuator(`${name}.gripper`) },
        battery: { kind: 'battery', samples$: battery$ },
      };
      return [
        name,
        new Robot({ kinds: KINDS, name, clock, log, link, random, devices, places, calendar: calendar?.(clock) }),
      ];
    }),
  );

  /** Starts a task. The result fills in as the clock runs. */
  function start(task, inputs = {}, robot = robots[0]) {
    const scope = {
      robot: team[robot],
      path: task.name,
      handover: new Handover(clock),
      tasks: new Map(tasks.map((known) => [known.name, known])),
    };
    const result = { status: 'running' };
    const running = runTask(task, scope, inputs).subscribe({
      next: (outputs) => Object.assign(result, { status: 'success', outputs, at: clock.now() }),
      error: (error) => Object.assign(result, { status: 'failure', reason: error.message, at: clock.now() }),
    });
    return Object.assign(result, { halt: () => running.unsubscribe() });
  }

  async function run(task, inputs = {}, until = 1000) {
    const result = start(task, inputs);
    await clock.run(until);
    return result;
  }

  const eventsOf = (...types) => events.filter(({ type }) => types.includes(type));
  return { clock, log, link, team, events, eventsOf, wire, battery$, start, run };
}
