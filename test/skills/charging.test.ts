import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { loadMission } from '../../index.ts';
import { verifyTeam } from '../../verify/index.ts';
import { runSaving } from '../support/checkpoints.ts';
import { finish } from '../support/missions.ts';
import { checkout, folderWith } from '../support/project.ts';

/** A porter with all its hidden errors, and contacts that need 2 cm and 3 deg. */
const usual = parse(readFileSync(join(checkout, 'bench/ward/charger.yaml'), 'utf8'));
// Fewer frames make the tests quick.
usual.model.devices.camera.period = 0.4;
const inFront = { x: '1.2 m', y: '5 cm', heading: '175 deg' };
const missionWith = (changes = {}, params = {}) =>
  loadMission({ ...usual, ...changes, params: { ...usual.params, ...inFront, ...params } });
const dock = (inputs = {}) => ({ 'dock-on-charger': { tag: 7, distance: '39 cm', ...inputs } });
const started = (events, name) => events.filter((event) => event.name === name && event.phase === 'started');
const lastPose = (events) => events.findLast(({ type }) => type === 'truth').bodies[0];

describe('dock-on-charger', () => {
  const backward = { backward: true, docked: '0 deg' };
  test.each([
    ['forward, from off its axis and facing away', { x: '1.5 m', y: '50 cm', heading: '120 deg' }],
    ['backward, by a camera at its rear', { ...backward, camera: '180 deg', lens: '-20 cm', heading: '5 deg' }],
    ['backward, by turning round', backward],
  ])('docks %s, and undocks', async (_, params) => {
    const { status, events } = await finish(await missionWith({}, params), { truthRate: 1 });
    const charging = events.filter(({ sensor }) => sensor === 'battery').map(({ value }) => value.charging);
    expect([status, charging.includes(true), charging.at(-1)]).toEqual(['success', true, false]);
    expect(started(events, 'close-in')).toHaveLength(1);
    expect(lastPose(events).x).toBeCloseTo(0.8, 1);
  });

  test('backs out of a dead charger, tries again, and then fails with that reason', async () => {
    const mission = await missionWith({
      world: { ...usual.world, chargers: [] },
      do: dock({ retries: 1, within: 0.5 }),
    });
    const { reason, events } = await finish(mission, { truthRate: 1 });
    expect(reason).toContain('the battery did not charge, in the last of 2 tries');
    expect(lastPose(events).x).toBeCloseTo(1.1, 1);
  });

  test('fails without the tag, having only turned on the spot', async () => {
    const services = [{ 'find-tags': { size: '12 cm', ids: [7], rest: '1 s' } }];
    const { reason, events } = await finish(await missionWith({ services, do: dock({ tag: 8, retries: 0 }) }), {
      truthRate: 1,
    });
    expect(reason).toContain('it cannot see tag 8');
    expect(lastPose(events).x).toBeCloseTo(1.2, 1);
  });

  test('carries on after a restart: on the charger without a move, and just off it by backing out', async () => {
    const mission = await missionWith({ do: dock() });
    const { saves, events } = await runSaving(mission);
    const [{ t: closing }] = started(events, 'close-in');
    const resumeAt = (seconds) =>
      runSaving(mission, { from: saves.findLast((save) => save.seconds <= seconds && !save.isFinished).text });
    const [docked, near] = [await resumeAt(Infinity), await resumeAt(closing + 1.5)];
    expect([docked.status, docked.events.filter(({ type }) => type === 'command')]).toEqual(['success', []]);
    expect([near.status, started(near.events, 'undock-from-charger').length]).toEqual(['success', 1]);
  });

  test('goes to the staging pose by the map, and the camera is read only from there on', async () => {
    const devices = { ...usual.model.devices, pose: { kind: 'pose' } };
    const changes = { model: { ...usual.model, devices }, do: dock({ at: { x: 0.4, y: 0, heading: '180 deg' } }) };
    const { status, events } = await finish(await missionWith(changes, { x: '2 m' }));
    const [{ t: staged }] = events.filter(({ name, phase }) => name === 'navigate-to' && phase === 'success');
    const sighting = events.find(({ sensor, value }) => sensor === 'tags' && value.count > 0);
    expect(status).toBe('success');
    expect(sighting.t - staged).toBeGreaterThanOrEqual(0);
    expect(sighting.value.tags[0].x).toBeCloseTo(1.09, 0.8);
  });

  test('a condition wakes find-tags from standby too', async () => {
    const { status } = await finish(await missionWith({ do: { 'wait-until': 'tags.count > 0', timeout: 1 } }));
    expect(status).toBe('success');
  });

  test('is refused for a camera that looks sideways, and for a place without a pose', async () => {
    await expect(missionWith({}, { camera: '90 deg' })).rejects.toThrow('look ahead or astern');
    await expect(missionWith({ do: dock({ at: { x: 0, y: 0 } }) })).rejects.toThrow('no pose');
  });

  test('tells verify that it may succeed or fail', async () => {
    const withRescue = (rescue) =>
      verifyTeam(join(folderWith({ 'm.yaml': stringify({ ...usual, do: { fallback: [dock(), rescue] } }) }), 'm.yaml'));
    expect((await withRescue({ log: 'help' })).ok).toBe(true);
    expect((await withRescue('wait')).findings.map(({ kind }) => kind)).toEqual(['stuck']);
  });
});
