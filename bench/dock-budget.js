// The thesis's error budget for docking, and how often its controller keeps within that in the simulator.
// Usage: node bench/dock-budget.js [runs] [first seed]
import { dockingBudget } from '../dist/modules/algorithms/control/docking-budget.js';
import { toDegrees, toRadians } from '../dist/modules/algorithms/geometry/angles.js';
import { machine, sorted, trials } from './support/measure.js';

const [runs = 24, seed = 1] = process.argv.slice(2).map(Number);
const THESIS = {
  ...{ entranceWidth: 0.19, childWidth: 0.17, tilt: toRadians(15), markerRise: 0.23, focalLength: 679 },
  ...{ columnTolerance: 5, slopeTolerance: 0.01, columnSigma: 0.8165, slopeSigma: 0.0014 },
  ...{ yawError: toRadians(1.5), blindDistance: 0.22 },
};
// The marker has left the image at 22 cm, so the last look is from the platform's edge.
const SIMULATED = { ...THESIS, yawError: toRadians(1), blindDistance: 0.47 };

const row = ({ lateralError, headingError, clearance }) => ({
  'lateral, mm': (lateralError * 1000).toFixed(2),
  'heading, deg': toDegrees(headingError).toFixed(2),
  'clearance, mm': (clearance * 1000).toFixed(2),
});
console.log(machine);
const budget = dockingBudget(SIMULATED);
console.table({ 'as in the thesis': row(dockingBudget(THESIS)), 'as simulated': row(budget) });

const measured = {};
for (const [controller, errors] of [
  ['published', '0'],
  ['published', '1'],
  ['filtered', '1'],
]) {
  const { successes, results } = trials('dock', { runs, seed, params: { controller }, errors: [errors] });
  const entries = results.map(({ metrics }) => metrics).filter(({ lateralError }) => lateralError !== undefined);
  const isWithin = (entry) => ['lateralError', 'headingError'].every((key) => Math.abs(entry[key]) <= budget[key]);
  const worst = (key) => sorted(entries.map((entry) => Math.abs(entry[key]))).at(-1);
  measured[`${controller}, --errors ${errors}`] = {
    ...{ docked: successes, entered: entries.length, 'within the budget': entries.filter(isWithin).length, of: runs },
    'worst lateral, mm': (worst('lateralError') * 1000).toFixed(1),
    'worst heading, deg': toDegrees(worst('headingError')).toFixed(2),
  };
}
console.table(measured);
