import { z } from 'zod';
import type { Twist } from '../../core/values/pose.ts';
import {
  CREATE2_TOP_SPEED,
  create2BootWatch,
  create2FrameDecoder,
  encodeCreate2Command as encode,
  PACKETS,
} from '../../protocols/create2.ts';
import { countsBetween, Odometer } from '../bases/odometer.ts';
import { Reporter } from '../bases/reporter.ts';
import { Rest, restPeriod } from '../bases/rest.ts';
import { SteppedDrive } from '../bases/stepped-drive.ts';
import { AT_A_STANDSTILL, type Pair, type WheelSettings, wheelDevices, wheelSettings } from '../bases/wheels.ts';
import { defineSerialDriver } from '../serial/define-serial-driver.ts';
import { Mode } from './mode.ts';
import { hazardOf, type Sensors, STREAMED, switchesOf } from './sensors.ts';
import { STEP, Wheel } from './wheel.ts';

/** Seconds. Two of the robot's 15 ms slots, which is also time enough for a change of mode. */
const PAUSE = 0.03;
const GREETING_PERIOD = 0.5;

const limitsOf = (settings: WheelSettings): WheelSettings => ({
  ...settings,
  topSpeed: Math.min(settings.topSpeed, CREATE2_TOP_SPEED / 1000),
});

export const create2 = defineSerialDriver({
  name: 'create2',
  summary: 'An iRobot Create 2, or a Roomba of the 600 series, in Safe mode.',
  baud: 115_200,
  lastResort: encode({ type: 'drive', left: 0, right: 0 }),
  settings: {
    ...wheelSettings({ wheelTrack: '235 mm', topSpeed: '0.5 m/s' }),
    ticksPerMeter: z
      .number()
      .positive()
      .default(508.8 / (Math.PI * 0.072))
      .describe('Encoder counts for each metre that a wheel rolls.'),
    restPeriod,
  },
  devices: (settings) => ({
    ...wheelDevices(limitsOf(settings)),
    switches: { kind: 'switches', fields: ['bumper', 'bumperLeft', 'bumperRight', 'wheelDrop', 'cliff'] },
    battery: { kind: 'battery' },
  }),
  talk(context) {
    const { settings, line, publish, fault, recover } = context;
    const odometer = new Odometer(settings);
    const [left, right] = [new Wheel(), new Wheel()];
    const drive = new SteppedDrive(line, limitsOf(settings), {
      step: STEP / 1000,
      period: PAUSE,
      encode: (steps, wanted) =>
        encode({ type: 'drive', left: left.speed(steps[0], wanted[0]), right: right.speed(steps[1], wanted[1]) }),
    });
    const rest = new Rest(settings, () => line.doze(0));
    const hasBooted = create2BootWatch();
    let decode = create2FrameDecoder(STREAMED);
    let reporter = new Reporter(context);
    let mode = new Mode();
    let counts: Pair | undefined;
    let isGreeted = false;

    const greet = (): void => {
      if (counts) return;
      line.write(encode({ type: 'start' }));
      line.after(PAUSE, () => line.write(encode({ type: 'safe' })));
      line.after(2 * PAUSE, () => {
        drive.stop();
        line.write(encode({ type: 'stream', packets: STREAMED.map((packet) => PACKETS[packet]) }));
        isGreeted = true;
      });
    };

    const read = (sensors: Sensors): void => {
      const now: Pair = [sensors.leftCount, sensors.rightCount];
      const moved = counts ? countsBetween(counts, now, 16) : AT_A_STANDSTILL;
      drive.isEnabled ||= !counts;
      counts = now;
      publish('odometry', odometer.roll([left.travel(moved[0]), right.travel(moved[1])]));
      reporter.ifChanged('switches', switchesOf(sensors));
      if (sensors.capacity > 0) reporter.battery('battery', sensors.charge / sensors.capacity, sensors.chargers !== 0);
      if (mode.accepts(sensors.mode) || !drive.isDriving) return;
      drive.isEnabled = false;
      drive.stop();
      fault(`The robot has left Safe mode and will not drive, ${hazardOf(sensors)}.`, 'base');
    };

    return {
      connected() {
        decode = create2FrameDecoder(STREAMED);
        reporter = new Reporter(context);
        mode = new Mode();
        counts = undefined;
        // A stream that an earlier host left running says nothing of the robot's mode.
        isGreeted = line.isCapture;
        drive.connected();
        greet();
        line.every(GREETING_PERIOD, greet);
      },
      receive(bytes) {
        for (const sensors of decode(bytes)) if (isGreeted) read(sensors);
        if (hasBooted(bytes) && counts) line.reopen('The robot has restarted. Check its battery.');
        if (counts) line.doze(rest.period);
      },
      // In Safe mode the robot would neither sleep nor charge.
      closing() {
        counts = undefined;
        drive.isEnabled = false;
        line.write(encode({ type: 'stop' }));
      },
      actuators: rest.watch({
        base: {
          command(twist: Twist) {
            const isStarting = drive.isEnabled && !drive.isDriving && Boolean(twist.forward || twist.turn);
            if (isStarting && mode.mustAsk()) line.write(encode({ type: 'safe' }));
            drive.command(twist);
          },
          stop() {
            drive.stop();
            if (drive.isEnabled || !counts) return;
            drive.isEnabled = true;
            recover('base');
          },
        },
      }),
    };
  },
});
