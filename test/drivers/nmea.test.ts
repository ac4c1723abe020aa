import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { nmea } from '../../drivers/nmea.ts';
import { encodeSentence } from '../../protocols/nmea.ts';
import { openDriver, openPty, playBack, repeat } from '../support/drivers.ts';
import { describeWithOutsideData, outsideData } from '../support/outside-data.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { until } from '../support/pty.ts';

const heard = (text, settings) => playBack(nmea, [Buffer.from(text, 'latin1')], settings);
const FIX = 'GPGGA,123519,4807.038,N,01131.000,W,1,08,0.9,545.4,M,46.9,M,,';

test('a fix gives its position in degrees, and its speed in metres a second', () => {
  const { gps } = heard(encodeSentence(FIX) + encodeSentence('GNRMC,123519,A,4807.038,S,01131.000,E,10,84.4,230394,,'));
  const [latitude, longitude] = [48 + 7.038 / 60, 11 + 31 / 60];
  expect(gps).toEqual([
    { latitude, longitude: -longitude, altitude: 545.4, satellites: 8, dilution: 0.9, utc: '12:35:19' },
    { latitude: -latitude, longitude, speed: expect.closeTo(5.144, 3), course: 84.4, utc: '12:35:19' },
  ]);
});

test.each([
  ['no fix', encodeSentence(FIX.replace('W,1', 'W,0'))],
  ['dead reckoning', encodeSentence(FIX.replace('W,1', 'W,6'))],
  ['a void status', encodeSentence('GPRMC,123519,V,4807.038,N,01131.000,E,0,0,230394,,')],
  ['a mode that is not valid', encodeSentence('GPGLL,4807.038,N,01131.000,E,123519,A,N')],
  ['empty coordinates', encodeSentence('GPGGA,123519,,,,,1,08,0.9,545.4,M,46.9,M,,')],
  ['a latitude beyond the pole', encodeSentence(FIX.replace('4807', '9107'))],
  ['sixty minutes', encodeSentence(FIX.replace('4807', '4860'))],
  ['no hemisphere', encodeSentence(FIX.replace(',N,', ',,'))],
  ['a bad checksum', encodeSentence(FIX).replace('4807', '4806')],
  ['no checksum', `$${FIX}\r\n`],
  ['an empty heading', encodeSentence('GPHDT,,T')],
])('a sentence with %s gives no sample', (_fault, text) => {
  expect(heard(text)).toEqual({ gps: [], compass: [] });
});

test('a magnetic heading is made true by the declination given, or else by the one reported', () => {
  const text = ['HCHDM,359,M', 'HCHDG,357,2,E,3,E', 'HCHDM,359,M'].map((body) => encodeSentence(body)).join('');
  const corrected = { heading: 2, reference: 'true' };
  expect(heard(text).compass).toEqual([{ heading: 359, reference: 'magnetic' }, corrected, corrected]);
  for (const { heading } of heard(text, { declination: '-9 deg' }).compass) expect(heading).toBeCloseTo(350);
});

describeWithPrograms('socat')('on a pseudo-terminal', () => {
  test('a receiver that loses its fix fails as a GPS, goes on as a compass, and recovers', async () => {
    const pty = await openPty();
    let fix = FIX;
    repeat(20, () => pty.write(encodeSentence(fix) + encodeSentence('HEHDT,12.5,T')));
    const { samples, faults } = openDriver(nmea, { port: pty.path, staleAfter: '1 s', silence: '1 min' });
    await until(() => samples.gps.length > 0);
    fix = FIX.replace('W,1', 'W,0');
    expect(await until(() => faults.gps.at(-1))).toBe('It has had no fix for 1 s.');
    const headings = samples.compass.length;
    await until(() => samples.compass.length > headings);
    fix = FIX;
    await until(() => faults.gps.at(-1) === undefined);
    expect(pty.received).toHaveLength(0);
  });
});

describeWithOutsideData('recorded logs', () => {
  const folder = join(outsideData, 'nmea');
  const read = (name) => readFileSync(join(folder, name), 'latin1');
  const eachWith = (ending, check) => {
    const files = readdirSync(folder).filter((file) => file.endsWith(ending));
    expect(files.length).toBeGreaterThan(3);
    for (const file of files) {
      const rows = read(file).trim().split(/\r?\n/).slice(1);
      check(
        read(file.replace(ending, '.log')),
        rows.map((row) => row.split(',')),
      );
    }
  };

  test('every position that gpsd reports is given, with its time', () => {
    eachWith('.expected.csv', (log, rows) => {
      const { gps } = heard(log);
      const isGiven = ([utc, lat, lon]) =>
        gps.some(
          (fix) =>
            Math.hypot(fix.latitude - lat, fix.longitude - lon) < 1e-8 && fix.utc.slice(0, 8) === utc.slice(0, 8),
        );
      expect(rows.filter((row) => !isGiven(row))).toEqual([]);
      if (rows.length === 0) expect(gps).toEqual([]);
    });
  });

  test('every heading that gpsd reports is given', () => {
    eachWith('.heading.csv', (log, rows) => {
      const { compass } = heard(log);
      for (const [, reference, degrees] of rows)
        expect(compass).toContainEqual({ heading: expect.closeTo(Number(degrees), 3), reference });
    });
  });

  test('no position comes from the sentences without a fix, or from any once its checksum is wrong', () => {
    eachWith('.expected.csv', (log) => {
      const unfixed = log.split('\n').filter((line) => /GGA(,[^,]*){5},0,|RMC,[^,]*,V|GLL(,[^,]*){5},V/.test(line));
      expect(heard(unfixed.join('\n')).gps).toEqual([]);
      const wrong = log.replace(/\*([0-9A-F])/g, (_, digit) => (digit === '0' ? '*1' : '*0'));
      expect(heard(wrong)).toEqual({ gps: [], compass: [] });
    });
  });

  test('talkers that are numbers are understood', () => {
    expect(heard(read('merrimac-n2kd.log')).compass).toHaveLength(123 + 247);
  });
});
