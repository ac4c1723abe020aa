// What a robot costs as more of them share the doors and chargers of a warehouse, and whether they all finish. Each
// fetches from the far hall and comes home, and every third holds a charger on the way. Each size has its own process.
// Usage: node bench/sharing.js [seed] [robots]
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const [seed = '1', most = '30', size] = process.argv.slice(2);
const [LENGTH, WIDTH] = [36, 24];
const DOORS = [4, 12, 20];
const CHARGERS = [6, 18];

const model = {
  size: { length: '50 cm', width: '40 cm', height: '60 cm' },
  devices: {
    base: { kind: 'base', track: '34 cm', topSpeed: '1 m/s', gainError: '1 %', noise: '3 %', lag: '0.1 s' },
    pose: { kind: 'pose' },
    laser: { kind: 'laser', at: { x: '20 cm', z: '25 cm' }, sweep: '270 deg', step: '1 deg', maxRange: '8 m' },
  },
};

const wall = (x1, y1, x2, y2) => ({
  through: [
    { x: x1, y: y1 },
    { x: x2, y: y2 },
  ],
});
const jambs = [0, ...DOORS.flatMap((y) => [y - 0.55, y + 0.55]), WIDTH];
const racks = [8, 28].flatMap((x) => [4, 8, 12, 16, 20].map((y) => wall(x - 2, y, x + 2, y)));
const walls = [
  ...[wall(0, 0, LENGTH, 0), wall(0, WIDTH, LENGTH, WIDTH), wall(0, 0, 0, WIDTH), wall(LENGTH, 0, LENGTH, WIDTH)],
  ...jambs.flatMap((y, index) => (index % 2 === 0 ? [wall(LENGTH / 2, y, LENGTH / 2, jambs[index + 1])] : [])),
  ...racks,
];
const shared = Object.fromEntries([
  ...DOORS.map((y) => [
    `door-${y}`,
    { from: { x: LENGTH / 2 - 0.3, y: y - 0.6 }, to: { x: LENGTH / 2 + 0.3, y: y + 0.6 } },
  ]),
  ...CHARGERS.map((y) => [`charger-${y}`, { at: { x: 12.5, y }, radius: 0.6 }]),
]);

/** Homes and shelves stand in two rows along each end wall. Every other robot lives in the far hall. */
function robot(index) {
  const berth = (row, isFar) => ({ x: isFar ? LENGTH - row : row, y: 1.5 + (((index >> 1) * 7) % 15) * 1.5 });
  const [home, shelf] = [berth(1, index % 2), berth(3.5, 1 - (index % 2))];
  const y = CHARGERS[index % 2];
  const charge = { hold: `charger-${y}`, do: [{ 'navigate-to': { x: 12.5, y } }, { wait: 5 }] };
  const steps = [{ 'navigate-to': shelf }, ...(index % 3 === 0 ? [charge] : []), { 'navigate-to': home }];
  return { model, start: home, do: steps };
}

async function runTeam(count) {
  const { loadMission, startMission } = await import('../dist/index.js');
  const robots = Object.fromEntries(Array.from({ length: count }, (_, index) => [`porter-${index + 1}`, robot(index)]));
  const world = { walls, link: { delay: '30 ms', loss: '2 %' } };
  const mission = await loadMission({ version: 1, timeout: '30 min', world, map: { walls }, shared, robots });
  const run = startMission(mission, { seed: Number(seed) });
  let [messages, busy, mostHolders] = [0, 0, 0];
  run.events.subscribe((event) => {
    if (event.type === 'message' && event.phase === 'sent') messages += 1;
    if (event.type === 'task' && event.path === '' && event.phase !== 'started') busy += event.t;
    if (event.type !== 'report' || event.name !== 'shared') return;
    mostHolders = Math.max(mostHolders, ...Object.values(event.value.things).map(({ holders }) => holders.length));
  });
  const before = process.cpuUsage();
  const { status, reason, seconds } = await run.done;
  const { user, system } = process.cpuUsage(before);
  const cost = { ms: (user + system) / 1000 / busy, messages: messages / count / seconds };
  console.log(JSON.stringify({ status, reason, seconds, mostHolders, ...cost }));
}

function measure(count) {
  const run = JSON.parse(execFileSync(process.execPath, [fileURLToPath(import.meta.url), seed, most, String(count)]));
  const { status, reason = '', seconds, mostHolders, ms, messages } = run;
  console.log(
    `${count} robots: ${status} after ${seconds.toFixed(0)} s, with at most ${mostHolders} in a thing ${reason}`,
  );
  console.log(
    `  each costs ${ms.toFixed(2)} ms of CPU for a second of its work, and ${messages.toFixed(1)} messages a second`,
  );
  if (status !== 'success' || mostHolders > 1) process.exitCode = 1;
  return run;
}

if (size) await runTeam(Number(size));
else {
  const [small, large] = [measure(3), measure(Number(most))];
  const ratio = (key) => (large[key] / small[key]).toFixed(2);
  console.log(
    `Cost for each robot: ${ratio('ms')} times the CPU, ${ratio('messages')} times the messages (target: 1.5)`,
  );
}
