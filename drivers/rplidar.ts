import { z } from 'zod';
import { motorRequest, REQUESTS, type RplidarMessage, rplidarDecoder } from '../protocols/rplidar.ts';
import { sweeper } from '../protocols/sweep.ts';
import { laserDevice, mounted, spinning } from './laser.ts';
import { defineSerialDriver } from './serial/define-serial-driver.ts';

/** Seconds between two steps of the greeting. A request that follows another too closely is ignored. */
const PAUSE = 0.1;
const GREET_AGAIN_AFTER = 1;

export const rplidar = defineSerialDriver({
  name: 'rplidar',
  summary: 'A Slamtec RPLIDAR spinning laser, in its standard scan mode.',
  baud: 115_200,
  startUp: '6 s',
  settings: {
    ...spinning(360, '15 cm', '12 m'),
    motorPwm: z.int().min(0).max(1023).default(660).describe('How hard the motor is driven, on models that ask.'),
  },
  devices: laserDevice,
  talk({ settings, line, publish }) {
    let [decode, sweep] = [rplidarDecoder(), sweeper(settings)];
    let stopGreeting: (() => void) | undefined;

    const greet = (): void => {
      // It may still be scanning for an earlier host.
      line.write(REQUESTS.stop);
      line.after(PAUSE, () => {
        decode = rplidarDecoder();
        line.write(REQUESTS.health);
      });
    };
    const start = ({ status, code }: Extract<RplidarMessage, { type: 'health' }>): void => {
      if (status === 'error') {
        line.write(REQUESTS.reset);
        line.reopen(`The laser reports error ${code}. Check that it can turn freely, and its power supply.`);
        return;
      }
      // An A1 turns while DTR is clear. The others take a command.
      line.setDtr(false);
      line.write(motorRequest(settings.motorPwm));
      line.after(PAUSE, () => line.write(REQUESTS.scan));
    };
    const hear = (message: RplidarMessage): void => {
      if (message.type === 'health') start(message);
      else if (message.type === 'scanning') {
        stopGreeting?.();
        sweep = sweeper(settings);
      } else {
        const scan = sweep(message);
        if (scan) publish('laser', mounted(scan, settings));
      }
    };

    return {
      connected() {
        [decode, sweep] = [rplidarDecoder(), sweeper(settings)];
        stopGreeting = line.every(GREET_AGAIN_AFTER, greet);
        greet();
      },
      receive: (bytes) => decode(bytes).forEach(hear),
      closing() {
        line.write(motorRequest(0));
        line.write(REQUESTS.stop);
        line.setDtr(true);
      },
    };
  },
});
