// What recording costs a run, and how fast an hour's recording opens. Times are CPU time.
// Usage: node bench/recording.js
import { spawnSync } from 'node:child_process';
import { copyFileSync, createReadStream, mkdtempSync, rmSync, statSync, truncateSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import zstd from '@foxglove/wasm-zstd';
import { McapStreamReader } from '@mcap/core';
import { loadMission, startMission } from '../dist/modules/index.js';
import { openSink } from '../dist/modules/recording/file-sink.js';
import { openRecording } from '../dist/modules/recording/read-recording.js';
import { RecordingWriter } from '../dist/modules/recording/write-recording.js';
import { replayRecording } from '../dist/modules/verify/index.js';

const HOUR = 3600;
/** Seconds between two flushes of a live run, which makes more chunks than a fast simulation does. */
const FLUSH_PERIOD = 0.4;
const ROUNDS = 5;

async function cpuSeconds(work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

const READERS = {
  async story(path) {
    const { events, overview, duration } = await openRecording(path);
    if (events.length === 0 || overview.length === 0 || duration < HOUR - 60) throw new Error('it opened only in part');
  },
  async window(path) {
    if ((await openRecording(path)).between(1800, 1860).length === 0) throw new Error('the window is empty');
  },
  async library(path) {
    await zstd.isLoaded;
    const decompressHandlers = { zstd: (bytes, size) => zstd.decompress(bytes, Number(size)) };
    const [reader, text] = [new McapStreamReader({ decompressHandlers }), new TextDecoder()];
    for await (const bytes of createReadStream(path)) {
      reader.append(bytes);
      for (let record = reader.nextRecord(); record; record = reader.nextRecord())
        if (record.type === 'Message') JSON.parse(text.decode(record.data));
    }
  },
};

/** In a new process, as a user would meet it. */
const timeReader = (reader, path) =>
  Number(spawnSync(process.execPath, [fileURLToPath(import.meta.url), reader, path], { stdio: [0, 'pipe', 2] }).stdout);

/** One docking's events, over and over. */
async function writeHour(docking, path) {
  const recording = await openRecording(docking);
  const [events, sink] = [[...recording.all()], openSink(path, true)];
  const writer = await RecordingWriter.start(sink, recording.header);
  let [count, flushed] = [0, 0];
  for (let start = 0; start < HOUR; start += Math.ceil(recording.duration)) {
    for (const event of events.filter(({ t }) => start + t <= HOUR)) {
      const t = start + event.t;
      if (t >= flushed + FLUSH_PERIOD) {
        writer.flush();
        flushed = t;
      }
      writer.add({ ...event, t });
      count += 1;
    }
  }
  writer.end(recording.result);
  await sink.close();
  return count;
}

async function main(folder) {
  const [docking, hour, crashed] = ['dock', 'hour', 'crashed'].map((name) => join(folder, `${name}.mcap`));
  const mission = await loadMission('dock', { set: { drag: true } });
  const works = {
    plain: () => startMission(mission).done,
    recorded() {
      rmSync(docking, { force: true });
      return startMission(mission, { record: docking }).done;
    },
    replayed: async () =>
      (await replayRecording(docking, { mission })).identical || Promise.reject(new Error('differs')),
  };
  const least = {};
  for (let round = 0; round < ROUNDS; round++)
    for (const [name, work] of Object.entries(works))
      least[name] = Math.min(least[name] ?? Infinity, await cpuSeconds(work));
  const against = (seconds, baseline) => `${seconds.toFixed(2)} s (${(seconds / baseline).toFixed(2)} of the baseline)`;
  console.log(`${cpus()[0]?.model}, Node ${process.version}`);
  console.log(`A dragged docking, best of ${ROUNDS}. Baseline, not recorded: ${least.plain.toFixed(2)} s`);
  for (const name of ['recorded', 'replayed']) console.log(`  ${name}: ${against(least[name], least.plain)}`);

  const count = await writeHour(docking, hour);
  const { size } = statSync(hour);
  copyFileSync(hour, crashed);
  truncateSync(crashed, await endOfData(hour));
  const baseline = timeReader('library', hour);
  console.log(`An hour of dockings: ${count} events, ${(size / 1e6).toFixed(0)} MB`);
  console.log(`  baseline, every message through @mcap/core's stream reader: ${baseline.toFixed(2)} s`);
  console.log(`  opened, with its story and overview: ${against(timeReader('story', hour), baseline)}`);
  console.log(`  the same, cut off before its index: ${against(timeReader('story', crashed), baseline)}`);
  console.log(`  opened, with one minute of samples: ${against(timeReader('window', hour), baseline)}`);
}

/** Somewhere in the last chunks. The footer says where the summary starts. */
async function endOfData(path) {
  const [footer] = await createReadStream(path, { start: statSync(path).size - 28 }).toArray();
  return Number(footer.readBigUInt64LE()) - 5000;
}

const [reader, file] = process.argv.slice(2);
if (reader) console.log(await cpuSeconds(() => READERS[reader](file)));
else {
  const folder = mkdtempSync(join(tmpdir(), 'marsupial-bench-'));
  await main(folder).finally(() => rmSync(folder, { recursive: true }));
}
