import { z } from 'zod';
import type { Actuator } from '../../core/contracts/device.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import { duration } from '../../core/values/quantities.ts';
import { BRIDGE_FRAME, type BridgeRequest, encodeBridgeRequest as encode } from '../../protocols/arduino-bridge.ts';
import { Reporter } from '../bases/reporter.ts';
import { Rest, restPeriod } from '../bases/rest.ts';
import { SteppedDrive } from '../bases/stepped-drive.ts';
import { Odometer, wheelDevices, wheelSettings } from '../bases/wheels.ts';
import { defineSerialDriver } from '../serial/define-serial-driver.ts';
import { CountChecker } from './count-checker.ts';
import { checkServos, clashesOf, firmwareSettings, probesOf } from './firmware.ts';
import { actuatorOf, declarationOf, pinsSetting, readingOf, report, safeOf, setUpOf } from './pins.ts';
import { Rounds } from './rounds.ts';

/** Seconds. The driver's first request must come well within `startUp`. */
const LONGEST_BOOT = 3;
const gain = z.int().min(0).max(999);

const encodeAll = (requests: readonly BridgeRequest[]): Uint8Array => Buffer.concat(requests.map(encode));

export const arduinoBridge = defineSerialDriver({
  name: 'arduino-bridge',
  summary: 'An Arduino with the firmware of ros_arduino_bridge: two wheels, and devices on its pins.',
  baud: 57_600,
  startUp: LONGEST_BOOT + 1,
  settings: {
    ...wheelSettings({ wheelTrack: '22 cm', topSpeed: '0.5 m/s' }),
    ticksPerMeter: z.number().positive().default(5000).describe('Encoder counts for each metre that a wheel rolls.'),
    gains: z
      .strictObject({ p: gain, d: gain, i: gain, divisor: gain.min(1) })
      .optional()
      .describe("The firmware's Kp, Kd, Ki and Ko, if not its own."),
    bootDelay: duration
      .default('1 s')
      .refine((value) => value <= LONGEST_BOOT, `It must be at most ${LONGEST_BOOT} s.`)
      .describe('How long it leaves the board alone after the port opens.'),
    period: duration.positive().default('20 ms').describe('The time between two readings of the encoders and pins.'),
    restPeriod,
    pins: pinsSetting,
    ...firmwareSettings,
  },
  devices(settings) {
    checkServos(settings);
    return { ...wheelDevices(settings), ...mapValues(settings.pins, declarationOf) };
  },
  warnings: clashesOf,
  lastResortStopsAll: true,
  lastResort: ({ pins }) => encodeAll([{ type: 'speeds', values: [0, 0] }, ...Object.values(pins).flatMap(safeOf)]),
  talk(context) {
    const { settings, line, publish } = context;
    const { ticksPerMeter, gains, bootDelay, period } = settings;
    const pins = Object.entries(settings.pins);
    const inputs = pins.filter(([, pin]) => readingOf(pin));
    const reads = inputs.flatMap(([, pin]) => readingOf(pin) ?? []);
    const setUp = pins.flatMap(([, pin]) => setUpOf(pin));
    if (gains) setUp.push({ type: 'gains', values: [gains.p, gains.d, gains.i, gains.divisor] });
    const hasState = setUp.length > 0 || pins.some(([, pin]) => 'safe' in pin);

    const odometer = new Odometer(settings);
    const base = new SteppedDrive(line, settings, {
      step: 1 / (ticksPerMeter * BRIDGE_FRAME),
      period: BRIDGE_FRAME,
      admit: () => rounds?.admit() ?? false,
      encode: (values) => encode({ type: 'speeds', values }),
    });
    const actuators: Record<string, Actuator<never>> = { base };
    for (const [name, pin] of pins) {
      const actuator = actuatorOf(pin, {
        write: (...requests) => base.isEnabled && line.write(encodeAll(requests), `pin ${name}`),
        writeNow: (...requests) => line.writeNow(encodeAll(requests), `pin ${name}`),
      });
      if (actuator) actuators[name] = actuator;
    }
    let probes = probesOf(settings);
    let rounds: Rounds | undefined;
    const rest = new Rest(settings, () => rounds?.wake());

    return {
      connected() {
        const checker = new CountChecker(settings);
        const reporter = new Reporter(context);
        base.connected();
        rounds = new Rounds(line, {
          bootDelay,
          period: () => Math.max(period, rest.period),
          probes,
          setUp,
          reads,
          heard: () => base.isEnabled && line.alive(),
          // Counts that were at zero anyway cannot show a restart, after which no pin is as it was set.
          wasDeaf() {
            if (hasState && checker.isNearZero)
              throw new Error('The board has missed requests, as if it had restarted. Check its supply and its cable.');
          },
          answered(reading, values) {
            const moved = checker.check(reading);
            if (moved === 'restarted') throw new Error('The board has restarted. Check that its supply does not dip.');
            if (moved === 'outlier') return;
            base.isEnabled = true;
            // From here on a high pin may be the driver's own doing.
            probes = [];
            // In the order of their reading, so that what a floor sensor saw is known by the pose that it was seen at.
            if (values)
              for (const [index, [name, pin]] of inputs.entries()) report(reporter, name, pin, values[index] as number);
            publish('odometry', odometer.roll(moved));
          },
        });
      },
      receive: (bytes) => rounds?.receive(bytes),
      // The firmware's timeout stops only the wheels.
      closing() {
        base.isEnabled = false;
        for (const [name] of pins) actuators[name]?.stop('emergency');
      },
      actuators: rest.watch(actuators),
    };
  },
});
