import { dockingBudget } from '../../algorithms/control/docking-budget.ts';
import { toDegrees, toRadians } from '../../algorithms/geometry/angles.ts';
import { marsupialJson } from '../support/project.ts';

test("the error budget gives the thesis's figures from its table, and more with the misprinted slope tolerance", () => {
  const design = {
    ...{ entranceWidth: 0.19, childWidth: 0.17, tilt: toRadians(15), markerRise: 0.23, focalLength: 679 },
    ...{ columnTolerance: 5, slopeTolerance: 0.01, columnSigma: 0.8165, slopeSigma: 0.0014 },
    ...{ yawError: toRadians(1.5), blindDistance: 0.22 },
  };
  const { lateralError, headingError, clearance } = dockingBudget(design);
  expect(lateralError * 100).toBeCloseTo(0.817, 2);
  expect(toDegrees(headingError)).toBeCloseTo(0.96, 2);
  expect(clearance * 100).toBeCloseTo(9.498 - 9.317, 2);
  expect(toDegrees(dockingBudget({ ...design, slopeTolerance: 0.02 }).headingError)).toBeCloseTo(1.64, 2);
});

test.each([
  ['finds a red area that is 4 cm off', ['areaX=1.64m'], /^$/],
  ['misses it without sight', ['areaX=1.64m', 'sight=false'], /item is not wholly within red-area/],
  ['keeps the item if the area is not there', ['areaX=1.72m', 'areaY=39cm'], /sees no red area/],
])('the arm %s', async (_, settings, reason) => {
  const result = await marsupialJson(['run', 'place-item', ...settings.flatMap((setting) => ['--set', setting])]);
  expect(result.reason ?? '').toMatch(reason);
});
