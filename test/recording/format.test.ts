import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { closeSync, constants, openSync, readFileSync, readSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { McapStreamReader, McapWriter, TempBuffer } from '@mcap/core';
import fc from 'fast-check';
import jpeg from 'jpeg-js';
import { frameFromJpeg } from '../../protocols/jpeg.ts';
import { MOST_BYTES_WAITING, openSink } from '../../recording/file-sink.ts';
import { openRecording } from '../../recording/read-recording.ts';
import { frameMaker } from '../../runtime/recorded-frames.ts';
import { replayRecording } from '../../verify/index.ts';
import { recordingPath, recordOnBench, sensor } from '../support/bench-site.ts';
import { decompressHandlers, readIndexed } from '../support/mcap.ts';
import { finish, IN_THE_YARD, missionOf } from '../support/missions.ts';
import { checkout, execute } from '../support/project.ts';

async function withRecording(path, use) {
  const recording = await openRecording(path);
  try {
    return use(recording);
  } finally {
    recording.close();
  }
}

function fileWith(bytes) {
  const path = recordingPath();
  writeFileSync(path, bytes);
  return path;
}

describe('a recording of a drive', () => {
  const path = recordingPath();
  let [run, bytes] = [undefined, Buffer.alloc(0)];
  beforeAll(async () => {
    run = await finish(await missionOf(`${IN_THE_YARD}do: [drive: 1 m, turn: 90 deg]`), { record: path });
    bytes = readFileSync(path);
  });

  test('gives back every event in order, the story at once, and the rest by time', () =>
    withRecording(path, (recording) => {
      const plain = (events) => events.map(({ joined: _, ...event }) => event);
      expect(plain([...recording.all()])).toEqual(run.events);
      expect(recording).toMatchObject({ duration: run.seconds, result: { status: 'success' }, header: { version: 2 } });
      const isDense = ({ type }) => ['sample', 'command', 'report', 'truth', 'tick', 'timer'].includes(type);
      expect(plain(recording.events)).toEqual(run.events.filter((event) => !isDense(event)));
      expect(plain(recording.between(1, 2))).toEqual(run.events.filter((it) => isDense(it) && it.t >= 1 && it.t <= 2));
      const truths = recording.overview.filter(({ type }) => type === 'truth');
      expect(truths.slice(0, 4).map(({ t }) => t)).toEqual([0, 0.5, 1, 1.5]);
    }));

  test("opens in MCAP's indexed and stream readers, with Foxglove's poses", async () => {
    const messages = await readIndexed(path);
    expect(messages.filter(({ topic }) => topic !== '/overview' && topic !== '/tf')).toHaveLength(run.events.length);
    const { schema, json } = messages.findLast(({ topic }) => topic === '/robot/sample/odometry');
    expect(schema).toBe('foxglove.PoseInFrame');
    expect(json.pose.position.x).toBeCloseTo(1, 1);
    expect(json.pose.orientation.z).toBeCloseTo(Math.SQRT1_2, 1);

    const stream = new McapStreamReader({ decompressHandlers });
    stream.append(bytes);
    while (stream.nextRecord());
    expect(stream.done()).toBe(true);
  });

  test('cut off anywhere after its header, replays as far as it goes', () => {
    const start = bytes.indexOf('zstd', bytes.indexOf('zstd', bytes.indexOf('zstd') + 1) + 1);
    return fc.assert(
      fc.asyncProperty(fc.integer({ min: start, max: bytes.length - 1 }), async (length) => {
        expect(await replayRecording(fileWith(bytes.subarray(0, length)))).toMatchObject({ identical: true });
      }),
      { numRuns: 15 },
    );
  });

  test('with zeros for its tail, as after a power cut, still opens', async () => {
    const zeroed = Buffer.from(bytes).fill(0, Math.floor(bytes.length * 0.6));
    expect(await replayRecording(fileWith(zeroed))).toMatchObject({ identical: true, complete: false });
  });

  test('with any byte changed, gives the same events or says that it is damaged', async () => {
    const whole = await withRecording(path, (recording) => JSON.stringify([recording.header, ...recording.all()]));
    await fc.assert(
      fc.asyncProperty(fc.noBias(fc.nat(bytes.length - 1)), async (at) => {
        const changed = Buffer.from(bytes);
        changed[at] ^= 0x55;
        const read = withRecording(fileWith(changed), (recording) =>
          JSON.stringify([recording.header, ...recording.all()]),
        );
        expect(
          await read.then(
            (text) => text === whole,
            ({ name }) => name === 'InputError',
          ),
        ).toBe(true);
      }),
      { numRuns: 80 },
    );
  });

  test('of a later format is refused by its version', async () => {
    const later = Buffer.from(
      bytes.toString('latin1').replace('version\x01\0\0\x002', 'version\x01\0\0\x003'),
      'latin1',
    );
    await expect(openRecording(fileWith(later))).rejects.toThrow(/format version 3.*Update/);
  });
});

test('a file that is no recording is refused with the cause', async () => {
  const foreign = new TempBuffer();
  const writer = new McapWriter({ writable: foreign });
  await writer.start({ profile: '', library: 'other' });
  await writer.end();
  await expect(openRecording(fileWith(foreign.get()))).rejects.toThrow(/Another program wrote/);
  await expect(openRecording(fileWith(''))).rejects.toThrow(/not an MCAP file/);
  await expect(openRecording(recordingPath())).rejects.toThrow(/no such file/);
});

test("scans and real pictures are stored in Foxglove's schemas, and come back exactly", async () => {
  const scan = { ranges: [1.5, Infinity, 0.1 + 0.2], firstAngle: -1, angleStep: 0.5, minRange: 0.02, maxRange: 4 };
  const picture = frameFromJpeg(jpeg.encode({ width: 16, height: 8, data: Buffer.alloc(512, 'marsupial') }).data, 0.5);
  const drawn = { width: 3, height: 2, time: 0.5, pixel: (u, v) => 0x102030 * u + v };
  const odd = { a: Number.NaN, b: -0, c: undefined };
  const samples = { laser: scan, front: picture, back: drawn, odd };
  const devices = { laser: sensor('laser'), front: sensor('camera'), back: sensor('camera'), odd: sensor('pose') };
  const feed = () => Object.entries(samples).map(([name, value]) => devices[name].samples$.next(value));
  const { run, path } = recordOnBench(await missionOf('version: 1\ndo: { wait: 2 s }'), devices, ({ queue }) =>
    queue.after(1, feed),
  );
  await run.done;

  const stored = (await readIndexed(path)).filter(({ topic }) => topic.includes('/sample/'));
  expect(stored).toMatchObject([
    {
      schema: 'foxglove.LaserScan',
      logTime: 1_000_000_000n,
      json: { ranges: [1.5, 1e39, 0.1 + 0.2], start_angle: -1, end_angle: 0 },
    },
    {
      schema: 'foxglove.CompressedImage',
      json: { format: 'jpeg', data: Buffer.from(picture.jpeg).toString('base64') },
    },
    { schema: 'foxglove.RawImage', json: { encoding: 'rgb8', step: 9 } },
    { schema: undefined },
  ]);
  await withRecording(path, (recording) => {
    const [laser, front, back, last] = recording.between(1, 1).flatMap(({ value }) => value ?? []);
    const frameOf = frameMaker(recording.header.plan);
    expect(laser).toEqual(scan);
    expect(Object.entries(last)).toEqual(Object.entries(odd));
    expect(frameOf(front).pixel(5, 3)).toBe(picture.pixel(5, 3));
    expect(frameOf(back).pixel(2, 1)).toBe(drawn.pixel(2, 1));
  });
});

test("a live run's recording is synced while it is written", async () => {
  const script = `import fs from 'node:fs';
    import { syncBuiltinESMExports } from 'node:module';
    fs.fdatasync = (fd) => console.log(fs.fstatSync(fd).size);
    syncBuiltinESMExports();
    const { openSink } = await import(${JSON.stringify(join(checkout, 'dist/modules/recording/file-sink.js'))});
    openSink(${JSON.stringify(recordingPath())}, false).write(new Uint8Array(7));`;
  expect(await execute(process.execPath, ['--input-type=module', '-e', script])).toMatchObject({ stdout: '7\n' });
});

describe('a slow disk', () => {
  test('holds up a simulation, so that nothing piles up in memory', () => {
    const path = recordingPath();
    const sink = openSink(path, true);
    sink.write(randomBytes(1 << 20));
    expect(statSync(path).size).toBe(1 << 20);
    return sink.close();
  });

  test('never holds up a live run, and ends its recording when too much waits', async () => {
    const path = recordingPath();
    execFileSync('mkfifo', [path]);
    const reader = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const sink = openSink(path, false);
    const block = Buffer.alloc(1 << 20);
    for (let written = 0; written <= MOST_BYTES_WAITING; written += block.length) sink.write(block);
    await sleep(20);
    expect(() => sink.write(block)).toThrow('cannot keep up');
    expect(readSync(reader, block)).toBeGreaterThan(0);
    closeSync(reader);
    await expect(sink.close()).rejects.toThrow('cannot keep up');
  });
});
