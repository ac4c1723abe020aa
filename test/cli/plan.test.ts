import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode, encode } from 'fast-png';
import { readTextFile } from '../../core/files/text-file.ts';
import { parseYaml } from '../../core/files/yaml.ts';
import { readMovingAiMap, readScenarios } from '../../language/maps/moving-ai.ts';
import { readRosMap } from '../../language/maps/ros-map.ts';
import { describeWithOutsideData, outsideData } from '../support/outside-data.ts';
import { folderWith, marsupial, marsupialJson } from '../support/project.ts';

const SETTINGS = {
  image: 'map.img',
  resolution: 0.5,
  origin: '[1, 2, 0]',
  negate: 0,
  occupied_thresh: 0.65,
  free_thresh: 0.196,
};
const yamlOf = (more) =>
  Object.entries({ ...SETTINGS, ...more })
    .map(([key, value]) => (value === undefined ? '' : `${key}: ${value}\n`))
    .join('');
const rosMapIn = (file) => readRosMap(parseYaml(readTextFile(file), file));

/** Row by row from the top, as the image lies: free, occupied or unknown. */
function read(image, more) {
  const { width, height, cells } = rosMapIn(
    join(folderWith({ 'map.yaml': yamlOf(more), 'map.img': image }), 'map.yaml'),
  );
  const letters = [...cells].map((cell) => '.#?'[cell]).join('');
  return Array.from({ length: height }, (_, row) => letters.slice(row * width, (row + 1) * width))
    .reverse()
    .join(' ');
}

describe('a ROS map', () => {
  // The first pixel is a line feed's code, and another that of "#".
  const greys = [10, 205, 254, 255, 35, 100];
  const raw = (header, bytes) => Buffer.concat([Buffer.from(header), Buffer.from(bytes)]);
  const png = (data, more) =>
    encode({ width: 3, height: 2, depth: 8, channels: 1, data: Uint8Array.from(data), ...more });
  const P5 = raw('P5\n# CREATOR: map_saver.cpp 0.050 m/pix\n3 2\n255\n', greys);

  test.each(
    Object.entries({
      P5,
      'P5 with a header from Windows': raw('P5\r\n3 2\r\n255\r\n', greys),
      'P5 of 16 bits': raw(
        'P5 3 2 65535\n',
        greys.flatMap((grey) => [grey, grey]),
      ),
      P2: `\uFEFFP2\r\n3 # wide\r\n2\r\n255\r\n${greys.join(' ')} # done\r\n`,
      'P2 in which white is 100': 'P2 3 2 100 0 80 100 100 0 40',
      'grey PNG': png(greys),
      'colour PNG': png(
        greys.flatMap((grey) => [grey, grey, grey, 255]),
        { channels: 4 },
      ),
      'PNG of 16 bits': png([], { depth: 16, data: Uint16Array.from(greys, (grey) => grey * 257) }),
      'PNG with a palette': png([0, 1, 2, 3, 4, 5], { palette: greys.map((grey) => [grey, grey, grey]) }),
      'PNG of 2 bits': png([0b00101100, 0b11001000], { depth: 2 }),
      'PNG with clear pixels': png([0, 255, 255, 0, 255, 255, 255, 255, 0, 255, 0, 9], { channels: 2 }),
    }),
  )('reads alike as a %s', (_, image) => expect(read(image)).toBe('#?. .#?'));

  test.each([
    [{ negate: 1 }, '.## #.?'],
    [{ negate: true }, '.## #.?'],
    [{ free_thresh: 0.26, occupied_thresh: 0.5 }, '#.. .##'],
    [{ free_thresh: 0.25 }, '#?. .#?'],
    [{ free_thresh: undefined, occupied_thresh: undefined }, '#?. .#?'],
    [{ mode: 'Scale', saved_by: 'another tool' }, '#.. .#.'],
    [{ mode: 'raw' }, '.?? ?.#'],
  ])('heeds %j', (more, expected) => expect(read(P5, more)).toBe(expected));

  test('counts a shade that lies on a threshold as past it, as Nav2 does', () => {
    const image = 'P2 4 1 255 0 102 204 255';
    expect(read(image, { mode: 'scale', occupied_thresh: 1, free_thresh: 0 })).toBe('#...');
    expect(read(image, { occupied_thresh: 1, free_thresh: 0 })).toBe('#??.');
    expect(read(image, { negate: 1, occupied_thresh: 0.8, free_thresh: 0.4 })).toBe('..##');
  });

  test.each([
    [P5.subarray(0, -2), {}, /map.yaml:1:8: .* ends after 4 of its 6 pixels/],
    ['P5 100000 100000 255\n', {}, /over the limit/],
    ['P2 3 2 255 0 0 0 0 0 300', {}, /row 2 has 300/],
    ['GIF89a', {}, /neither a PNG nor a PGM/],
    [png(greys).subarray(0, 40), {}, /damaged PNG/],
    [P5, { image: 'gone.pgm' }, /no such file/],
    [P5, { resolution: 0 }, /map.yaml:2:13: .*above zero/],
    [P5, { origin: '[1, 2]' }, /map.yaml:3:9: .*\[x, y, yaw\]/],
    [P5, { free_thresh: 0.9 }, /no more than occupied_thresh/],
    [P5, { mode: 'trinery' }, /Did you mean "trinary"/],
  ])('that is wrong is refused with the place and the cause (%#)', (image, more, cause) => {
    expect(() => read(image, more)).toThrow(cause);
  });
});

