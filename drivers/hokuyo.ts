import { type Distances, type Geometry, type Reply, scanOf, scipDecoder, streamRequest } from '../protocols/scip.ts';
import { laserDevice, mounted, mounting } from './laser.ts';
import { defineSerialDriver } from './serial/define-serial-driver.ts';

/** Seconds that it is given to change protocol. */
const PAUSE = 0.1;
/** Longer than a scan takes to send at 19200 baud, since one that is on its way arrives before any answer. */
const GREET_AGAIN_AFTER = 2;
/** Accepted, already on, checking itself for a fault, resumed, and a scan. */
const HARMLESS_STATUS = { BM: /^0[02]$/, MD: /^(00|2[1-9]|[34]\d|9[89])$/ };

/** For a capture that begins after the laser has described itself: a URG-04LX and a UTM-30LX. */
const USUAL_GEOMETRIES: readonly Geometry[] = [
  { DMIN: 20, DMAX: 5600, ARES: 1024, AMIN: 44, AMAX: 725, AFRT: 384 },
  { DMIN: 23, DMAX: 60_000, ARES: 1440, AMIN: 0, AMAX: 1080, AFRT: 540 },
];

export const hokuyo = defineSerialDriver({
  name: 'hokuyo',
  summary: 'A Hokuyo laser that speaks SCIP 2.0, such as the URG-04LX or the UTM-30LX.',
  baud: 19_200,
  silence: '2 s',
  startUp: '6 s',
  settings: mounting,
  devices: laserDevice,
  talk({ settings, line, publish }) {
    let decode = scipDecoder();
    let geometry: Geometry | undefined;
    let stopGreeting: (() => void) | undefined;

    const greet = (): void => {
      line.write('SCIP2.0\n');
      line.after(PAUSE, () => line.write('QT\n'));
    };
    const measure = (distances: Distances): void => {
      const usual = USUAL_GEOMETRIES.find(({ AMIN, AMAX }) => AMIN === distances.first && AMAX === distances.last);
      const known = geometry ?? (line.isCapture ? usual : undefined);
      if (known) publish('laser', mounted(scanOf(distances, known), settings));
    };
    // Each answer brings the next request: stop, describe yourself, switch on, stream.
    const hear = ({ echo, status, distances, geometry: described }: Reply): void => {
      const command = echo.slice(0, 2);
      geometry = described ?? geometry;
      if ((command === 'BM' || command === 'MD') && !HARMLESS_STATUS[command].test(status))
        line.reopen(
          `The laser answers ${command} with the error ${status}. Switch it off and on, and check its power.`,
        );
      else if (command === 'QT') line.write('PP\n');
      else if (described) line.write('BM\n');
      else if (command === 'BM' && geometry) line.write(streamRequest(geometry));
      else if (command === 'MD' && geometry) stopGreeting?.();
      if (distances) measure(distances);
    };

    return {
      connected() {
        [decode, geometry] = [scipDecoder(), undefined];
        stopGreeting = line.every(GREET_AGAIN_AFTER, greet);
        greet();
      },
      receive: (bytes) => decode(bytes).forEach(hear),
      closing() {
        line.write('QT\n');
        // An editor may have trimmed the empty line that ends a capture.
        if (line.isCapture) decode(Buffer.from('\n\n')).forEach(hear);
      },
    };
  },
});
