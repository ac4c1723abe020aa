import { execFileSync } from 'node:child_process';
import { jest } from '@jest/globals';
import { parsePorts } from '../../../core/values/ports.ts';
import { CountChecker } from '../../../drivers/arduino-bridge/count-checker.ts';
import { arduinoBridge } from '../../../drivers/arduino-bridge/index.ts';
import { Rounds } from '../../../drivers/arduino-bridge/rounds.ts';
import { KINDS } from '../../../missions/index.ts';
import { connect, lastFault } from '../../support/bases.ts';
import { openDriver } from '../../support/drivers.ts';
import { ArduinoBridgeEmulator, BRIDGE_STOP } from '../../support/emulators/arduino-bridge.ts';
import { describeWithPrograms } from '../../support/programs.ts';
import { until } from '../../support/pty.ts';

const pins = {
  button: { kind: 'digital-input', pin: 7, pullUp: true, inverted: true },
  dial: { kind: 'analog-input', pin: 1, fullScale: 5 },
  battery: { kind: 'battery', pin: 0, fullScale: '15 V', empty: '10 V', full: '12 V' },
  lamp: { kind: 'digital-output', pin: 8 },
  fan: { kind: 'pwm', pin: 11 },
  pan: { kind: 'servo', id: 1 },
};
const open = (settings, options) =>
  connect(arduinoBridge, ArduinoBridgeEmulator, { bootDelay: 0, ...settings }, options);

