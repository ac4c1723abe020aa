import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { firstValueFrom } from 'rxjs';
import { parse } from 'yaml';
import { z } from 'zod';
import {
  defineDevice,
  defineDriver,
  defineSkill,
  length,
  loadMission,
  loadRig,
  mass,
  startMission,
} from '../../index.ts';
import { checkFile } from '../../language/check-file.ts';
import { listGroups } from '../../language/reference/groups.ts';
import { missionSchema } from '../../language/reference/json-schema.ts';
import { attachedSite } from '../../runtime/fleet/attached-site.ts';
import { WorldProcess } from '../../runtime/fleet/world-process.ts';
import { Run } from '../../runtime/run.ts';
import { injectFaults } from '../../verify/faults/inject.ts';
import { replayRecording } from '../../verify/replay.ts';
import { readIndexed } from '../support/mcap.ts';
import { finish } from '../support/missions.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { checkout, folderWith, marsupial, marsupialJson } from '../support/project.ts';
import { Pty } from '../support/pty.ts';

const PORTER = join(checkout, 'test/fixtures/porter');
const porter = (file) => join(PORTER, file);
const textOf = (file) => readFileSync(porter(file), 'utf8');
const messagesOf = (problems) => problems.map(({ message }) => message);
const commandsIn = (events) => events.flatMap(({ type, command }) => (type === 'command' ? [command] : []));

const handover = await loadMission(porter('handover.yaml'));
const kinds = ['load-cell', 'rfid', 'latch'].map((name) => handover.library.kinds.get(name));

/** A mission for the porter, with its kinds given as data. */
const missionWith = (keys, options?) =>
  loadMission(
    {
      version: 1,
      use: [kinds, handover.library.parts.get('set-latch')],
      model: porter('porter.yaml'),
      do: { wait: '2 s' },
      ...keys,
    },
    options,
  );
const errorsOf = (loading) =>
  loading.then(
    () => [],
    ({ problems }) => messagesOf(problems),
  );
const script = (input, to) => ({ world: { script: [{ at: '1 s', set: { robot: 'robot', input, to } }] } });

describe('simulated', () => {
  test('the mission runs, and its recording has schemas and replays', async () => {
    const record = join(folderWith(), 'run.mcap');
    const { status, notes, seconds, events } = await finish(handover, { record });
    expect([status, notes.at(-1), commandsIn(events)]).toEqual(['success', '04A1B2C3 has left 2.5 kg', [true, false]]);
    expect(seconds).toBeCloseTo(2.3, 1);
    const messages = await readIndexed(record);
    expect(messages.find(({ topic }) => topic === '/robot/sample/scale').schema).toBe('marsupial.load-cell.sample');
    expect(messages.find(({ topic }) => topic === '/robot/command/latch').schema).toBe('marsupial.latch.command');
    expect(await replayRecording(record, { mission: handover })).toMatchObject({ identical: true, complete: true });
  });

  test('a fault freezes the load cell, and the latch shuts when its branch fails', async () => {
    const mission = await missionWith({
      ...script('scale', '3 kg'),
      do: [{ 'set-latch': true }, { 'wait-until': 'scale.load > 2 kg', timeout: '5 s' }],
    });
    expect((await finish(mission)).status).toBe('success');
    const plan = mission.plan();
    const run = new Run(plan, { site: injectFaults(['freeze robot.scale at 0.5s'], plan) });
    const events = [];
    run.events.subscribe((event) => events.push(event));
    expect([(await run.done).status, commandsIn(events)]).toEqual(['failure', [true, false]]);
  });

  test.each([
    ['scale.load > 2 m', /mixes a mass with a length/],
    ['scale.weight > 2 kg', /samples of scale have no "weight"/],
    ['scale.load', /is a mass, which is neither true nor false/],
    ['not scale.load', /"scale.load" is neither true nor false/],
    ['reader.tag', /is text, which is neither true nor false/],
    ['latch.open > 0', /"latch.open" is not a number/],
  ])('the condition %s is refused', async (condition, message) => {
    expect(await errorsOf(missionWith({ do: { 'wait-until': condition } }))).toEqual([expect.stringMatching(message)]);
  });

  test("a subtree's units are checked for each robot that uses it", async () => {
    const size = { length: 1, width: 1, height: 1 };
    const robots = {
      porter: { model: porter('porter.yaml'), do: 'weigh' },
      other: { model: { size, devices: { scale: { kind: 'gauge' } } }, start: { x: 5 }, do: 'weigh' },
    };
    const gauge = defineDevice({ kind: 'gauge', summary: '', sample: { load: z.enum(['low', 'high']) } });
    const subtrees = { weigh: { 'wait-until': 'scale.load > 2 kg' } };
    expect(await errorsOf(loadMission({ version: 1, use: [kinds, gauge], subtrees, robots }))).toEqual([
      expect.stringMatching(/"scale.load" is not a number/),
    ]);
  });

  test.each([
    ['scale', '2.5 m', /"2.5 m" is a length. Write a mass/],
    ['scale', { lod: '1 kg' }, /Did you mean "load"/],
    ['reader', 4123456, /is text. Put it in quotes/],
    ['latch', 'ajar', /true or false/],
    ['scael', 1, /Did you mean "scale"/],
  ])('a script cannot set %s to %j', async (input, to, message) => {
    expect(await errorsOf(missionWith(script(input, to)))).toEqual([expect.stringMatching(message)]);
  });
});

