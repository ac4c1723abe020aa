import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { loadMission } from '../../../language/load-mission.ts';
import { checkout } from '../../support/project.ts';
import { verified } from './support.ts';

const published = (name) => join(checkout, 'missions/examples/published-docking', name);
const dock = parse(readFileSync(join(checkout, 'missions/dock.yaml'), 'utf8'));
const dockWith = (keys) => loadMission({ ...dock, ...keys }, { folder: join(checkout, 'missions') });

test('both holes of the published graphs are found', async () => {
  const { findings } = await verified(published('mission.yaml'));
  expect(findings[0]).toMatchObject({
    message: 'mother and child can never finish once mother is in aligning and child is in linking.',
    steps: [{ event: 'C1' }, { kind: 'arrives' }, { event: 'C4' }],
  });
  const turning = findings.filter(({ message }) => message.includes('mother is in aligning and child is in directed'));
  expect(turning.map(({ kind }) => kind)).toEqual(['stuck', 'invariant']);
  expect(turning[0].trace.at(-1)).toBe('The link loses "C3" from child to mother.');
});

test.each(['lossy', 'reliable'])('dock is complete and clean over a %s link', async (link) => {
  expect(await verified('dock', { link }, 5)).toMatchObject({ ok: true, complete: true, findings: [] });
});

test('without its assumption, the mother could take a stray press of her switch for the child', async () => {
  const { findings } = await verified(await dockWith({ assumptions: {} }), {}, 0);
  expect(findings.map(({ message }) => message)).toEqual([expect.stringMatching(/^"the mother is docked only once/)]);
});

test('if nothing fails and nobody gives up, both can always still dock, though a lost marker faces away', async () => {
  const failures = (robot, skills) => skills.map((skill) => `${robot}.${skill}.fails`);
  const assumptions = {
    ...dock.assumptions,
    'nobody gives up': { never: ['mother.after.patience', 'scout.after.patience'] },
    'her last word gets through in time': { never: 'mother.after.linger', unless: 'scout.docked' },
    'no skill fails': {
      never: [
        ...failures('mother', ['show-dock', 'align-dock', 'hold-still', 'await-switch', 'move-lift']),
        ...failures('scout', [
          'search-for-dock',
          'approach-dock',
          'match-dock',
          'close-on-dock',
          'check-dock',
          'drive-blind',
        ]),
      ],
    },
    'the marker may face away while she aligns': {
      never: 'scout.search-for-dock.succeeds',
      unless: 'not mother.aligning',
    },
  };
  const mission = await dockWith({ assumptions, home: 'mother.docked and scout.docked' });
  const { complete, findings } = await verified(mission);
  expect(complete).toBe(true);
  expect(findings.map(({ message }) => message)).toEqual([
    'mother can never reach the state "abandoned" of docking-mother.',
    'scout can never reach the state "abandoned" of docking-child.',
  ]);

  const deaf = { ...assumptions, 'she never hears the silence': { never: 'mother.after.silence' } };
  const { kinds } = await verified(
    await dockWith({ assumptions: deaf, home: 'mother.docked and scout.docked' }),
    {},
    0,
  );
  expect(kinds).toContain('stuck');
});
