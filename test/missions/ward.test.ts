import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadMission } from '../../index.ts';
import { verifyTeam } from '../../verify/index.ts';
import { crashAt, missionFrom } from '../support/checkpoints.ts';
import { finish } from '../support/missions.ts';
import { checkout } from '../support/project.ts';

test('the ward delivers a parcel among people, and has the bodies and metrics that it promises', async () => {
  const set = { porters: 1, people: 2, jobs: 1 };
  const { status, metrics, events } = await finish(await loadMission('ward'), { set, truthRate: 0.1 });
  expect([status, metrics.delivered, metrics.collisions]).toEqual(['success', 1, 0]);
  const { bodies } = events.find(({ type }) => type === 'truth');
  expect(bodies.map(({ name }) => name)).toEqual(['porter-1', 'person-1', 'person-2']);
});

test('its page shows the mission as it is shipped', () => {
  const [page, mission] = ['docs/guide/ward.md', 'missions/ward/ward.yaml'].map((path) =>
    readFileSync(join(checkout, path), 'utf8'),
  );
  expect(page).toContain(mission);
});

test('the ward is clean under verify', async () => {
  expect(await verifyTeam('ward')).toMatchObject({ ok: true, complete: true });
});

describe('the referee', () => {
  const model = {
    size: { length: 0.5, width: 0.4, height: 0.6 },
    devices: { latch: { kind: 'parcel-latch' }, battery: { kind: 'battery', idleLife: '1 h', drivingLife: '1 h' } },
  };
  const parcel = { goal: 'here', data: { to: 'there' } };
  const [close, open] = ['closed', 'open'].map((to) => ({ 'set-latch': to }));
  const carry = (robot, x, y = 0) => ({ at: 1, move: { robot, to: { x, y } } });
  const missionOf = (script, steps = [close, { wait: 1 }, open], parcels = [parcel]) =>
    missionFrom({
      world: { places: { here: { x: 0, y: 0 }, there: { x: 5, y: 0 } }, script },
      robots: { a: { model, do: steps }, b: { model, start: { x: 0, y: 3 } } },
      referees: [{ deliveries: { parcels, narrow: { door: { from: { x: 4.5, y: 0 }, to: { x: 5.5, y: 1 } } } } }],
    });

  test('accepts a parcel that is left within 15 cm, also across a restart', async () => {
    const { whole, status, metrics } = await crashAt(2, await missionOf([carry('a', 5.14)]));
    expect([whole.status, status, metrics.delivered]).toEqual(['success', 'success', 1]);
  });

  test.each(
    [
      ['a left a parcel from here at (5.16, 0.00), where none is due', [carry('a', 5.16)]],
      ['a closed its latch at (0.16, 0.00), where no parcel waits', [{ ...carry('a', 0.16), at: 0 }]],
      ['a and b are both in the door', [carry('a', 5), carry('b', 5, 1.19)]],
      ['the battery of b is empty', [{ at: 1, battery: { robot: 'b', level: 0 } }]],
      ['1 of 2 parcels were delivered', [carry('a', 5)], undefined, [parcel, parcel]],
      [
        'where no parcel waits',
        [carry('a', 5), { ...carry('a', 0), at: 3 }],
        [close, { wait: 1 }, open, { wait: 1 }, close],
      ],
    ].map(([reason, ...given]) => ({ reason, given })),
  )('fails a run in which $reason', async ({ reason, given }) => {
    expect((await finish(await missionOf(...given))).reason).toContain(reason);
  });
});
