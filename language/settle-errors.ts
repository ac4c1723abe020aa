import { type Problems, startOf } from '../core/files/problem.ts';
import { createRandom } from '../core/kernel/random.ts';
import { fold, suggest } from '../core/values/names.ts';
import { mapValues } from '../core/values/plain-data.ts';
import { ratio } from '../core/values/quantities.ts';
import { drawErrors } from '../core/world/hidden-errors.ts';
import type { Variation } from './params.ts';
import type { RobotPlan } from './plan.ts';

const LARGEST_FACTOR = 100;

/** Multiplies the errors that it names, or all of them. */
interface Scale {
  readonly name: string | undefined;
  readonly factor: number;
}

/** Every hidden error of these robots, as in `scout.base.gain.left`. */
export const errorPathsOf = (robots: readonly RobotPlan[]): string[] =>
  robots.flatMap(({ name, model }) => Object.keys(model?.errors ?? {}).map((path) => `${name}.${path}`));

/** A name is any stretch of a path, such as `scout`, `base.gain` or `gain.left`. */
const matches = (name: string | undefined, path: string): boolean =>
  name === undefined || `.${fold(path)}.`.includes(`.${fold(name)}.`);

/** Gives each robot one run's values of its model's hidden errors. Of the scales that name an error, the last counts. */
export function settleErrors(
  robots: readonly RobotPlan[],
  seed: number,
  given: Variation['errors'],
  problems: Problems,
): RobotPlan[] {
  const scales = [given ?? []].flat().flatMap((text) => readScale(String(text), errorPathsOf(robots), problems) ?? []);
  return robots.map((robot) => {
    if (!robot.model?.errors) return robot;
    const drawn = drawErrors(robot.model.errors, createRandom(seed).fork(`errors/${robot.name}`));
    const factorOf = (path: string) =>
      scales.findLast(({ name }) => matches(name, `${robot.name}.${path}`))?.factor ?? 1;
    return { ...robot, errors: mapValues(drawn, (value, path) => value * factorOf(path) || 0) };
  });
}

function readScale(text: string, paths: readonly string[], problems: Problems): Scale | undefined {
  const refuse = (message: string): undefined => void problems.error(startOf(`--errors ${text}`), message);
  const [, name, written] = /^(?:\s*(.*\S)\s*=)?(.*)$/s.exec(text) ?? [];
  const factor = ratio.safeParse(written?.trim()).data;
  if (factor === undefined || factor < 0 || factor > LARGEST_FACTOR)
    return refuse(`Write a factor from 0 to ${LARGEST_FACTOR}, as in 2, or a name and a factor, as in camera.roll=0.`);
  if (paths.some((path) => matches(name, path)) || (name === undefined && factor === 0)) return { name, factor };
  if (name === undefined || paths.length === 0)
    return refuse('No model of this mission has hidden errors. Give a device or a marker "errors".');
  return refuse(`No hidden error is called "${name}". ${suggest(name, stretchesOf(paths, name.split('.').length))}`);
}

const stretchesOf = (paths: readonly string[], length: number): Set<string> =>
  new Set(
    paths.flatMap((path) => path.split('.').map((_, start, steps) => steps.slice(start, start + length).join('.'))),
  );
