// How often navigate-to passes a teammate or a person without a stop or a touch, against a robot that only drives
// straight: with the collision monitor, and without. Usage: node bench/keep-clear.js [runs] [first seed]
import { loadMission, startMission } from '../dist/index.js';

const [runs, first] = [Number(process.argv[2] ?? 20), Number(process.argv[3] ?? 1)];
const model = {
  size: { length: 0.5, width: 0.4, height: 0.6 },
  devices: {
    base: { kind: 'base', track: 0.34, topSpeed: 1, gainError: 0.01, noise: 0.03, lag: 0.1 },
    pose: { kind: 'pose', period: 0.02 },
    laser: { kind: 'laser', at: { x: 0.2, z: 0.25 }, sweep: '270 deg', step: '1 deg', maxRange: 8, noise: 0.01 },
  },
};
const params = { y: { between: [-0.4, 0.4] }, late: { between: [0, 3] }, slant: { between: [-2, 2] } };
const corridor = [-1, 9].flatMap((x, side) => [0.8, -0.8].map((y) => ({ x, y: side ? -y : y })));
const walls = [{ through: corridor, closed: true }];

const teammate = (driver) => ({
  other: { model, start: { x: 8, y: '$y', heading: '180 deg' }, ...driver({ x: 0, y: '$y' }, '$late') },
});
const walker = (from, to) => ({ people: [{ path: [from, to], repeat: false, delay: '$late' }] });
const MEETINGS = {
  'a teammate, head-on': (driver) => ({ robots: teammate(driver) }),
  'the same, 1.6 m between walls': (driver) => ({ robots: teammate(driver), world: { walls }, map: { walls } }),
  'a person, head-on': () => ({ world: walker({ x: 10, y: '$(y + slant)' }, { x: -2, y: '$(y - slant)' }) }),
  'a person, crossing': () => ({ world: walker({ x: '$(3 + slant)', y: -5 }, { x: '$(3 - slant)', y: 5 }) }),
};

const driving =
  (skill, filters = []) =>
  (to, wait = 0) => ({ filters, do: [{ wait }, { [skill]: to }] });
const DRIVERS = {
  'navigate-to': driving('navigate-to'),
  'go-to': driving('go-to'),
  'go-to, unmonitored': driving('go-to', [{ 'keep-clear': { lasers: [] } }]),
};

const TRUTH_RATE = 10;

/** It has stopped if its body has been slower than 3 cm/s on the way. */
async function meet(mission, seed) {
  const run = startMission(mission, { seed, truthRate: TRUTH_RATE });
  let [state, stops, last] = ['setting off', 0, { x: 0, y: 0 }];
  run.events.subscribe(({ type, bodies }) => {
    if (type !== 'truth') return;
    const { x, y } = bodies.find(({ name }) => name === 'robot');
    const speed = Math.hypot(x - last.x, y - last.y) * TRUTH_RATE;
    last = { x, y };
    if (speed > 0.2 && state === 'stopped') stops += 1;
    if (speed > 0.2) state = 'under way';
    else if (speed < 0.03 && state === 'under way') state = 'stopped';
  });
  const { status, metrics } = await run.done;
  const hasArrived = status === 'success';
  return { hasArrived, isSmooth: hasArrived && stops === 0, hasTouched: metrics.collisions > 0 };
}

const table = {};
for (const [meeting, setUp] of Object.entries(MEETINGS))
  for (const [name, driver] of Object.entries(DRIVERS)) {
    const { robots, ...rest } = setUp(driver);
    const all = { robot: { model, ...driver({ x: 8, y: 0 }) }, ...robots };
    const mission = await loadMission({ version: 1, timeout: '2 min', params, ...rest, robots: all });
    const results = [];
    for (let seed = first; seed < first + runs; seed++) results.push(await meet(mission, seed));
    const count = (key) => results.filter((result) => result[key]).length;
    table[`${meeting}: ${name}`] = {
      arrives: count('hasArrived'),
      'without a stop': count('isSmooth'),
      collides: count('hasTouched'),
    };
  }
console.log(`Of ${runs} simulated runs each:`);
console.table(table);
