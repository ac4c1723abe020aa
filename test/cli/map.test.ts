import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { decode } from 'fast-png';
import { chi2Of } from '../../algorithms/pose-graph/graph.ts';
import { METHODS } from '../../algorithms/pose-graph/methods.ts';
import * as logs from '../../bench/support/laser-logs.js';
import { Problems } from '../../core/files/problem.ts';
import { readDataFile } from '../../core/files/text-file.ts';
import { readCarmen } from '../../language/mapping/carmen.ts';
import { readG2o } from '../../language/mapping/g2o.ts';
import { recordsOf } from '../../language/mapping/record.ts';
import { describeWithOutsideData, outsideData } from '../support/outside-data.ts';
import { folderWith, marsupial, marsupialJson } from '../support/project.ts';

const PATIENCE = 120_000;
const UNIT = '1 0 0 1 0 1';
const graphIn = (...lines: string[]) => readG2o(recordsOf('a.g2o', lines.join('\n')));
const logIn = (lines: string[], problems = new Problems()) =>
  readCarmen(recordsOf('a.log', lines.join('\n')), problems);

/** The relative error of the command's poses, as a share of odometry's. */
async function shareOfOdometry(log) {
  const folder = folderWith({ 'scans.log.gz': gzipSync(logs.toCarmen(log)) });
  const summary = await marsupialJson(['map', 'scans.log.gz', '--out', 'poses.csv'], folder);
  expect(summary).toMatchObject({ code: 0, kind: 'log', scans: log.scans.length, picture: 'poses.png' });
  const { data } = decode(readFileSync(join(folder, 'poses.png')));
  expect([0x1e, 0xff].map((shade) => data.includes(shade))).toEqual([true, true]);
  const ours = logs.relativeError(log, logs.posesIn(readFileSync(join(folder, 'poses.csv'), 'utf8')));
  const raw = logs.relativeError(
    log,
    log.scans.map(({ odometry }) => odometry),
  );
  return Math.max(ours.position / raw.position, ours.heading / raw.heading);
}

describe('marsupial map', () => {
  test(
    'tracks cluttered offices with scans a metre apart',
    async () => {
      expect(await shareOfOdometry(logs.simulateLog('offices', { seed: 5, stride: 1, beams: 180 }))).toBeLessThan(0.2);
    },
    PATIENCE,
  );

  test(
    "names each row by its vertex's id, and holds a fixed vertex",
    async () => {
      const lines = ['\uFEFFedge_se2 70 5 1 0 0 1 0 0 1 0 1', '', 'VERTEX_SE2\t70 2 3 0 # the door', 'FIX 70'];
      const { stdout } = await marsupial(['map', 'a.g2o'], folderWith({ 'a.g2o': lines.join('\r\n') }));
      expect(stdout).toBe('index,x,y,heading\n5,3,3,0\n70,2,3,0\n');
    },
    PATIENCE,
  );

  test(
    'will not write over its input',
    async () => {
      const folder = folderWith({ 'a.g2o': `EDGE_SE2 0 1 1 0 0 ${UNIT}` });
      const { code, stderr } = await marsupial(['map', 'a.g2o', '--out', './a.g2o'], folder);
      expect([code, stderr]).toEqual([2, expect.stringContaining('would be overwritten')]);
    },
    PATIENCE,
  );

  test('says so when gzip data is cut off', () => {
    const folder = folderWith({ 'a.gz': gzipSync('FLASER '.repeat(99)).subarray(0, 20) });
    expect(() => readDataFile(join(folder, 'a.gz'))).toThrow('its gzip data is damaged');
  });
});

