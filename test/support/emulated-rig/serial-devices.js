// For each serial driver: starts its emulator on a cable. `behind` gives what one of the driver's devices is fixed to.
import { createJiti } from 'jiti';
import { toDegrees } from '../../../dist/modules/algorithms/geometry/angles.js';
import { clamp } from '../../../dist/modules/algorithms/numbers.js';
import { encodeFix, encodeHeading } from '../../../dist/modules/protocols/nmea.js';
import { modulo } from '../../../dist/modules/protocols/sweep.js';
import { boardMechanics, SimulatedWheels } from './mechanics.js';

// jiti's cache ignores this option, and the benches fill it under the other value.
const jiti = createJiti(import.meta.url, { interopDefault: false, fsCache: false });
const load = (name) => jiti.import(`../emulators/${name}.ts`);
export const { Pty } = await jiti.import('../pty.ts');

const FULL_READING = 1023;
const COUNTS_PER_RADIAN = 4096 / (2 * Math.PI);

/** A scan's metres at so many degrees from ahead, or 0 for no echo. */
const echoesOf =
  ({ ranges, firstAngle, angleStep }) =>
  (degrees) => {
    const beam = Math.round((degrees - toDegrees(firstAngle)) / toDegrees(angleStep));
    const range = ranges[modulo(beam, Math.round(360 / toDegrees(angleStep)))];
    return Number.isFinite(range) ? range : 0;
  };

export const SERIAL_DEVICES = {
  async 'marsupial-board'(cable, settings, behind) {
    const { MarsupialBoardEmulator } = await load('marsupial-board');
    const boards = [['', settings], ...Object.entries(settings.otherBoards).map(([name, it]) => [`${name}-`, it])];
    const [first, ...others] = boards.map(([prefix, { address, ticksPerMeter, lift, switches }]) => {
      const devices = ['base', 'odometry', 'lift', 'switches'].map((name) => [name, behind(prefix + name)]);
      const mechanics = boardMechanics(Object.fromEntries(devices));
      return { address, ticksPerMeter, lift, mechanics, ...(switches && { ladder: switches }) };
    });
    const eachBoard = (act) => () => boards.map(([prefix, own], index) => act(emulator.boards[index], prefix, own));
    cable.onData(
      eachBoard((board, prefix, { contact, analog }) => {
        if (contact) board.contact = Boolean(behind(`${prefix}contact`).read());
        if (analog) board.battery = Math.round((behind(`${prefix}analog`).read() / analog.fullScale) * FULL_READING);
      }),
    );
    const emulator = MarsupialBoardEmulator.on(cable, { ...first, others });
    cable.onData(
      eachBoard(({ servoPulse }, prefix, { servo }) => {
        if (!servoPulse) return;
        const angle = (((servoPulse - servo.centre * 1e6) / servo.perDegree) * Math.PI) / 180;
        behind(`${prefix}servo`).write(clamp(angle, servo.min, servo.max));
      }),
    );
  },

  async 'arduino-bridge'(cable, { ticksPerMeter, pins }, behind) {
    const { ArduinoBridgeEmulator } = await load('arduino-bridge');
    const wheels = new SimulatedWheels({ base: behind('base'), odometry: behind('odometry') });
    const eachPin = (kind, act) => {
      const wired = Object.entries(pins).filter(([, pin]) => pin.kind === kind);
      cable.onData(() => wired.map(([name, pin]) => act(pin, behind(name))));
    };
    eachPin(
      'digital-input',
      ({ pin, inverted }, part) => (board.digital[pin] = Number(Boolean(part.read()) !== inverted)),
    );
    const board = ArduinoBridgeEmulator.on(cable, { ticksPerMeter, wheels, bootDelay: 0.9 });
    eachPin('digital-output', ({ pin, inverted }, part) => part.write(Boolean(board.written[pin]) !== inverted));
  },

  async dynamixel(cable, { servos, arm }, behind) {
    const { DynamixelEmulator } = await load('dynamixel');
    const countsOf = ({ zero, reversed }, angle) => (zero + (reversed ? -angle : angle)) * COUNTS_PER_RADIAN;
    const angleOf = ({ id, zero, reversed }) =>
      (bus.servos[id].position / COUNTS_PER_RADIAN - zero) * (reversed ? -1 : 1);
    // With rods between the links, the elbow's and the wrist's servos turn against their links' angles.
    const joints = Object.entries(arm?.servos ?? {}).map(([joint, it]) => [
      joint,
      { ...it, reversed: it.reversed !== ['elbow', 'wrist'].includes(joint) },
    ]);
    const starts = [
      ...Object.entries(servos).map(([name, it]) => [it.id, { position: countsOf(it, behind(name).start ?? 0) }]),
      ...joints.map(([joint, it]) => [it.id, { position: countsOf(it, behind('arm').start[joint]) }]),
    ];
    const bus = DynamixelEmulator.on(cable, { servos: Object.fromEntries(starts) });
    setInterval(() => {
      if (arm) behind('arm').write(Object.fromEntries(joints.map(([joint, it]) => [joint, angleOf(it)])));
      for (const [name, mounting] of Object.entries(servos)) {
        const [part, servo] = [behind(name), bus.servos[mounting.id]];
        part.write(angleOf(mounting));
        const way = (part.blockedTowards?.() ?? 0) * (mounting.reversed ? -1 : 1);
        servo.stops = [way < 0 ? servo.position : -Infinity, way > 0 ? servo.position : Infinity];
      }
    }, 10);
  },

  async hokuyo(cable, _, behind) {
    const { Urg } = await load('urg');
    const lidar = new Urg(cable);
    cable.onData((bytes) => lidar.hear(bytes));
    behind('laser').samples$.subscribe((scan) => {
      if (lidar.stream) lidar.scan(echoesOf(scan));
    });
  },

  async rplidar(cable, _, behind) {
    const { Rplidar } = await load('rplidar');
    const lidar = new Rplidar(cable);
    cable.onData((bytes) => lidar.hear(bytes));
    behind('laser').samples$.subscribe((scan) => lidar.scan(echoesOf(scan)));
  },

  async witmotion(cable, _, behind) {
    const { witReport } = await load('witmotion');
    behind('imu').samples$.subscribe(({ roll, pitch, heading, turnRate }) =>
      cable.write(witReport([0, 0, toDegrees(turnRate)], [roll, pitch, heading].map(toDegrees))),
    );
  },

  nmea(cable, _, behind) {
    behind('gps')?.samples$.subscribe((fix) => cable.write(encodeFix(performance.now() / 1000, fix)));
    behind('compass')?.samples$.subscribe(({ heading }) => cable.write(encodeHeading(heading)));
  },
};
