import { mustGiveWay } from '../../algorithms/control/give-way.ts';
import { MoverTracker } from '../../algorithms/estimation/mover-tracker.ts';
import { ORIGIN } from '../../algorithms/geometry/pose.ts';

/** What a robot at the origin knows after it has watched a face of 40 cm go from a place at a velocity. */
function watched(x: number, y: number, [vx, vy]: number[], seconds = 1) {
  const tracker = new MoverTracker(0.25, 1.2);
  for (let time = -seconds; time <= 0; time += 0.125) {
    const face = [-0.2, 0, 0.2].map((aside) => ({ x: x + vx * time, y: y + vy * time + aside }));
    tracker.update(time, face, ORIGIN);
  }
  return tracker.movers;
}

const intent = (twist: object, toGo = 5) => ({ pose: ORIGIN, twist, radius: 0.31, toGo });

it('measures a velocity, and takes what has long stood still for parked', () => {
  const velocity = { x: expect.closeTo(-0.8, 1), y: expect.closeTo(0, 1) };
  expect(watched(2, 0, [-0.8, 0])).toMatchObject([{ velocity, isParked: false }]);
  expect(watched(2, 0, [0, 0], 7)).toMatchObject([{ isParked: true }]);
});

it('stands for a mover that will cross its way, but not if that goes away or the robot stops short', () => {
  expect(mustGiveWay(intent({ forward: 1.5 }), watched(1.5, 1.2, [0, -1]), 0)).toBe(true);
  expect(mustGiveWay(intent({ forward: 1.5 }), watched(1.5, 1.2, [0, 1]), 0)).toBe(false);
  expect(mustGiveWay(intent({ forward: 1.5 }, 0.5), watched(1.5, 1.2, [0, -1]), 0)).toBe(false);
});

it('does not turn while a mover that it has lost sight of may be beside it', () => {
  const turnsAt = (now: number): boolean => !mustGiveWay(intent({ turn: 2 }, 0), watched(0.3, 0.4, [0, 0]), now);
  expect([1, 5, 9].map(turnsAt)).toEqual([false, false, true]);
});
