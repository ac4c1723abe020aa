// Runs a mission on its shipped rig: the real drivers talk to emulated devices, which a simulated world moves, all on
// virtual time. It prints the result as JSON. It is a program of its own, since it takes over the process's timers.
// Usage: node run.js '{ "mission": "dock", "seed": 1, "set": {}, "pty": false, "jpeg": false, "step": 0.001 }'
// The world stands still between two of its steps, and bytes arrive at any time. So a fast robot needs a shorter `step`.
import { loadMission } from '../../../dist/modules/index.js';
import { openRigSite } from '../../../dist/modules/runtime/rig/site.js';
import { Run } from '../../../dist/modules/runtime/run.js';
import { openSimulatedSite } from '../../../dist/modules/runtime/simulated-site.js';
import { Cable } from './cable.js';
import { CAMERAS, withPixels } from './cameras.js';
import { asBuilt, mechanicsOf } from './mechanics.js';
import { Pty, SERIAL_DEVICES } from './serial-devices.js';
import { keepVirtualTime } from './virtual-time.js';

const { mission, seed, set, pty, jpeg, step } = JSON.parse(process.argv[2]);
const plan = (await loadMission(mission, { rig: mission })).plan({ seed, set });
const modelled = (await loadMission(mission)).plan({ seed, set });
const simulated = { ...modelled, world: { ...modelled.world, step: step ?? modelled.world.step } };
const rigged = [...plan.rig.robots].filter(([, { drivers }]) => drivers.length > 0);
const [cables, ptys] = [{}, []];

async function startEmulators(queue, rig, devices) {
  const mechanics = mechanicsOf(rig, devices);
  for (const { driver, settings, names } of rig.drivers) {
    const behind = (device) => mechanics[names.get(device)];
    if (CAMERAS[driver.name]) {
      CAMERAS[driver.name](settings, behind);
      continue;
    }
    if (pty) ptys.push(await Pty.open());
    const baud = driver.name === 'hokuyo' ? undefined : settings.baud;
    cables[settings.port] = new Cable(queue, { path: settings.port, baud, pty: ptys.at(-1) });
    await SERIAL_DEVICES[driver.name](cables[settings.port], settings, behind);
  }
}

/** It has no last resort, since the guardian would keep real time, and its cameras' frames get their pixels. */
function onTestBed(driver) {
  const shown = (sample) => (typeof sample === 'function' ? (now) => withPixels(sample(now), jpeg) : sample);
  const open = (settings, outlet) =>
    driver.open(settings, { ...outlet, publish: (device, sample) => outlet.publish(device, shown(sample)) });
  return { ...driver, open, lastResort: undefined };
}

/** Lets time pass until the drivers have answered. What they give the run waits for its start, as it does in real time. */
async function openDrivers(context, rig, world) {
  const { queue } = context;
  let waiting = [];
  const held = (method) => (action) => (waiting ? waiting.push(() => queue[method](action)) : queue[method](action));
  const clock = { now: () => queue.now(), after: (seconds, action) => queue.after(seconds, action) };
  const opening = openRigSite(
    { ...context, queue: { ...clock, input: held('input'), soon: held('soon') } },
    rig,
    world,
  );
  const [site] = await Promise.all([opening.finally(() => queue.stop()), queue.run()]);
  for (const enter of waiting) enter();
  waiting = undefined;
  return site;
}

async function site(context) {
  const { queue } = context;
  keepVirtualTime(queue);
  const robots = simulated.robots.map((robot) => ({ ...robot, model: asBuilt(robot.model, simulated.world.step) }));
  const world = await openSimulatedSite({ ...context, plan: { ...simulated, robots } });
  for (const [robot, rig] of rigged) await startEmulators(queue, rig, world.robots.get(robot));

  const rigs = [...plan.rig.robots].map(([robot, rig]) => {
    return [robot, { ...rig, drivers: rig.drivers.map((it) => ({ ...it, driver: onTestBed(it.driver) })) }];
  });
  // A robot on the rig gets none of its simulated devices, so only bytes can move it or tell it anything.
  const unwired = new Map([...world.robots, ...rigged.map(([robot]) => [robot, {}])]);
  const opened = await openDrivers(context, { ...plan.rig, robots: new Map(rigs) }, { ...world, robots: unwired });
  async function close() {
    world.close();
    const closed = opened.close();
    void queue.run(queue.now() + 1);
    await closed;
  }
  return { ...opened, isReal: false, close };
}

const run = new Run(plan, { site });
const faults = [];
run.events.subscribe((event) => {
  if (event.type === 'fault' && event.reason) faults.push(`${event.robot}'s ${event.device}: ${event.reason}`);
});
const { status, reason, seconds, metrics } = await run.done.finally(() => Promise.all(ptys.map((it) => it.close())));
const bytes = Object.fromEntries(Object.entries(cables).map(([port, { carried }]) => [port, carried]));
const { user, system } = process.cpuUsage();
console.log(JSON.stringify({ status, reason, seconds, metrics, faults, bytes, cpuSeconds: (user + system) / 1e6 }));
process.exit();
