import { directionTo, type Point } from '../geometry/pose.ts';
import { LevelRoute } from './level-route.ts';
import { PlainFirstRoute } from './npfd.ts';
import type { Route } from './sight.ts';

export const ROUTES = {
  level: (goal) => new LevelRoute(goal),
  npfd: (goal) => new PlainFirstRoute(goal),
  straight: (goal) => ({ look: () => undefined, headingFrom: (pose) => directionTo(pose, goal) }),
} satisfies Record<string, (goal: Point) => Route>;
