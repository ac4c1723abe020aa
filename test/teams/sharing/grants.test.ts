import fc from 'fast-check';
import { serve } from '../../../algorithms/sharing/grants.ts';
import { holdersOf, record } from '../../../algorithms/sharing/ledger.ts';

/** A coordinator's ledger, to which each robot makes at most one request at a time. */
function desk(capacities) {
  let ledger = { capacities, inside: {}, entries: [], unheard: [], lost: [], released: [] };
  let tickets = 0;
  const claim = (robot, requests, inside = []) => {
    ledger = serve(record(ledger, robot, { inside, requests })).ledger;
  };
  return {
    ask: (robot, ...things) => claim(robot, [{ ticket: String(++tickets), things }]),
    askKeeping: (robot, kept, ...things) =>
      claim(robot, [{ ticket: String(++tickets), things, keeps: [kept] }], [kept]),
    leave: (robot, inside) => claim(robot, [], inside),
    holders: (thing) => holdersOf(ledger, thing),
    entryOf: (robot) => ledger.entries.find((entry) => entry.robot === robot),
  };
}

test('a robot that waits for a full room does not keep others from the door to it', () => {
  const { ask, leave, holders } = desk({ door: 1, room: 1 });
  leave('dead', ['room']);
  ask('patient', 'door', 'room');
  for (const robot of ['a', 'b', 'a']) {
    ask(robot, 'door');
    expect(holders('door')).toEqual([robot]);
    leave(robot);
  }
});

test('two robots that take turns so that its things are never free together cannot starve a third', () => {
  const { ask, leave, holders } = desk({ door: 1, room: 1 });
  ask('a', 'door');
  ask('patient', 'door', 'room');
  ask('b', 'room');
  leave('a');
  ask('a', 'door');
  expect(holders('door')).toEqual([]);
  leave('b');
  expect([holders('door'), holders('room')]).toEqual([['patient'], ['patient']]);
});

test('nor can robots that wait while they keep something that it does not need', () => {
  const { ask, askKeeping, leave, holders } = desk({ door: 1, room: 1, bay: 1 });
  ask('a', 'door');
  ask('patient', 'door', 'room');
  ask('b', 'room');
  leave('a', ['bay']);
  ask('next', 'bay');
  askKeeping('a', 'bay', 'door');
  expect(holders('door')).toEqual([]);
  leave('b');
  expect(holders('door')).toEqual(['patient']);
});

test('a reservation does not hold up a robot that it waits for, by way of another', () => {
  const { ask, askKeeping, leave, holders } = desk({ door: 1, room: 1, bay: 1 });
  ask('a', 'door');
  ask('patient', 'door', 'room');
  ask('b', 'room');
  leave('a', ['bay']);
  askKeeping('b', 'room', 'bay');
  askKeeping('a', 'bay', 'door');
  expect(holders('door')).toEqual(['a']);
});

test('nothing is ever over its capacity, and each request is granted within a bounded number of others', () => {
  const [THINGS, ROBOTS] = [
    ['x', 'y', 'z'],
    ['a', 'b', 'c', 'd', 'e'],
  ];
  const capacity = fc.integer({ min: 1, max: 2 });
  const turns = fc.array(fc.subarray(THINGS, { minLength: 1 }), { minLength: 60, maxLength: 60 });
  fc.assert(
    fc.property(fc.record({ x: capacity, y: capacity, z: capacity }), turns, (capacities, wishes) => {
      const { ask, leave, holders, entryOf } = desk(capacities);
      const since = new Map();
      for (const [turn, things] of wishes.entries()) {
        // The longest holder gives back, and asks again at once.
        const granted = ROBOTS.filter((robot) => entryOf(robot)?.isGranted ?? true);
        const [robot] = granted.toSorted((a, b) => (since.get(a) ?? -1) - (since.get(b) ?? -1));
        leave(robot);
        ask(robot, ...things);
        since.set(robot, turn);
        for (const thing of THINGS) expect(holders(thing).length).toBeLessThanOrEqual(capacities[thing]);
        for (const asked of since.values()) expect(turn - asked).toBeLessThan(3 * ROBOTS.length);
      }
    }),
    { numRuns: 15 },
  );
});