describeWithPrograms('socat')('the arduino-bridge driver', () => {
  it('waits a second, and then asks for the baud rate until a slow boot is over', async () => {
    const { robot, trouble } = await connect(arduinoBridge, ArduinoBridgeEmulator, {}, { bootDelay: 1.4 });
    expect(trouble).toBeUndefined();
    expect(robot.received.toString()).toMatch(/^(b\r){1,6}m 0 0\re\r/);
  });

  it("commands whole counts for each 33 ms, and outlasts the firmware's 2 s timeout", async () => {
    const geometry = { wheelTrack: 0.3, ticksPerMeter: 10_000 };
    const { robot, devices } = await open(geometry, geometry);
    devices.base.actuator.command({ forward: 0.2, turn: 2 / 3 });
    await until(() => robot.received.includes('m 33 99\r'));
    await until(() => robot.pose.heading > 1.8);
  });

  it('writes a stop while a reply is still awaited', async () => {
    const { robot, devices } = await open();
    robot.isSilent = true;
    devices.base.actuator.command({ forward: 0.2 });
    await until(() => robot.wheels.goals[0] > 0);
    const seen = robot.received.length;
    devices.base.actuator.stop('emergency');
    await until(() => robot.received.includes(BRIDGE_STOP, seen));
  });

  it('reads its pins', async () => {
    const { robot, samples } = await open({ pins }, { analog: { 0: 750, 1: 1023 }, digital: { 7: 1 } });
    await until(() => samples.battery.length > 0);
    robot.digital[7] = 0;
    await until(() => samples.button.length > 1);
    expect([robot.modes[7], robot.written[7]]).toEqual([0, 1]);
    expect(samples.button).toEqual([{ value: false }, { value: true }]);
    expect(samples.dial).toEqual([{ value: 5 }]);
    expect(samples.battery[0].level).toBeCloseTo(0.5, 2);
  });

  it("never gives one pin another's value when replies are lost", async () => {
    const { robot, samples } = await open({ pins }, { analog: { 0: 750, 1: 1023 }, digital: { 7: 1 } });
    const send = robot.send.bind(robot);
    let count = 0;
    robot.send = (bytes) => ++count % 7 && send(bytes);
    await until(() => count > 70);
    expect([samples.button, samples.dial]).toEqual([[{ value: false }], [{ value: 5 }]]);
    expect(new Set(samples.battery.map(({ level }) => level.toFixed(2)))).toEqual(new Set(['0.50']));
  });

  it('sets its outputs, keeps them on release, and makes them safe in an emergency and at the end', async () => {
    const { robot, devices, close } = await open({ pins });
    const { lamp, fan, pan } = devices;
    for (const { spec } of [lamp, fan, pan]) expect(KINDS.get(spec.kind).spec.parse(spec)).toEqual(spec);
    expect([robot.modes[8], robot.written[8], robot.duties[11], robot.servos]).toEqual([1, 0, 0, {}]);
    expect(robot.isCorrupted).toBe(false);
    expect(() => fan.actuator.command(1.1)).toThrow('fan takes a number from 0 to 1, not 1.1');
    expect(() => pan.actuator.command(2)).toThrow('cannot reach 2');
    lamp.actuator.command(true);
    fan.actuator.command(0.5);
    lamp.actuator.stop('release');
    pan.actuator.command(-Math.PI / 6);
    await until(() => robot.servos[1] === 60);
    expect([robot.written[8], robot.duties[11]]).toEqual([1, 128]);
    fan.actuator.stop('emergency');
    await until(() => robot.duties[11] === 0);
    await close();
    await until(() => robot.written[8] === 0);
  });

  it('leaves a load held through an emergency stop, its close and its next start', async () => {
    const magnet = { kind: 'digital-output', pin: 7, holdsLoad: true };
    const { robot, devices, close } = await open({ pins: { magnet } });
    expect(devices.magnet.spec).toEqual({ kind: 'output', safe: false, holdsLoad: true });
    devices.magnet.actuator.command(true);
    await until(() => robot.modes[7] === 1);
    devices.magnet.actuator.stop('emergency');
    await close();
    expect(execFileSync('stty', ['-a', '-F', robot.path], { encoding: 'utf8' })).toMatch('-hupcl');
    await openDriver(arduinoBridge, { port: robot.path, bootDelay: 0, silence: '20 s', pins: { magnet } }).ready;
    expect(robot.heard.filter(({ type }) => type === 'digitalWrite')).toEqual([
      { type: 'digitalWrite', values: [7, 1] },
    ]);
  });

  it('fails its outputs when a board that has never driven restarts, and leaves them off', async () => {
    const rig = await open({ pins: { lamp: { ...pins.lamp, restore: true } } });
    const { robot, devices, faults } = rig;
    devices.lamp.actuator.command(true);
    await until(() => robot.written[8] === 1);
    robot.bootDelay = Number.POSITIVE_INFINITY;
    robot.reset();
    const since = robot.received.length;
    await until(() => robot.received.length >= since + 3 * 'e\r'.length);
    robot.bootDelay = 0;
    robot.reset();
    expect(await lastFault(rig, 'lamp')).toMatch('restarted');
    await until(() => faults.lamp.at(-1) === undefined);
    expect([robot.modes[8], robot.written[8]]).toEqual([1, 0]);
  });

  it("refuses to run with an output on a motor's enable, unless the build has none there", async () => {
    const settings = { pins: { lamp: { kind: 'digital-output', pin: 13 } } };
    expect((await open(settings)).trouble).toMatch(/Pin 13.*enables a motor/);
    expect((await open(settings, { enablePins: [] })).trouble).toBeUndefined();
  });

  it.each([
    ['USE_BASE', { useBase: false }],
    ['USE_SERVOS', { useServos: false }],
  ])('names %s when the firmware was built without it', async (name, options) => {
    expect((await open({ pins }, options)).trouble).toMatch(`Build it with ${name} defined`);
  });
});