describe('a sample with several parts', () => {
  const tip = z.object({ x: length, name: z.string(), wet: z.boolean() });
  const sample = { id: z.string(), tip, tips: z.array(tip).default([]), more: z.looseObject({}).optional() };
  const soil = defineDevice({ kind: 'soil', summary: '', sample });
  const model = { size: { length: 1, width: 1, height: 1 }, devices: { soil: { kind: 'soil' } } };
  const errorsWith = (keys) => errorsOf(missionWith({ use: [soil], model, ...keys }));

  test.each([
    ['soil.tip.x < 1 kg', /mixes a length with a mass/],
    ['soil.tips[0].x < 1 kg', /mixes a length with a mass/],
    ['soil.tips[count(soil.tips) - 1].x < 1 kg', /mixes a length with a mass/],
    ['soil.tip.q > 1', /"soil.tip" has no "q"/],
    ['soil.tip.x.y > 1', /"soil.tip.x" is one value/],
    ['soil.tips.x > 1', /"soil.tips" is a list/],
    ['soil.tip > 1', /"soil.tip" holds several values/],
    ['soil.id < 1 m', /"soil.id" is not a number/],
    ['soil.tip.name == 1 m', /"soil.tip.name" is not a number/],
    ['soil.tips[0].wet > 1', /"soil.tips\[0\].wet" is not a number/],
    ['soil.tip.name', /is text, which is neither true nor false/],
    ["soil.tip.wet and soil.tips[0].x < 1 m and soil.more.any > 1 kg and soil.tip.name == 'a'", undefined],
  ])('is checked in the condition %s', async (condition, message) => {
    const errors = await errorsWith({ do: { 'wait-until': condition } });
    expect(errors).toEqual(message ? [expect.stringMatching(message)] : []);
  });

  test('must be whole when a script first sets it', async () => {
    const set = (at, to) => ({ at, set: { robot: 'robot', input: 'soil', to } });
    const script = [set(2, { id: 'a' }), set(1, { id: 'b', tip: { x: 1, name: '', wet: true } })];
    expect(await errorsWith({ world: { script } })).toEqual([]);
    expect(await errorsWith({ world: { script: [...script, set(0, { id: 'c' })] } })).toEqual([
      expect.stringMatching(/soil gives no sample without "tip"/),
    ]);
  });
});

describe('a kind that gives pictures, and fails after a while', () => {
  const thermal = defineDevice({
    kind: 'thermal',
    summary: '',
    sample: 'frames',
    simulate: ({ clock }) => ({
      period: 0.05,
      read: () =>
        clock.now() > 1 ? new Error('it is too hot') : { width: 2, height: 1, time: clock.now(), pixel: (u) => 7 + u },
    }),
  });
  const look = defineSkill({
    name: 'look',
    summary: '',
    reads: ['thermal'],
    async run({ thermal }) {
      for (;;) if ((await firstValueFrom(thermal.frames$)).pixel(1, 0) !== 8) throw new Error('a pixel is wrong');
    },
  });
  const model = { size: { length: 1, width: 1, height: 1 }, devices: { thermal: { kind: 'thermal' } } };
  const loading = loadMission({ version: 1, use: [thermal, look], model, do: 'look' });
  const tooHot = { status: 'failure', reason: expect.stringContaining('it is too hot') };

  test('is recorded with its pixels, and replays', async () => {
    const [mission, record] = [await loading, join(folderWith(), 'run.mcap')];
    expect(await finish(mission, { record })).toMatchObject(tooHot);
    expect(await replayRecording(record, { mission })).toMatchObject({ identical: true, complete: true });
  });

  test('reaches a robot from a world in another process', async () => {
    const plan = (await loading).plan();
    const world = new WorldProcess(plan, plan.world);
    const robot = new Run(plan, { site: attachedSite(await world.listen(), ['robot']), speed: 1 });
    expect(await Promise.all([world.run(), robot.done])).toMatchObject([{ status: 'failure' }, tooHot]);
  });
});

