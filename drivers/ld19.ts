import { beamsOf, ld19Decoder } from '../protocols/ld19.ts';
import { sweeper } from '../protocols/sweep.ts';
import { laserDevice, mounted, spinning } from './laser.ts';
import { defineSerialDriver } from './serial/define-serial-driver.ts';

export const ld19 = defineSerialDriver({
  name: 'ld19',
  summary: 'An LDROBOT LD06 or LD19 spinning laser.',
  baud: 230_400,
  startUp: '5 s',
  settings: spinning(450, '2 cm', '12 m'),
  devices: laserDevice,
  talk({ settings, publish }) {
    let [decode, sweep] = [ld19Decoder(), sweeper(settings)];
    return {
      connected() {
        [decode, sweep] = [ld19Decoder(), sweeper(settings)];
      },
      receive(bytes) {
        for (const beam of decode(bytes).flatMap(beamsOf)) {
          const scan = sweep(beam);
          if (scan) publish('laser', mounted(scan, settings));
        }
      },
    };
  },
});
