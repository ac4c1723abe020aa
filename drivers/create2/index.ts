import { z } from 'zod';
import type { Twist } from '../../core/values/pose.ts';
import {
  CREATE2_TOP_SPEED,
  type Create2Sensors,
  create2BootWatch,
  create2FrameDecoder,
  encodeCreate2Command as encode,
  PACKETS,
} from '../../protocols/create2.ts';
import { Reporter } from '../bases/reporter.ts';
import { Rest, restPeriod } from '../bases/rest.ts';
import { SteppedDrive } from '../bases/stepped-drive.ts';
import {
  AT_A_STANDSTILL,
  countsBetween,
  Odometer,
  type Pair,
  type WheelSettings,
  wheelDevices,
  wheelSettings,
} from '../bases/wheels.ts';
import { defineSerialDriver } from '../serial/define-serial-driver.ts';

const SAFE_MODE = 2;
/** Half a second of frames, for a request for Safe mode to show. */
const TIMEOUT_FRAMES = 33;

/** Some robots report each mode one too high, so Safe is the highest that has been seen: Full is never asked for. */
class Mode {
  #safe = SAFE_MODE;
  #isSafe = false;
  #framesLeft = TIMEOUT_FRAMES;

  /** Whether Safe mode must be asked for. If so, it then waits a while for it. */
  mustAsk(): boolean {
    if (!this.#isSafe) this.#framesLeft = TIMEOUT_FRAMES;
    return !this.#isSafe;
  }

  accepts(reported: number): boolean {
    this.#safe = Math.max(this.#safe, reported);
    this.#isSafe = reported === this.#safe;
    this.#framesLeft = this.#isSafe ? 0 : this.#framesLeft - 1;
    return this.#isSafe || this.#framesLeft > 0;
  }
}

/** Millimetres a second between two speeds that the robot tells apart. */
const STEP = 28.5;

/** The encoders have no sense of direction: they count the way that was commanded, and upward at a command of zero. */
class Wheel {
  #course: 'forward' | 'reversing' | 'backward' = 'forward';

  /** Millimetres a second, for a whole number of steps. */
  speed(steps: number, wanted: number): number {
    if (wanted > 0) this.#course = 'forward';
    else if (wanted < 0 && this.#course === 'forward') this.#course = 'reversing';
    // Between two backward steps, -1 rests the wheel and keeps its encoder counting down.
    if (steps === 0) return wanted < 0 ? -1 : 0;
    return Math.sign(steps) * Math.ceil(Math.abs(steps) * STEP);
  }

  /** A wheel that was going backward still is while it coasts to rest, whichever way it counts. */
  travel(counted: number): number {
    if (counted < 0 && this.#course === 'reversing') this.#course = 'backward';
    return this.#course === 'backward' ? -Math.abs(counted) : counted;
  }
}

export const STREAMED = [
  'bumpsAndDrops',
  'cliffLeft',
  'cliffFrontLeft',
  'cliffFrontRight',
  'cliffRight',
  'charge',
  'capacity',
  'chargers',
  'mode',
  'leftCount',
  'rightCount',
] as const;
type Sensors = Create2Sensors<(typeof STREAMED)[number]>;

function switchesOf({ bumpsAndDrops, cliffLeft, cliffFrontLeft, cliffFrontRight, cliffRight }: Sensors) {
  const isSet = (bits: number): boolean => (bumpsAndDrops & bits) !== 0;
  return {
    bumper: isSet(0b0011),
    bumperLeft: isSet(0b0010),
    bumperRight: isSet(0b0001),
    wheelDrop: isSet(0b1100),
    cliff: cliffLeft + cliffFrontLeft + cliffFrontRight + cliffRight > 0,
  };
}

function hazardOf(sensors: Sensors): string {
  const { wheelDrop, cliff } = switchesOf(sensors);
  if (wheelDrop) return 'because a wheel has dropped';
  if (cliff) return 'because it is at a cliff';
  return sensors.chargers === 0 ? 'as it does at a cliff, a wheel drop or a charger' : 'because it is on a charger';
}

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