const MAP = 'type octile\nheight 3\nwidth 4\nmap\n.T..\n.@.G\nS...\n';
const scenario = (to, length) => `0\tmy map.map\t4\t3\t0\t0\t${to}\t${length}`;

test.each([
  [MAP.replace('.@.G', '.@.'), '', /^m:6:4: .* 3 cells, but the width is 4/],
  [MAP.replace('G', 'x'), '', /^m:6:4: .*"x" is no terrain/],
  [MAP.replace('S...\n', ''), '', /^m:6:1: .* 2 rows, but its height is 3/],
  [MAP, scenario('4\t0', 1), /^s:1:22: .* 4 is off the map/],
  [MAP, scenario('1\t0', 1).replace('4', '5'), /is for a map of 5 by 3/],
  [MAP, 'version 1\n0 0 1 1', /^s:2:1: .* 9 columns, not 4/],
])(
  'a Moving AI map or scenario that is wrong is refused with the place and the cause (%#)',
  (map, scenarios, cause) => {
    expect(() => readScenarios(scenarios, 's', readMovingAiMap(map, 'm'))).toThrow(cause);
  },
);

describe('the command', () => {
  const folder = folderWith({
    'a.map': `\uFEFF${MAP.replaceAll('\n', '\r\n')}\r\n`,
    'a.scen': `${scenario('3\t0', 6.41421356)}\r\n\r\n${scenario('0\t0', 0)}`,
    'turned.yaml': yamlOf({ origin: `[1, 2, ${Math.PI / 2}]` }),
    'map.img': 'P2 3 2 255 255 255 255 255 0 255',
  });
  const plan = (...args) => marsupialJson(['plan', ...args], folder);

  test('plans scenarios, with rows counted from the top', async () => {
    expect(await plan('a.map', '--scenarios', 'a.scen')).toEqual({
      code: 0,
      lengths: [expect.closeTo(5 + Math.SQRT2, 8), 0],
    });
  });

  test("plans in metres on a ROS map that is turned about its origin, and draws the way on the map's image", async () => {
    const { length, path } = await plan('turned.yaml', '--from', '0.75,2.25', '--to', '75cm,3.25', '--out', 'way.png');
    expect([length, path.map(({ x, y }) => `${x},${y}`).join(' ')]).toEqual([
      2,
      '0.75,2.25 0.25,2.25 0.25,2.75 0.25,3.25 0.75,3.25',
    ]);
    const { width, height, data } = decode(readFileSync(join(folder, 'way.png')));
    const colourAt = (x, y) =>
      Buffer.from(data).readUIntBE(3 * (Math.floor(y * height) * width + Math.floor(x * width)), 3);
    expect([colourAt(0.5, 0.25), colourAt(0.5, 0.75), colourAt(0.5, 0.1)]).toEqual([0x1d6fe0, 0x1a2130, 0xffffff]);
  });

  test("does not draw over the map's own image", async () => {
    const image = 'P2 2 1 255 255 255';
    const own = folderWith({ 'hall.yaml': yamlOf({ image: 'hall.png' }), 'hall.png': image });
    const flags = ['--from', '1.2,2.2', '--to', '1.7,2.2', '--out', './hall.png'];
    expect(await marsupial(['plan', 'hall.yaml', ...flags], own)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/map's own image/),
    });
    expect(readFileSync(join(own, 'hall.png'), 'utf8')).toBe(image);
  });

  test('exits with 1 where there is no way, and with 2 for a point off the map', async () => {
    expect(await plan('a.map', '--from', '0,0', '--to', '1,1')).toEqual({
      code: 1,
      length: null,
      path: [],
      reason: 'the goal is not in free space',
    });
    expect(await marsupial(['plan', 'a.map', '--from', '-1,0', '--to', '0,0'], folder)).toMatchObject({
      code: 2,
      stderr: 'error: --from -1,0 is off the map, which runs from 0,0 to 3,2.\n',
    });
  });
});

describeWithOutsideData('published maps', () => {
  const grids = join(outsideData, 'grids');

  test('every 40th scenario gets its optimal length', async () => {
    const maps = readdirSync(join(grids, 'movingai')).filter((name) => name.endsWith('.map'));
    expect(maps.length).toBeGreaterThan(0);
    for (const map of maps.map((name) => join(grids, 'movingai', name))) {
      const lines = readFileSync(`${map}.scen`, 'utf8')
        .trim()
        .split('\n')
        .filter((_, index) => index % 40 === 1);
      const { lengths } = await marsupialJson(
        ['plan', map, '--scenarios', 'some.scen'],
        folderWith({ 'some.scen': lines.join('\n') }),
      );
      expect(lengths).toEqual(lines.map((line) => expect.closeTo(Number(line.split('\t').at(-1)), 3)));
    }
  });

  test("grey 205 is unknown in Nav2's maps, whether free_thresh is 0.196 or 0.25", () => {
    const hasUnknown = (name) => rosMapIn(join(grids, 'ros', name)).cells.includes(2);
    expect([hasUnknown('tb3_sandbox.yaml'), hasUnknown('depot.yaml')]).toEqual([true, true]);
  });
});
