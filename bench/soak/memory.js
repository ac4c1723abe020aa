import { setTimeout as sleep } from 'node:timers/promises';
import { getHeapCodeStatistics, setFlagsFromString } from 'node:v8';
import { percent } from '../support/measure.js';

const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;
let first;

/** In words, and against the first reading. It needs `--expose-gc`. */
export async function readMemory() {
  // Code that ran only at the start holds 12 MB of OpenCV's for some hours, which would flatter every later reading.
  setFlagsFromString('--stress-flush-code');
  for (let round = 0; round < 3; round++) await sleep(50).then(globalThis.gc);
  setFlagsFromString('--no-stress-flush-code');
  const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
  // V8 keeps its compiled code on the heap too, and goes on compiling functions that are seldom called.
  const { code_and_metadata_size: code, bytecode_and_metadata_size: bytecode } = getHeapCodeStatistics();
  const reading = { heap: heapUsed, data: heapUsed - code - bytecode };
  first ??= reading;
  const against = (key) => `${key} ${megabytes(reading[key])} (${percent(reading[key] / first[key])})`;
  return `${against('heap')}, its ${against('data')}, buffers ${megabytes(arrayBuffers)}, resident ${megabytes(rss)}`;
}
