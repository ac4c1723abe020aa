import fc from 'fast-check';
import { loadMission } from '../../language/load-mission.ts';
import { Body } from '../../sim/body.ts';
import { BodyGrid } from '../../sim/body-grid.ts';
import { boundsMeet } from '../../sim/solid.ts';
import { finish } from '../support/missions.ts';

test('the grid finds just the bodies that a look at all of them would, also after they move', () => {
  const metres = fc.integer({ min: -8000, max: 8000 }).map((millimetres) => millimetres / 1000);
  const spot = fc.record({ x: metres, y: metres, heading: fc.constant(0) });
  const moves = fc.array(fc.tuple(fc.integer({ min: 1, max: 10 }), spot, spot), { minLength: 20, maxLength: 60 });
  const holds = (plans) => {
    const model = (tenths) => ({ size: { length: tenths / 10, width: 0.2, height: 0.2 }, bays: {}, devices: {} });
    const bodies = plans.map(([tenths, start], index) => new Body(`b${index}`, model(tenths), start));
    const grid = new BodyGrid(bodies);
    // Moves that are too short for the grid to file the bodies anew, and then long ones.
    for (const share of [0, 0.015, 0.015, 1]) {
      for (const [index, [, , end]] of plans.entries()) {
        const { stance } = bodies[index];
        const [x, y] = [stance.x + share * (end.x - stance.x), stance.y + share * (end.y - stance.y)];
        bodies[index].stance = { ...stance, x, y };
      }
      for (const body of bodies) {
        const near = bodies.filter((other) => boundsMeet(body.bounds, other.bounds));
        expect(grid.within(body.bounds).map(({ name }) => name)).toEqual(near.map(({ name }) => name));
        if (near.length > 1) expect(grid.isAlone(body, 0)).toBe(false);
      }
    }
  };
  fc.assert(fc.property(moves, holds), { seed: 6, numRuns: 20 });
});

test('in a swarm, each of 60 pairs that drive at each other collides once, and feels it', async () => {
  const robot = (index) => ({
    model: 'rover',
    start: { x: 0.5 * (index % 2), y: index >> 1, heading: Math.PI * (index % 2) },
    do: [{ race: [{ drive: '1 m' }, { 'wait-until': 'switches.bumper' }] }, { log: 'bump' }, { wait: '0.3 s' }],
  });
  const robots = Object.fromEntries(Array.from({ length: 120 }, (_, index) => [`r${index}`, robot(index)]));
  const contacts = [{ mover: 'robots', mayTouch: 'robots' }];
  const { status, metrics, notes } = await finish(await loadMission({ version: 1, timeout: 3, contacts, robots }));
  expect([status, metrics.collisions, notes.filter((text) => text === 'bump').length]).toEqual(['success', 60, 120]);
}, 60_000);
