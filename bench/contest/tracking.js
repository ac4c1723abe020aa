// How far the robot truly is from a path of lines and arcs, while it goes at 2 m/s by its own estimate of its pose.

import { loadMission, startMission } from '../../dist/index.js';
import { endOf, nearestPoint } from '../../dist/modules/algorithms/geometry/path.js';
import { distanceBetween } from '../../dist/modules/algorithms/geometry/pose.js';
import { createRandom } from '../../dist/modules/core/kernel/random.js';
import { pathOf } from '../../dist/modules/skills/motion/follow-path.js';
import { mean } from '../support/measure.js';

const PACE = 2;
const SAMPLES_A_SECOND = 100;
const LEGS = [{ line: 6 }, { arc: Math.PI, radius: 1.5 }, { line: 4 }, { arc: -Math.PI, radius: 1 }, { line: 5 }];

/** Errors in metres, on lines and on arcs wherever it is within 2% of its pace, and at the stop. */
export async function trackingErrors(controller, seed) {
  const { uniform } = createRandom(seed);
  const start = { x: uniform(-3.75, -3.25), y: uniform(-2.75, -2.25), heading: uniform(-0.05, 0.05) };
  const mission = await loadMission({
    version: 1,
    world: 'ruled-floor',
    model: 'contest-robot',
    start,
    services: [{ 'line-grid-pose': { start } }],
    do: { 'follow-path': { path: LEGS, from: start, pace: PACE, acceleration: 2, controller } },
  });
  const path = pathOf(LEGS, start);
  const run = startMission(mission, { seed, truthRate: SAMPLES_A_SECOND });
  const errors = { lines: [], arcs: [] };
  let last = start;
  run.events.subscribe(({ type, bodies }) => {
    if (type !== 'truth') return;
    const [robot] = bodies;
    const nearest = nearestPoint(path, robot);
    if (distanceBetween(last, robot) * SAMPLES_A_SECOND > 0.98 * PACE)
      errors[nearest.curvature === 0 ? 'lines' : 'arcs'].push(distanceBetween(nearest, robot));
    last = robot;
  });
  const { status, reason } = await run.done;
  if (status !== 'success') throw new Error(`seed ${seed}: ${reason}`);
  return { ...errors, stop: [distanceBetween(last, endOf(path.at(-1)))] };
}

export async function printTracking(runs, seed) {
  const table = {};
  for (const controller of ['feed-forward', 'pid']) {
    const all = [];
    for (let run = 0; run < runs; run++) all.push(await trackingErrors(controller, seed + run));
    const summary = (part) => {
      const millimetres = all.flatMap((errors) => errors[part]).map((error) => error * 1000);
      return [
        part,
        `mean ${mean(millimetres).toFixed(1)}, worst ${millimetres.reduce((a, b) => Math.max(a, b)).toFixed(0)}`,
      ];
    };
    table[controller] = Object.fromEntries(['lines', 'arcs', 'stop'].map(summary));
  }
  console.log(`Tracking at ${PACE} m/s, in mm, over ${runs} runs:`);
  console.table(table);
}