describe("the bridge's rounds, on virtual time", () => {
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => jest.useRealTimers());

  /** Rounds on a line whose far end takes `busy` ms over each request, and whose replies pass through `alter`. */
  function talk({ busy, alter = (text) => text }) {
    const board = { waiting: [], mostBytes: 0, samples: 0, commands: 0, deaf: 0 };
    const write = (bytes) => {
      board.waiting.push(Buffer.from(bytes).toString());
      board.mostBytes = Math.max(board.mostBytes, board.waiting.join('').length);
    };
    const after = (seconds, action) => {
      const timer = setTimeout(action, seconds * 1000);
      return () => clearTimeout(timer);
    };
    const line = { write, after };
    const answered = () => void board.samples++;
    const rounds = new Rounds(line, {
      bootDelay: 0,
      period: () => 0.02,
      setUp: [],
      reads: [],
      heard() {},
      answered,
      wasDeaf: () => void board.deaf++,
    });
    setInterval(() => {
      const request = board.isStalled ? undefined : board.waiting.shift();
      if (request) rounds.receive(Buffer.from(alter({ b: '57600\r\n', e: '1 2\r\n' }[request[0]] ?? 'OK\r\n', board)));
    }, busy);
    const command = () => {
      if (!rounds.admit()) return;
      write('m -100 -100\r');
      board.commands += 1;
    };
    return { board, command };
  }

  it.each([1, 10, 20, 30])('never overfill the 64 bytes of a board that takes %d ms for a request', (busy) => {
    const { board, command } = talk({ busy });
    jest.advanceTimersByTime(500);
    setInterval(command, 10);
    jest.advanceTimersByTime(10_000);
    expect(board.mostBytes).toBeLessThan(64);
    expect(board.commands).toBeGreaterThan(busy === 1 ? 990 : 90);
  });

  it.each([
    ['slow', 0, () => undefined],
    ['deaf', 1, (board) => board.waiting.splice(0)],
  ])('tell a board that was %s for half a second', (_, deaf, then) => {
    const { board } = talk({ busy: 1 });
    jest.advanceTimersByTime(500);
    board.isStalled = true;
    jest.advanceTimersByTime(500);
    then(board);
    board.isStalled = false;
    jest.advanceTimersByTime(500);
    expect(board.deaf).toBe(deaf);
  });

  it('lose only one period to a damaged reply', () => {
    let replies = 0;
    const { board } = talk({
      busy: 1,
      alter: (text, { samples }) => (samples > 0 && ++replies % 2 ? '1 ?\r\n' : text),
    });
    jest.advanceTimersByTime(1000);
    expect(board.samples).toBeGreaterThan(22);
  });
});

describe("the bridge's settings", () => {
  it.each([
    [{ a: { kind: 'pwm', pin: 1 } }, 'carry the serial line'],
    [{ a: { kind: 'pwm', pin: 9 }, b: { kind: 'digital-input', pin: 9 } }, '"a" has pin 9 already'],
    [{ base: pins.lamp }, 'The wheels have the name "base"'],
    [{ a: { ...pins.battery, full: '20 V' } }, 'at most fullScale'],
    [{ a: { ...pins.pan, max: '120 deg' } }, 'within 90 deg'],
  ])('refuse %j', (bad, message) => {
    expect(() => parsePorts(arduinoBridge.settings, { port: 'p', pins: bad }, 'input')).toThrow(message);
  });
});

describe("the check of the bridge's counts", () => {
  /** Readings 20 ms apart, of both wheels alike unless they are pairs. A `null` is a silence of a second. */
  function check(...counts) {
    const checker = new CountChecker({ topSpeed: 0.5, ticksPerMeter: 5000 });
    let time = 0;
    return counts.flatMap((count, index) => {
      if (count === null) return [];
      const [askedAt, afterSilence] = [time, counts[index - 1] === null];
      time += afterSilence ? 1 : 0.02;
      const verdict = checker.check({
        counts: Array.isArray(count) ? count : [count, count],
        askedAt,
        answeredAt: time,
        afterSilence,
      });
      return Array.isArray(verdict) ? verdict[0] : verdict;
    });
  }

  it.each([
    ['drops a reading with a wrong digit', [1000, 1010, 7020, 1030], [0, 'outlier', 20]],
    ['does not take one reading near zero for a restart', [1000, 1010, 20, 1030], [0, 'outlier', 20]],
    ['does not start from a wrong first reading', [9000, 1010, 1020, 1030], ['outlier', 0, 10]],
    ['drops two readings with the same wrong digit', [300, 310, 1320, 1330, 340], [0, 'outlier', 'outlier', 30]],
    ['accepts a jump that lasts', [0, 0, 9000, 9000, 9000, 9000, 9000], [0, ...Array(4).fill('outlier'), 9000]],
    ['drops a wrong digit that a silence has made possible', [300, 300, null, [1400, 400], 410], [0, 'outlier', 110]],
    ['sees a restart', [1000, 1010, 0, 2], [0, 'outlier', 'restarted']],
    [
      'sees a restart after a silence in which the wheels could have gone back',
      [900, 900, null, 0, 0],
      [0, 'outlier', 'restarted'],
    ],
    ['counts the travel during a silence', [900, 900, null, 2000], [0, 1100]],
    ['follows a robot that backs through zero', [150, 110, 70, 30, -10], [0, -40, -40, -40]],
  ])('%s', (_, counts, verdicts) => {
    expect(check(...counts).slice(1)).toEqual(verdicts);
  });
});
