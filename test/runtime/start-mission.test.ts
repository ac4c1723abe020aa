import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, loadMission, startMission } from '../../index.ts';
import { finish } from '../support/missions.ts';

const roverThat = (node) => loadMission({ version: 1, world: 'yard', model: 'rover', do: node });
const backingUpAfter = { move: { forward: '0.1 m/s' }, finally: { move: { forward: '-0.1 m/s', for: '1 s' } } };
const speedsIn = (events) => events.flatMap(({ type, command }) => (type === 'command' ? [command.forward] : []));
const onceAt = (run, time, action) => {
  const watching = run.events.subscribe(({ t }) => {
    if (t < time) return;
    watching.unsubscribe();
    action();
  });
};

test('loadMission rejects with every mistake, before anything runs', async () => {
  const error = await roverThat([{ drive: '1 s' }, { 'go-to': 'nowhere' }]).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.problems).toHaveLength(2);
});

test('a program sends a robot a message, and hears its answer', async () => {
  const mission = await roverThat([
    { receive: 'order', into: 'order' },
    { send: 'done', to: 'operator', data: '$order.id' },
  ]);
  const { events, status } = await finish(mission, {}, (run) => run.send('robot', 'order', { id: 7 }));
  expect(status).toBe('success');
  expect(events.findLast(({ type }) => type === 'message').message).toEqual({
    from: 'robot',
    to: 'operator',
    event: 'done',
    data: 7,
  });
});

test('a message for a robot that is not there is refused at once', async () => {
  const run = startMission(await roverThat('succeed'));
  expect(() => run.send('robto', 'go')).toThrow('Did you mean "robot"?');
  await run.done;
});

test('a pause holds the clock, and the run then ends as it would have', async () => {
  const mission = await roverThat({ 'go-to': 'gate' });
  const run = startMission(mission);
  let now = 0;
  run.events.subscribe(({ t }) => (now = t));
  await new Promise((resolve) => onceAt(run, 2, () => resolve(run.pause())));
  await sleep(50);
  expect(now).toBeLessThan(2.1);
  run.resume();
  expect((await run.done).seconds).toBe((await finish(mission)).seconds);
});

test('a stop lets the clean-up finish, even from a pause', async () => {
  const { status, events } = await finish(await roverThat(backingUpAfter), {}, (run) =>
    onceAt(run, 1, () => {
      run.pause();
      run.stop();
    }),
  );
  expect(status).toBe('stopped');
  expect(speedsIn(events).at(-1)).toBe(-0.1);
  expect(events.findLast(({ type }) => type === 'stop').t).toBeCloseTo(2, 1);
});

test('after an emergency stop no clean-up can move the robot', async () => {
  const { status, events } = await finish(await roverThat(backingUpAfter), {}, (run) =>
    onceAt(run, 1, () => run.emergencyStop()),
  );
  expect(status).toBe('stopped');
  expect(new Set(speedsIn(events))).toEqual(new Set([0.1]));
  expect(events.find(({ type }) => type === 'stop')).toMatchObject({ t: 1, cause: 'emergency' });
});

test.each(['stop', 'emergencyStop'])('%s straight after the start moves nothing', async (how) => {
  const { status, events } = await finish(await roverThat({ drive: '1 m' }), {}, (run) => run[how]());
  expect(status).toBe('stopped');
  expect(events.filter(({ type, t }) => type === 'command' && t > 0)).toEqual([]);
});

test('runs of one mission in one process share nothing', async () => {
  const mission = await roverThat([{ 'go-to': 'gate' }, { log: '$pose.x' }]);
  const alone = await finish(mission, { seed: 3 });
  const [same, other] = await Promise.all([finish(mission, { seed: 3 }), finish(mission, { seed: 4 })]);
  expect(same.events).toEqual(alone.events);
  expect(other.notes).not.toEqual(alone.notes);
});