describe('declared', () => {
  test("a user's first file is told what it lacks, and then runs", async () => {
    const written = parse(textOf('own-devices.yaml'));
    expect(await errorsOf(loadMission(written))).toEqual([
      ...['load-cell', 'rfid', 'latch'].map((kind) =>
        expect.stringMatching(`no kind of device "${kind}".*defineDevice.*"use"`),
      ),
    ]);
    const { people: _, ...world } = written.world;
    expect(await errorsOf(loadMission({ ...written, world, use: kinds }))).toEqual([
      expect.stringMatching(/"charger"/),
    ]);

    const items = { charger: { at: { x: 2, y: 0 }, size: { length: 0.2, width: 0.2, height: 0.2 } } };
    const until = { 'wait-until': "rfid.value == '04A1B2C3' and load.value > 2 kg", timeout: '2 s' };
    const mission = await loadMission({ ...written, world: { ...world, items }, use: kinds, do: until });
    expect(await finish(mission)).toMatchObject({ status: 'success', seconds: 1 });
  });

  test('a bare model is checked with the module that --use names', async () => {
    const [first] = await checkFile(porter('porter.yaml'));
    expect(first).toMatchObject({ line: 5, message: expect.stringContaining('--use') });
    expect(await checkFile(porter('porter.yaml'), { use: [porter('devices.ts')] })).toEqual([]);
  });

  test('list and schema know the kinds', async () => {
    const { devices } = await listGroups([porter('rig.yaml')]);
    expect(devices.find(({ name }) => name === 'load-cell')).toMatchObject({
      spec: [{ name: 'noise', type: 'mass', default: '5 g' }, { name: 'period' }],
      sample: [{ name: 'load', type: 'mass' }],
    });
    const suits = new Ajv({ strictTypes: false }).compile(missionSchema(handover.library));
    const size = { length: 1, width: 1, height: 1 };
    const withScale = (keys) => suits({ version: 1, model: { size, devices: { a: { kind: 'load-cell', ...keys } } } });
    expect([withScale({ noise: '1 g' }), withScale({ nois: '1 g' })]).toEqual([true, false]);
  });

  test.each([
    ['base', /standard kind/],
    ['latch', /two different kinds/],
  ])('a second kind cannot be called %s', async (kind, message) => {
    const use = [kinds, defineDevice({ kind, summary: '', sample: { load: mass } })];
    expect(await errorsOf(missionWith({ use }))).toEqual([expect.stringMatching(message)]);
  });
});

