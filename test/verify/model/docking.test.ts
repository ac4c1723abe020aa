import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { loadMission } from '../../../language/load-mission.ts';
import { defineMachine } from '../../../machines/define-machine.ts';
import { dockingMother } from '../../../machines/docking/docking-mother.ts';
import { checkout } from '../../support/project.ts';
import { verified } from './support.ts';

const published = (name) => join(checkout, 'missions/marsupial-team/examples/published-docking', name);
const dock = parse(readFileSync(join(checkout, 'missions/marsupial-team/dock.yaml'), 'utf8'));
const dockWith = (keys) => loadMission({ ...dock, ...keys }, { folder: join(checkout, 'missions/marsupial-team') });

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
  expect(await verified('dock', { link }, 3)).toMatchObject({ ok: true, complete: true, findings: [] });
});

test('without its assumption, the mother could take a stray press of her switch for the child', async () => {
  const { findings } = await verified(await dockWith({ assumptions: {}, goals: {} }), {}, 0);
  expect(findings.map(({ message }) => message)).toEqual([expect.stringMatching(/^"the mother is docked only once/)]);
});

test("without the mother's timer for silence, the published deadlock is back and breaks the goal", async () => {
  const changed = structuredClone(dockingMother.config);
  delete changed.states.aligning.states.listening.after;
  const { inputs, listensTo, logic } = dockingMother;
  const use = [defineMachine({ ...logic.implementations, inputs, listensTo, config: changed })];
  const { findings } = await verified(await dockWith({ use }), {}, 0);
  expect(findings).toMatchObject([
    {
      kind: 'invariant',
      goal: 'both can always still dock',
      message: expect.stringMatching(/out of reach once mother is in .* and scout is in linking/),
    },
  ]);
});
