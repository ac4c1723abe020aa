import { toDegrees } from '../../algorithms/geometry/angles.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import { witmotion } from '../../drivers/witmotion.ts';
import { cut } from '../support/damage.ts';
import { afterTest, openDriver, playBack } from '../support/drivers.ts';
import { WitmotionEmulator, witFrame } from '../support/emulators/witmotion.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { until } from '../support/pty.ts';

const inDegrees = (sample) => mapValues(sample, (value) => Math.round(toDegrees(value)) + 0);
const reading = (angles, rates) => Buffer.concat([witFrame(0x52, rates, 2000), witFrame(0x53, angles, 180)]);

test("bytes from a real HWT905 give the data sheet's angles", () => {
  const bytes = Buffer.from('55510c0093026d08b7077a5552000000000000b707655553040ce1ff6ff2cc460b', 'hex');
  const [{ roll, pitch }] = playBack(witmotion, cut(bytes, [1])).imu;
  expect([toDegrees(roll), toDegrees(pitch)]).toEqual([expect.closeTo(16.897), expect.closeTo(-0.17)]);
});

// The robot starts level, then turns 30 degrees to the left at 50 deg/s, and dips its nose by 10.
test.each([
  [{}, [0, 0, 170], [0, 10, -160], 50],
  [{ facing: '-90 deg' }, [0, 0, 0], [-10, 0, 30], 50],
  [{ upsideDown: true }, [180, 0, 0], [180, 10, 30], -50],
])('mounted as %j, it gives the angles of the robot', (mounting, first, then, rate) => {
  const { imu } = playBack(witmotion, [reading(first, [0, 0, 0]), reading(then, [0, 0, rate])], mounting);
  expect(imu.map(inDegrees)).toEqual([
    { roll: 0, pitch: 0, heading: 0, turnRate: 0 },
    { roll: 0, pitch: 10, heading: 30, turnRate: 50 },
  ]);
});

test('a flipped bit or a lost byte costs one sample at most, and gives no wrong one', () => {
  const clean = reading([5, -7, 85], [1, 2, 3]);
  const [right] = playBack(witmotion, [clean]).imu;
  for (const at of clean.keys()) {
    const flipped = clean.map((byte, index) => (index === at ? byte ^ 0x10 : byte));
    const short = clean.filter((_, index) => index !== at);
    expect(playBack(witmotion, [clean, flipped, clean, short, clean]).imu).toEqual([right, right, right]);
  }
});

describeWithPrograms('socat')('an emulated WT901', () => {
  test('is read through noise, fails when it is unplugged, and then goes on from its heading', async () => {
    const sensor = await WitmotionEmulator.open({ period: 0.005 });
    afterTest(() => sensor.close());
    const { samples, faults } = openDriver(witmotion, { port: sensor.path, silence: 60, staleAfter: 60 });
    const reaches = (heading) =>
      until(() => samples.imu.length > 0 && inDegrees(samples.imu.at(-1)).heading === heading);
    await reaches(0);
    sensor.noise(Buffer.of(0x55, 0x53, 0x55, 0x52, 1, 2, 3));
    sensor.angles = [0, 0, 40];
    await reaches(40);
    await sensor.pty.unplug();
    await until(() => faults.imu[0]);
    sensor.angles = [0, 0, 0];
    const count = samples.imu.length;
    await sensor.pty.plugIn();
    await until(() => samples.imu.length > count);
    sensor.angles = [0, 0, 5];
    await reaches(45);
    expect(new Set(samples.imu.map((sample) => inDegrees(sample).heading))).toEqual(new Set([0, 40, 45]));
    expect(faults.imu.at(-1)).toBeUndefined();
  });
});