describe('on a rig', () => {
  /** A rig that has the kinds, and whose driver `open`s these devices. */
  const rigOf = (devices, open = () => undefined, keys = {}) => ({
    version: 1,
    use: [
      ...kinds,
      defineDriver({
        name: 'board',
        summary: '',
        stopsByItself: true,
        devices: () => devices,
        open: (_, outlet) => open(outlet),
      }),
    ],
    ...{ drivers: { board: {} }, startUp: '60 s', frozenAfter: '60 s', stopKey: false, ...keys },
  });
  const SCALE = { scale: { kind: 'load-cell' } };

  test.each([
    [
      { kind: 'load-cell', spec: { noise: '5 m' } },
      /"scale" does not fit the kind load-cell: bad spec "noise".*a length/,
    ],
    [{ kind: 'load-cell', spec: { nois: 1 } }, /Did you mean "noise"/],
    [{ kind: 'load-cell', actuator: true }, /takes no commands/],
    [{ kind: 'servo', actuator: true, spec: { max: '5 kg' } }, /bad spec "max"/],
  ])("a driver's device %j is refused", async (scale, message) => {
    expect(await errorsOf(loadRig(rigOf({ scale })))).toEqual([expect.stringMatching(message)]);
  });

  test('a kind that holds a load is never switched by a stop, and its driver is told so', async () => {
    const stop = { safe: false, holdsLoad: true };
    const magnet = defineDevice({ kind: 'magnet', summary: '', command: z.boolean(), stop });
    const hold = defineSkill({
      name: 'hold',
      summary: '',
      drives: ['magnet'],
      run: ({ magnet }) => magnet.command(true),
    });
    const heard = [];
    const open = (outlet) => {
      heard.push({ holdsLoad: outlet.holdsLoad });
      outlet.recover();
      return { actuators: { magnet: { command: (on) => heard.push(on), stop() {} } }, close() {} };
    };
    const rig = rigOf({ magnet: { kind: 'magnet' } }, open);
    await finish(await loadMission({ version: 1, use: [magnet, hold], do: ['hold', 'fail'] }, { rig }));
    expect(heard).toEqual([{ holdsLoad: true }, true]);
  });

  test('a stop pin must be true or false', async () => {
    expect(await errorsOf(loadRig(rigOf(SCALE, undefined, { emergencyStop: 'scale.load' })))).toEqual([
      expect.stringMatching(/neither true nor false/),
    ]);
  });

  test.concurrent.each([
    [{ load: Number.NaN }, /gave the sample/],
    [{ weight: 3 }, /gave the sample.*load/],
    [undefined, /scale.*no sample|silent/],
  ])('the load cell fails on the sample %j', async (sample, reason) => {
    let publish = null;
    const open = (outlet) => {
      publish = (value) => outlet.publish('scale', value);
      publish({ load: 0 });
      return { close() {} };
    };
    const rig = await loadRig(rigOf(SCALE, open, sample && { staleAfter: { scale: 'never' } }));
    const run = startMission(await loadMission({ version: 1, do: { 'wait-until': 'scale.load > 1 kg' } }, { rig }));
    run.events.subscribe(({ type }) => type === 'node' && sample && setImmediate(publish, sample));
    expect((await run.done).reason).toMatch(reason);
  });

  test('a real latch beside a simulated load cell is given its safe value at the end', async () => {
    const given = [];
    const open = (outlet) => {
      outlet.publish('latch', { open: false });
      const command = (open) => {
        given.push(open);
        outlet.publish('latch', { open });
      };
      return { actuators: { latch: { command, stop() {} } }, close() {} };
    };
    const rig = rigOf({ latch: { kind: 'latch' } }, open, { simulated: 'scale' });
    const steps = [{ 'set-latch': true }, { 'wait-until': 'scale.load < 1 kg' }];
    expect((await finish(await missionWith({ do: steps }, { rig }))).status).toBe('success');
    expect(given).toEqual([true, false]);
  });
});

describeWithPrograms('socat')('over a pseudo-terminal', () => {
  /** Emulates the board. Someone shows a tag, and puts 2.5 kg in once the latch is open. */
  async function withBoard(body) {
    const pty = await Pty.open();
    const timer = setInterval(() => {
      const orders = [...String(pty.received).matchAll(/L (\d)\n/g)].map(([, open]) => open);
      pty.write(`\nW ${orders.includes('1') ? 2500 : 0}\nT 04A1B2C3\nS ${orders.at(-1) ?? 0}\n`);
    }, 20);
    return body(pty).finally(() => {
      clearInterval(timer);
      return pty.close();
    });
  }

  test.concurrent('the same mission runs, and replays with kinds that only its rig gives', () =>
    withBoard(async (pty) => {
      const files = ['devices.ts', 'skills.ts', 'board.ts', 'porter.yaml', 'rig.yaml'].map((file) => [
        file,
        textOf(file),
      ]);
      const folder = folderWith({
        ...Object.fromEntries(files),
        'handover.yaml': textOf('handover.yaml').replace('devices.ts, ', ''),
      });
      const flags = ['--rig', 'rig.yaml', '--set', `port=${pty.path}`, '--record', 'run.mcap'];
      const { code, stdout, stderr } = await marsupial(['run', 'handover.yaml', ...flags], folder);
      expect([code, stdout + stderr]).toEqual([0, expect.stringContaining('04A1B2C3 has left 2.5 kg')]);
      expect(String(pty.received)).toMatch(/^L 1\n(L 0\n)+$/);
      expect(await marsupialJson(['replay', 'run.mcap'], folder)).toMatchObject({ identical: true, changedFiles: [] });
    }));

  test.concurrent('listen shows the load with its unit', () =>
    withBoard(async ({ path }) => {
      const flags = ['--use', 'board.ts', '--use', 'devices.ts', '--count', '6', '--set', 'silence=20s'];
      const { stdout } = await marsupial(['listen', 'porter-board', path, ...flags], PORTER);
      expect(stdout).toMatch(/^scale: load=0kg$/m);
    }));
});
