import { wrapAngle } from '../../../algorithms/geometry/angles.ts';
import { compose, directionTo } from '../../../algorithms/geometry/pose.ts';
import { limit } from '../../../algorithms/numbers.ts';
import {
  choosePush,
  isDelivered,
  leadHeading,
  pushChooser,
  pushingTwist,
  turningRatios,
} from '../../../algorithms/transport/pushing.ts';
import { BoxReckoning } from '../../../algorithms/transport/reckoning.ts';
import { detectSlip } from '../../../algorithms/transport/reforming.ts';

describe('the rules of pushing', () => {
  it.each([
    [1, 0.1, 'forward'],
    [1, 0.4, 'turn-left'],
    [1, -0.4, 'turn-right'],
    [0.1, 0.4, 'turn-left'],
    [0.1, -0.1, 'stop'],
    [-1, 0, 'stop'],
  ])('make a target at (%d, %d) mean %s', (x, y, push) => expect(choosePush({ x, y }, 0.3)).toBe(push));

  it('turn all four wheels about the innermost', () => {
    expect(turningRatios(0.5, 1)).toEqual([0, 0.25, 0.75, 1]);
    const of = (side) => pushingTwist('turn-right', side, { track: 0.5, topSpeed: 0.2, spacing: 1.5 });
    expect([of('right'), of('left')]).toEqual(
      [0.025, 0.175].map((v) => ({ forward: expect.closeTo(v, 9), turn: expect.closeTo(-0.1, 9) })),
    );
  });

  it('shove ahead for a moment when a turn has stalled', () => {
    const choose = pushChooser(0.3, 0.8);
    const pushes = [0, 2, 4, 6, 8].map((time) => choose({ x: 0, y: 0, heading: 0 }, { x: 1.8, y: 0.6 }, time));
    expect(pushes).toEqual(['turn-left', 'turn-left', 'forward', 'turn-left', 'turn-left']);
  });

  it('take a pose that keeps changing for a slip, but not a steady offset or one jolt', () => {
    const slips = (ys) => ys.map((y) => ({ x: 0, y, heading: 0 })).some(detectSlip(0.02, 0.04, 3));
    expect(slips([0, 0.03, 0.06, 0.09])).toBe(true);
    expect(slips([0.2, 0.21, 0.2, 0.21, 0.2])).toBe(false);
    expect(slips([0, 0.1, 0.2, 0.2, 0.3, 0.4])).toBe(false);
  });
});

it('a watcher turns no farther than keeps the box in its rear camera', () => {
  const [box, watcher] = [
    { x: 0, y: 0, heading: 0 },
    { x: 1, y: 1, heading: 0 },
  ];
  expect(leadHeading(watcher, box, { x: 30, y: -30 }, -1)).toBeCloseTo(((45 - 55) * Math.PI) / 180);
});

it('a pusher carries a late fix on by what it has commanded since the frame was taken', () => {
  const reckoning = new BoxReckoning();
  for (let step = 0; step < 20; step++) reckoning.command(step / 20, { forward: 0.2 });
  reckoning.fix(0.5, { x: -1, y: 0, heading: Math.PI / 2 });
  expect(reckoning.at(1)).toMatchObject({ x: expect.closeTo(-1), y: expect.closeTo(0.1) });
});

it('a box that turns no tighter than 2 m is led to any goal nearby, also one inside that circle', () => {
  const isReached = (goal) => {
    let box = { x: 0, y: 0, heading: 0 };
    for (let stride = 0; stride < 300 && !isDelivered(box, goal, 0.75); stride++) {
      const watcher = compose(box, { x: 1.5, y: 0 });
      const off = wrapAngle(leadHeading(watcher, box, goal, directionTo(box, goal)) - box.heading);
      // It turns before it moves, since a box pivots behind its centre.
      box = compose({ ...box, heading: box.heading + limit(off, 0.05) }, { x: 0.1, y: 0, heading: 0 });
    }
    return isDelivered(box, goal, 0.75);
  };
  const span = [-4, -3, -2, -1, 0, 1, 2, 3, 4];
  expect(span.flatMap((x) => span.map((y) => ({ x, y }))).filter((goal) => !isReached(goal))).toEqual([]);
});