describe('a g2o file', () => {
  test('may be in parts, if each has a fixed vertex', () => {
    const edges = [`EDGE_SE2 0 1 1 0 0 ${UNIT}`, `EDGE_SE2 3 2 1 0 0 ${UNIT}`];
    const { graph } = graphIn('VERTEX_SE2 0 0 0 0', 'VERTEX_SE2 2 9 0 0', ...edges, 'FIX 0 2');
    expect(METHODS.M5(graph).map(({ x }) => x)).toEqual([0, 1, 9, 8].map((x) => expect.closeTo(x, 6)));
  });

  test.each([
    ['VERTEX_SE3:QUAT 0 0 0 0 0 0 0 1', /2:1: .*3-D graph/],
    [`EDGE_SE2 7 8 1 0 0 ${UNIT}`, /2:1: .*disconnected: no edges lead from vertex 0 to vertex 7 and 1 more/],
    [`EDGE_SE2 1 2 1,5 0 0 ${UNIT}`, /2:14: .*decimal point/],
    ['EDGE_SE2 1 2 1 0 0', /2:19: .*has 5 values, and needs 11/],
    ['EDGE_SE2 1 2 1 0 0 1 0 1 1 5 0', /2:20: .*not positive semi-definite/],
    [`EDGE_SE2 1 1 1 0 0 ${UNIT}`, /2:12: .*to itself/],
    ['FIX 9', /2:1: .*no vertex 9/],
  ])('with the line "%s" is refused at its place', (line, message) => {
    expect(() => graphIn(`EDGE_SE2 0 1 1 0 0 ${UNIT}`, line)).toThrow(message);
  });
});

describe('a CARMEN log', () => {
  const flaser = (ranges: string, x = 0) =>
    `FLASER ${ranges.split(' ').length} ${ranges} ${x} 0 0 ${x} 0 0 1.5 b21 0.1`;

  test('spans half a turn with an odd count of beams, and one beam less with an even count', () => {
    const steps = logIn([flaser('1 2 3'), flaser('1 2 3 4')]).map(({ scan }) => scan.angleStep);
    expect(steps).toEqual([Math.PI / 2, Math.PI / 4]);
  });

  test("takes a laser's longest range for no return, if it keeps coming", () => {
    expect(logIn([flaser('50 2 50')])[0].scan.maxRange).toBeLessThan(50);
  });

  test.each(['2 0.7 0.8 ', '0 ', ''])(
    'has ROBOTLASER1 lines with remissions "%s", and a laser off centre',
    (remissions) => {
      const line = (x) =>
        `ROBOTLASER1 0 -2 4 2 30 0.01 0 3 1 2 81.9 ${remissions}${x + 0.25} 0 0 ${x} 0 0 0 0 0 0 ${remissions && '0 '}1.5 b21 0.1`;
      expect(logIn([line(0), flaser('1 2 3'), line(1), flaser('1 2 3')])[1]).toEqual({
        odometry: { x: 1, y: 0, heading: 0 },
        scan: { ranges: [1, 2, 81.9], firstAngle: -2, angleStep: 2, minRange: 0, maxRange: 30, at: { x: 0.25, y: 0 } },
      });
    },
  );

  test('may be cut off in its last line, but not before', () => {
    const problems = new Problems();
    expect(logIn([flaser('1 2 3'), 'FLASER 3 1 2'], problems)).toHaveLength(1);
    expect(problems.all).toMatchObject([{ line: 2, severity: 'warning' }]);
    expect(() => logIn(['FLASER 3 1 2', flaser('1 2 3')])).toThrow(/1:13: .*ends before its range/);
  });

  test.each([2, 4])('is refused if it counts %d beams and has 3', (count) => {
    expect(() => logIn([flaser('1 2 3').replace('3', String(count))])).toThrow('Check its count of beams');
  });
});

test('an --out that cannot be written is bad input', async () => {
  const folder = folderWith({ 'a.g2o': `EDGE_SE2 0 1 1 0 0 ${UNIT}` });
  expect(await marsupial(['map', 'a.g2o', '--out', 'a.g2o/poses.csv'], folder)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/cannot be written/),
  });
});

describeWithOutsideData('real data', () => {
  test(
    "the CSAIL log, thinned to a scan a metre, has a fifth of odometry's error or less",
    async () => {
      expect(await shareOfOdometry(logs.thinned(logs.readCsail(join(outsideData, 'laser'))))).toBeLessThan(0.2);
    },
    PATIENCE,
  );

  test.each([
    ['MIT', 41.163],
    ['CSAIL', 40.555],
  ])(
    'the graph %s ends at its best known chi2',
    async (name, best) => {
      const file = join(outsideData, `posegraph/${name}.g2o`);
      const { graph } = readG2o(recordsOf(file, readDataFile(file)));
      expect(chi2Of(graph, logs.posesIn((await marsupial(['map', file])).stdout))).toBeCloseTo(best, 2);
    },
    PATIENCE,
  );
});
