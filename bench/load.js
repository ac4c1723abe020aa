// What loading and checking 10,000 nodes costs beside 1,000, in YAML and in XML. Run with --expose-gc.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadMission } from '../dist/index.js';
import { median } from './support/measure.js';

const MOST_RATIO = 12;
const ROUNDS = 9;
const NODES_IN_A_GROUP = 10;

const FORMATS = {
  yaml: {
    group: (n) => `  - fallback:
      - condition: battery.level > ${n % 100} %
      - sequence:
          - wait: 1 s
          - set: { key${n}: ${n} }
          - { drive: ${n} mm, timeout: 90 s }
          - { go-to: gate, retry: 2 }
          - log: step $key${n}
`,
    file: (groups) => `version: 1\nworld: yard\nmodel: rover\ndo:\n${groups}`,
  },
  xml: {
    group: (n) => `<Fallback><ScriptCondition code="${n} > 50"/><Sequence><Script code="key${n} := ${n}"/>
  <Timeout msec="900"><Wait for="${n} ms"/></Timeout><AlwaysSuccess/>
  <RetryUntilSuccessful num_attempts="2"><Sleep msec="5"/></RetryUntilSuccessful><Log message="{key${n}}"/></Sequence></Fallback>\n`,
    file: (groups) =>
      `<root BTCPP_format="4"><BehaviorTree ID="Main"><Sequence>\n${groups}</Sequence></BehaviorTree></root>`,
  },
};

/** Seconds of CPU, the collector's included, and the bytes that the loaded mission and its plan hold. */
async function cost(file) {
  gc();
  const [heap, cpu] = [process.memoryUsage().heapUsed, process.cpuUsage()];
  const mission = await loadMission(file);
  const { user, system } = process.cpuUsage(cpu);
  const held = [mission, mission.plan()];
  gc();
  return { time: (user + system) / 1e6, memory: process.memoryUsage().heapUsed - heap, held: held.length };
}

const folder = mkdtempSync(join(tmpdir(), 'marsupial-bench-'));
for (const [format, { group, file }] of Object.entries(FORMATS)) {
  const files = [1000, 10_000].map((nodes) => {
    const path = join(folder, `${nodes}.${format}`);
    writeFileSync(path, file(Array.from({ length: nodes / NODES_IN_A_GROUP }, (_, n) => group(n)).join('')));
    return path;
  });
  const rounds = [];
  // The first round only warms the compiler, which would flatter the ratio.
  for (let round = 0; round <= ROUNDS; round++) rounds.push([await cost(files[0]), await cost(files[1])]);
  for (const [measure, scale, unit] of [
    ['time', 1e3, 'ms'],
    ['memory', 1e-6, 'MB'],
  ]) {
    const [small, large] = [0, 1].map((size) => median(rounds.slice(1).map((round) => round[size][measure])) * scale);
    const ratio = `${(large / small).toFixed(1)} times (at most ${MOST_RATIO})`;
    console.log(
      `${format} ${measure}: ${small.toFixed(1)} ${unit} for 1,000 nodes, ${large.toFixed(1)} ${unit} for 10,000: ${ratio}`,
    );
    if (large / small > MOST_RATIO) process.exitCode = 1;
  }
}
rmSync(folder, { recursive: true });
