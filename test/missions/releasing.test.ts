import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { loadMission } from '../../index.ts';
import { shipped } from '../../language/shipped.ts';
import { finish } from '../support/missions.ts';

test.each(['-18 %', '13 %'])(
  'a scout whose speed is off by %s is lowered only when wholly on the platform',
  async (speed) => {
    const { size, devices } = parse(readFileSync(shipped('model').get('tracked-scout'), 'utf8'));
    const model = { size, devices: { base: { ...devices.base, errors: { speed } } } };
    const mission = await loadMission({
      version: 1,
      timeout: 60,
      world: { link: { delay: '30 ms' } },
      robots: {
        mother: { model: 'carrier', do: { 'releasing-mother': 'scout' } },
        scout: { model, start: 'mother.bay', do: { 'releasing-child': { mother: 'mother', leaveTo: -0.2 } } },
      },
    });
    const { status, events } = await finish(mission, { truthRate: 2 });
    const poses = events.flatMap(({ bodies }) => bodies?.find(({ name }) => name === 'scout') ?? []);
    const riding = poses.filter(({ z }) => z > 0 && z < 0.1);
    expect([status, riding.length > 1]).toEqual(['success', true]);
    // The platform reaches from 32.5 to 57.5 cm ahead of the mother's centre, and the scout is 18 cm long.
    expect(riding.filter(({ x }) => x - 0.09 < 0.325 || x + 0.09 > 0.575)).toEqual([]);
  },
);
