import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { loadMission } from '../../../language/load-mission.ts';
import { defineMachine } from '../../../machines/define-machine.ts';
import { dockingChild } from '../../../machines/docking/docking-child.ts';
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

/** Verifies `dock` with one state of a machine changed. */
async function findingsWith(machine, path, change, keys = {}) {
  const edit = (state, [name, ...rest]) =>
    name ? { ...state, states: { ...state.states, [name]: edit(state.states[name], rest) } } : { ...state, ...change };
  const { inputs, listensTo, logic, config } = machine;
  const use = [defineMachine({ ...logic.implementations, inputs, listensTo, config: edit(config, path.split('.')) })];
  return (await verified(await dockWith({ use, ...keys }), {}, 0)).findings;
}

test('a child that steps on when the mother does not answer could be driven into the back wall', async () => {
  const findings = await findingsWith(
    dockingChild,
    'directed.entering.stopped',
    { after: { 1000: 'stepping' } },
    { goals: {} },
  );
  expect(findings.map(({ message }) => message)).toContainEqual(expect.stringContaining('toward the back wall'));
});

test("without the mother's timer for silence, the published deadlock is back and breaks the goal", async () => {
  const findings = await findingsWith(dockingMother, 'aligning.listening', { after: {} });
  expect(findings.filter(({ kind }) => kind !== 'unreachable')).toMatchObject([
    {
      kind: 'invariant',
      goal: 'both can always still dock',
      message: expect.stringMatching(/out of reach once mother is in .* and scout is in linking/),
    },
  ]);
});
