// The ward under its nominal conditions, and each of its parts that has a figure of its own.
// Usage: node bench/ward.js [runs] [first seed] [trials|charger|verify|warehouse|processes...]
// `processes` runs only when it is named: in real time, with as many jobs as `runs`, on Debian's mosquitto.
import { fileURLToPath } from 'node:url';
import { loadMission, startMission } from '../dist/index.js';
import { machine, marsupial, mean, median, sorted } from './support/measure.js';
import { runAsProcesses } from './ward/processes.js';

const [runs = 40, first = 1001] = process.argv.slice(2, 4).map(Number);
const seeds = Array.from({ length: runs }, (_, index) => first + index);
const succeeded = ({ status }) => status === 'success';
const range = (values, digits = 0) =>
  `${median(values).toFixed(digits)} (${sorted(values)[0].toFixed(digits)} to ${sorted(values).at(-1).toFixed(digits)})`;

/** One run, with the CPU seconds that it took, of all V8's threads. `onEvent` hears its log. */
async function timed(mission, options, onEvent = () => {}) {
  const before = process.cpuUsage();
  const run = startMission(mission, options);
  run.events.subscribe(onEvent);
  const result = await run.done;
  const { user, system } = process.cpuUsage(before);
  if (!succeeded(result)) console.log(`  seed ${options.seed}, after ${result.seconds.toFixed(0)} s: ${result.reason}`);
  return { ...result, cpu: (user + system) / 1e6 };
}

async function trials() {
  const ward = await loadMission('ward');
  const results = [];
  let [bumps, dockings, runIns] = [0, 0, 0];
  const count = ({ text = '', name, phase }) => {
    if (text.endsWith('has walked into it')) bumps += 1;
    if (name === 'dock-on-charger' && phase === 'started') dockings += 1;
    if (name === 'close-in' && phase === 'started') runIns += 1;
  };
  for (const seed of seeds) results.push(await timed(ward, { seed }, count));
  const good = results.filter(succeeded);
  console.log(`ward: ${good.length} of ${runs} succeed, on seeds from ${first}`);
  if (good.length === 0) return;
  console.log(`  simulated seconds: ${range(good.map(({ seconds }) => seconds))}`);
  console.log(`  times real time, by CPU: ${range(good.map(({ seconds, cpu }) => seconds / cpu))} (target: 20)`);
  console.log(`  lowest charge, %: ${range(good.map(({ metrics }) => 100 * metrics.lowestCharge))}`);
  console.log(`  ${dockings} dockings took ${runIns} run-ins; people walked into porters ${bumps} times`);
}

async function charger() {
  const mission = await loadMission(fileURLToPath(new URL('ward/charger.yaml', import.meta.url)));
  const backward = { backward: true, docked: '0 deg' };
  const WAYS = {
    forward: {},
    'backward, by a rear camera': { ...backward, camera: '180 deg', lens: '-20 cm' },
    'backward, turning round': backward,
  };
  const table = {};
  for (const [way, set] of Object.entries(WAYS)) {
    const docked = [];
    for (const seed of seeds) {
      let [pose, runIns] = [undefined, 0];
      await timed(mission, { seed, set, truthRate: 5 }, ({ type, bodies, name, phase, t }) => {
        if (type === 'truth') [pose] = bodies;
        if (name === 'close-in' && phase === 'started') runIns += 1;
        if (name === 'dock-on-charger' && phase === 'success') docked.push({ ...pose, runIns, t });
      });
    }
    table[way] = {
      docked: `${docked.length} of ${runs}`,
      'at the first try': docked.filter(({ runIns }) => runIns === 1).length,
      'mean offset, mm': mean(docked.map(({ y }) => 1000 * Math.abs(y))).toFixed(0),
      'mean heading, deg': mean(
        docked.map(({ heading }) => Math.abs(Math.atan(Math.tan(heading))) * (180 / Math.PI)),
      ).toFixed(1),
      seconds: median(docked.map(({ t }) => t)).toFixed(0),
    };
  }
  console.table(table);
}

function verify() {
  const { ok, states } = marsupial('verify', 'ward');
  console.log(`verify ward: ${ok ? 'ok' : 'NOT ok'}, in ${states} states`);
}

/** A robot costs most while it drives, so the teams are compared by the second and by the metre. */
async function warehouse() {
  const mission = await loadMission('warehouse');
  const costs = [];
  // The first run only warms the compiler up, which would otherwise count against the small team.
  for (const porters of [3, 3, 30]) {
    const last = new Map();
    let metres = 0;
    const { status, seconds, cpu, metrics } = await timed(
      mission,
      { seed: first, set: { porters }, truthRate: 1 },
      ({ bodies = [] }) => {
        for (const { name, x, y } of bodies.filter(({ name }) => name.startsWith('porter'))) {
          metres += Math.hypot(x - (last.get(name)?.x ?? x), y - (last.get(name)?.y ?? y));
          last.set(name, { x, y });
        }
      },
    );
    costs.push({ second: (1000 * cpu) / porters / seconds, metre: (1000 * cpu) / metres });
    const { second, metre } = costs.at(-1);
    console.log(`warehouse, ${porters} porters: ${status}, ${metrics.delivered} delivered in ${seconds.toFixed(0)} s`);
    console.log(`  ms of CPU: ${second.toFixed(1)} for each robot and second, ${metre.toFixed(1)} for each metre`);
  }
  const ratio = (key) => (costs[2][key] / costs[1][key]).toFixed(2);
  console.log(`30 against 3: ${ratio('second')} times by the second (target: 1.5), ${ratio('metre')} by the metre`);
}

async function processes() {
  const {
    status,
    reason = '',
    seconds,
    metrics,
    killed,
    exitCodes,
  } = await runAsProcesses({ seed: first, jobs: runs });
  console.log(
    `As processes: ${status}, ${metrics.delivered} of ${runs} delivered in ${seconds.toFixed(0)} s ${reason}`,
  );
  console.log(`  ${killed} was killed and resumed; the robots' exit codes: ${exitCodes.join(', ')}`);
  process.exit(status === 'success' ? 0 : 1);
}

const PARTS = { trials, charger, verify, warehouse, processes };
const named = process.argv.slice(4);
console.log(machine);
for (const name of named.length > 0 ? named : ['trials', 'charger', 'verify', 'warehouse']) await PARTS[name]();
