import { catchError, EMPTY, first, NEVER, Subject } from 'rxjs';
import { defineDriver } from '../../core/contracts/define-driver.ts';
import { defineSkill } from '../../core/contracts/define-skill.ts';
import { attachDriver } from '../../drivers/attach.ts';
import { KINDS } from '../../missions/index.ts';
import { workbench } from '../support/workbench.ts';

/** A robot whose devices come from a driver that the test speaks for. */
function rig() {
  const bench = workbench();
  const wire = [];
  const outlet = {};
  const driver = defineDriver({
    name: 'puppet',
    summary: 'For tests.',
    devices: () => ({ base: { kind: 'base', actuator: true }, gps: { kind: 'gps' }, switches: { kind: 'switches' } }),
    open(_settings, given) {
      Object.assign(outlet, given);
      return { actuators: { base: { command: () => wire.push('go'), stop: () => wire.push('stop') } }, close() {} };
    },
  });
  for (const [name, device] of Object.entries(attachDriver(driver, {}, bench.clock, KINDS).devices))
    bench.team.rover.fit(name, device);
  const valuesOf = (name) => bench.eventsOf('sample').flatMap(({ sensor, value }) => (sensor === name ? [value] : []));
  return { ...bench, wire, outlet, valuesOf, settle: () => bench.clock.run(bench.clock.now() + 1) };
}

const skill = (needs, run) => defineSkill({ name: 'test', summary: 'For tests.', ...needs, run });
const locate = skill({ reads: ['gps'] }, ({ gps }) => gps.samples$.pipe(first()));
const cruise = skill({ reads: ['gps'], drives: ['base'] }, ({ base }) => {
  base.drive({ forward: 1 });
  return NEVER;
});

test.each(['gps', 'base'])(
  'a driving skill fails and stops with its %s, even if it is not listening',
  async (device) => {
    const { start, outlet, settle, wire } = rig();
    const result = start(cruise);
    await settle();
    outlet.fault('Its cable is out.', device);
    await settle();
    expect(result).toMatchObject({
      status: 'failure',
      reason: expect.stringContaining(`${device} has failed: Its cable`),
    });
    expect(wire).toEqual(['go', 'stop']);
  },
);

test('a skill cannot start to drive during a fault, and can after it', async () => {
  const { start, outlet, settle, wire } = rig();
  outlet.fault('Its cable is out.');
  await settle();
  const during = start(cruise);
  await settle();
  expect([during.status, wire]).toEqual(['failure', []]);
  outlet.recover();
  await settle();
  const after = start(cruise);
  await settle();
  expect([after.status, wire]).toEqual(['running', ['go']]);
});

test('a sample from before a fault is not given after it', async () => {
  const { start, outlet, settle } = rig();
  outlet.publish('gps', { latitude: 1 });
  outlet.fault('No fix.', 'gps');
  await settle();
  const during = start(locate);
  outlet.recover('gps');
  await settle();
  const after = start(locate);
  await settle();
  expect([during.status, after.status]).toEqual(['failure', 'running']);
  outlet.publish('gps', { latitude: 2 });
  await settle();
  expect(after.status).toBe('success');
});

test('a skill that drives nothing may catch the fault', async () => {
  const { start, outlet, settle } = rig();
  const result = start(skill({ reads: ['gps'] }, ({ gps }) => gps.samples$.pipe(catchError(() => EMPTY))));
  outlet.fault('No fix.', 'gps');
  await settle();
  expect(result.status).toBe('success');
});

test('faults and recoveries are logged once each, and feeding them back logs the same', async () => {
  const { outlet, settle, eventsOf } = rig();
  for (const _ of [1, 2, 3]) outlet.fault('No fix.', 'gps');
  outlet.publish('gps', {});
  await settle();
  const logged = eventsOf('fault');
  expect(logged).toMatchObject([{ device: 'gps', reason: 'No fix.' }, { reason: null }]);

  const replay = workbench();
  const faults$ = new Subject();
  replay.team.rover.fit('gps', { kind: 'gps', samples$: NEVER, faults$ });
  for (const { reason } of logged) faults$.next(reason ?? undefined);
  expect(replay.eventsOf('fault')).toEqual(logged);
});

test('a run that has fallen behind gets the newest sample, but every press of a switch', async () => {
  const { outlet, settle, valuesOf } = rig();
  for (let latitude = 0; latitude <= 10_000; latitude++) outlet.publish('gps', { latitude });
  for (const bumper of [false, false, true, true, false]) outlet.publish('switches', { bumper });
  await settle();
  expect(valuesOf('gps')).toEqual([{ latitude: 10_000 }]);
  expect(valuesOf('switches').map(({ bumper }) => bumper)).toEqual([false, true, false]);
});

test('even a chattering switch leaves a bounded backlog, which ends in its present state', async () => {
  const { outlet, settle, valuesOf } = rig();
  for (let count = 0; count <= 1000; count++) outlet.publish('switches', { bumper: count % 2 === 0, count });
  await settle();
  expect(valuesOf('switches')).toHaveLength(32);
  expect(valuesOf('switches').at(-1).count).toBe(1000);
});

test("a driver's mistakes are named", () => {
  expect(() => rig().outlet.publish('gsp', {})).toThrow('puppet declares no device "gsp"');
  expect(() => defineDriver({ name: 'x', devices: {}, open() {} })).toThrow('x needs a devices function');
});
