import {
  baudRequest,
  type Distances,
  type Geometry,
  type Reply,
  scanOf,
  scipDecoder,
  streamRequest,
} from '../protocols/scip.ts';
import { laserDevice, mounted, mounting } from './laser.ts';
import { BaudSearch, baudRate, otherBauds } from './serial/baud-search.ts';
import { defineSerialDriver } from './serial/define-serial-driver.ts';

/** Seconds that it is given to change its protocol or its rate. */
const PAUSE = 0.15;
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
  settings: {
    ...mounting,
    fastBaud: baudRate
      .max(750_000)
      .default(115_200)
      .describe('The rate that it is raised to. At 19200, a scan takes 1.1 s.'),
    otherBauds: otherBauds([19_200]),
  },
  devices: laserDevice,
  talk({ settings, line, publish }) {
    let decode = scipDecoder();
    let geometry: Geometry | undefined;
    let stopGreeting: (() => void) | undefined;
    let mayRaise = true;
    // It keeps a raised rate until it loses its power.
    const search = new BaudSearch(line, settings.baud, [settings.fastBaud, ...settings.otherBauds]);

    const greet = (): void => {
      // The first line end closes whatever it has made of a greeting at another rate.
      line.after(PAUSE, () => line.write('\nSCIP2.0\n'));
      line.after(2 * PAUSE, () => line.write('QT\n'));
    };
    const raise = (): void => {
      line.write(mayRaise && search.rate < settings.fastBaud ? baudRequest(settings.fastBaud) : 'PP\n');
      mayRaise = false;
    };
    // A laser on USB may refuse, and is fast enough at any rate.
    const follow = (isAccepted: boolean): void => {
      if (isAccepted) search.set(settings.fastBaud);
      search.answered();
      line.after(PAUSE, () => line.write('PP\n'));
    };
    const measure = (distances: Distances): void => {
      const usual = USUAL_GEOMETRIES.find(({ AMIN, AMAX }) => AMIN === distances.first && AMAX === distances.last);
      const known = geometry ?? (line.isCapture ? usual : undefined);
      if (known) publish('laser', mounted(scanOf(distances, known), settings));
    };
    // Each answer brings the next request: stop, talk faster, describe yourself, switch on, stream.
    const hear = ({ echo, status, distances, geometry: described }: Reply): void => {
      const command = echo.slice(0, 2);
      geometry = described ?? geometry;
      search.answered();
      if ((command === 'BM' || command === 'MD') && !HARMLESS_STATUS[command].test(status))
        line.reopen(
          `The laser answers ${command} with the error ${status}. Switch it off and on, and check its power.`,
        );
      else if (command === 'QT') raise();
      else if (command === 'SS') follow(status === '00');
      else if (described) line.write('BM\n');
      else if (command === 'BM' && geometry) line.write(streamRequest(geometry));
      else if (command === 'MD' && geometry) stopGreeting?.();
      if (distances) measure(distances);
    };

    return {
      connected() {
        [decode, geometry, mayRaise] = [scipDecoder(), undefined, true];
        search.restart();
        stopGreeting = line.every(GREET_AGAIN_AFTER, () => {
          search.advance();
          greet();
        });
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
