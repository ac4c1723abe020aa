import { z } from 'zod';
import { motorRequest, motorUnitOf, REQUESTS, type RplidarMessage, rplidarDecoder } from '../protocols/rplidar.ts';
import { sweeper } from '../protocols/sweep.ts';
import { laserDevice, mounted, spinning } from './laser.ts';
import { BaudSearch, otherBauds } from './serial/baud-search.ts';
import { defineSerialDriver } from './serial/define-serial-driver.ts';

/** Seconds between two requests, as Slamtec's SDK waits after a stop. One that follows too closely is ignored. */
const PAUSE = 0.1;
/** Seconds until it is greeted again: if it has not answered, and if it has but is not scanning yet. */
const [GREET_AGAIN_AFTER, SPIN_UP] = [0.8, 3];

export const rplidar = defineSerialDriver({
  name: 'rplidar',
  summary: 'A Slamtec RPLIDAR spinning laser, in its standard scan mode.',
  baud: 115_200,
  startUp: '8 s',
  settings: {
    ...spinning(360, '15 cm', '12 m'),
    motorPwm: z.int().min(0).max(1023).default(660).describe('How hard the motor of an A2 or A3 is driven.'),
    motorRpm: z.int().min(1).max(6000).default(600).describe('How fast a model of the S series turns.'),
    otherBauds: otherBauds([115_200, 256_000, 460_800, 1_000_000]),
  },
  devices: laserDevice,
  talk({ settings, line, publish }) {
    let [decode, sweep] = [rplidarDecoder(), sweeper(settings)];
    let stopGreeting: (() => void) | undefined;
    let unit: ReturnType<typeof motorUnitOf> = 'pwm';
    const search = new BaudSearch(line, settings.baud, settings.otherBauds);

    const request = (bytes: Uint8Array): void => {
      line.write(bytes);
      line.pause(PAUSE);
    };
    const greetAgainAfter = (seconds: number): void => {
      stopGreeting?.();
      stopGreeting = line.after(seconds, () => {
        search.advance();
        greet();
      });
    };
    const greet = (): void => {
      greetAgainAfter(GREET_AGAIN_AFTER);
      // The rate is changing meanwhile.
      line.pause(PAUSE);
      // It may still be scanning for an earlier host.
      for (const bytes of [REQUESTS.stop, REQUESTS.info, REQUESTS.health]) request(bytes);
    };
    const start = ({ status, code }: Extract<RplidarMessage, { type: 'health' }>): void => {
      if (status === 'error') {
        line.writeNow(REQUESTS.reset);
        line.reopen(`The laser reports error ${code}. Check that it can turn freely, and its power supply.`);
        return;
      }
      // An A1 turns while DTR is clear. The others take a command.
      line.setDtr(false);
      request(motorRequest(unit, unit === 'rpm' ? settings.motorRpm : settings.motorPwm));
      request(REQUESTS.scan);
      greetAgainAfter(SPIN_UP);
    };
    const hear = (message: RplidarMessage): void => {
      if (message.type !== 'beam') search.answered();
      if (message.type === 'info') unit = motorUnitOf(message.model);
      else if (message.type === 'health') start(message);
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
        search.restart();
        greet();
      },
      receive: (bytes) => decode(bytes).forEach(hear),
      closing() {
        // What waits of a greeting could start it again.
        line.writeNow(new Uint8Array());
        line.pause(PAUSE);
        request(motorRequest(unit, 0));
        request(REQUESTS.stop);
        line.setDtr(true);
      },
    };
  },
});
