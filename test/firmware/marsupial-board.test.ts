import crc16ccitt from 'crc/calculators/crc16ccitt';
import { marsupialBoard } from '../../drivers/marsupial-board/index.ts';
import { AT_REST, encodeBoardFrame } from '../../protocols/marsupial-board.ts';
import { encodeSlip, slipDecoder } from '../../protocols/slip.ts';
import { createLadderReader, ladderLevel } from '../../protocols/switch-ladder.ts';
import { lastFault } from '../support/bases.ts';
import { openDriver, openPty, repeat } from '../support/drivers.ts';
import { AvrBoard, buildFirmware } from '../support/emulators/avr-board.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { until } from '../support/pty.ts';

const LADDER = { pullUp: 10_000, resistors: { platform: 10_000, bay: 4700 } };
const FORWARD = { linear: 2_000_000 };
const lift = (liftDepth) => ({ moveLift: true, liftDepth, liftRate: 2500 });
const frame = (command, header) =>
  encodeBoardFrame({ type: 'query', address: 1, sequence: 0, command: { ...AT_REST, ...command }, ...header });

/** Asks every 50 ms, or once, and gives the last answer. */
function hold(board, command, seconds = 0.01) {
  for (let left = seconds; left > 1e-9; left -= 0.05) {
    board.receive(frame(command, { address: board.address ?? 1 }));
    board.run(Math.min(left, 0.05));
  }
  return board.frames.at(-1).state;
}

const shortenLift = (config) => config.replace('LIFT_TRAVEL_STEPS = 12500', 'LIFT_TRAVEL_STEPS = 200');
const powerOf = ({ left, right }) => left.pwm.highFor + right.pwm.highFor;
function isPowered(board) {
  const before = powerOf(board);
  board.run(0.005);
  return powerOf(board) > before;
}

describeWithPrograms('avr-g++', 'make')('the firmware, on an emulated ATmega328P', () => {
  let image: Buffer;
  let imageOfBoard2: Buffer;
  beforeAll(() => {
    [image, imageOfBoard2] = buildFirmware({ address: 1 }, { address: 2, edit: shortenLift });
  });

  function powerUp(options) {
    const board = new AvrBoard(image, options);
    board.run(0.002);
    return board;
  }

  function start(options) {
    const board = powerUp(options);
    hold(board, { acknowledge: true });
    return board;
  }

  it('speaks only when asked, repeats the sequence number, and lets go of the bus', () => {
    const board = start();
    board.receive(frame({}, { type: 'command' }));
    board.run(0.03);
    expect(board.frames).toHaveLength(1);
    for (const sequence of [0xc0, 0xdb]) {
      board.receive(frame({}, { sequence }));
      board.run(0.01);
      expect(board.frames.at(-1)).toMatchObject({ type: 'state', address: 1, sequence });
    }
    expect([board.unheard, board.transmitEnable.isHigh]).toEqual([0, false]);
  });

  it('moves nothing after power-up until the restart is acknowledged', () => {
    const board = powerUp();
    expect(hold(board, { ...FORWARD, ...lift(0), servoPulse: 1500 }, 0.1).restarted).toBe(true);
    expect([powerOf(board), board.liftStep.rises, board.servo.rises]).toEqual([0, 0, 0]);
    expect(hold(board, { acknowledge: true }).restarted).toBe(false);
  });

  it.each([
    [2000, 500],
    [0, -1500],
    [-40, 0],
  ])('holds unequal motors within 2 %% of linear %d and angular %d counts a second', (linear, angular) => {
    const board = start();
    const command = { linear: 1000 * linear, angular: 1000 * angular };
    hold(board, command, Math.abs(linear) === 40 ? 1 : 0.5);
    const before = [board.left.position, board.right.position];
    hold(board, command, 0.5);
    for (const [side, goal] of [linear - angular, linear + angular].entries()) {
      const motor = [board.left, board.right][side];
      // To the nearest count.
      expect(Math.abs(motor.position - before[side] - goal / 2)).toBeLessThan(1 + Math.abs(goal) / 100);
      expect(motor.direction.isHigh).toBe(goal > 0);
      expect(1 / motor.pwm.period).toBeCloseTo(976.6, -1);
    }
    const { leftCount, rightCount, rightSpeed } = hold(board, command);
    expect(Math.abs(leftCount - board.left.position)).toBeLessThan(20);
    expect(Math.abs(rightCount - board.right.position)).toBeLessThan(20);
    expect(Math.abs(rightSpeed / 1000 - linear - angular)).toBeLessThan(100);
  });

  it('cuts the power as soon as a stop has arrived', () => {
    const board = start();
    hold(board, FORWARD, 0.05);
    expect(isPowered(board)).toBe(true);
    board.receive(frame({}, { type: 'command' }));
    board.run(0.005);
    expect(isPowered(board)).toBe(false);
  });

  it('stops the wheels and the lift 300 ms after the last good frame, whatever else it hears', () => {
    const board = start({ liftDepth: 5000 });
    const command = { ...FORWARD, ...lift(0) };
    hold(board, command);
    for (let count = 0; count < 28; count++) {
      board.receive(count % 2 ? frame(command, { address: 2 }) : frame(command).with(20, 1));
      board.run(0.01);
    }
    expect(isPowered(board)).toBe(true);
    board.run(0.015);
    const steps = board.liftStep.rises;
    expect(isPowered(board)).toBe(false);
    expect(hold(board, {})).toMatchObject({ timedOut: true, liftMoving: false });
    expect(steps).toBeGreaterThan(0);
    expect(board.liftStep.rises).toBe(steps);
    expect(hold(board, {}).timedOut).toBe(false);
  });

  it('ignores a frame with any one byte damaged, another version or too many bytes, and takes the next', () => {
    const board = start();
    const good = frame(FORWARD);
    const body = slipDecoder(64)(good)[0].slice(0, -2);
    const sealed = (bytes) => encodeSlip([...bytes, crc16ccitt(bytes) & 0xff, crc16ccitt(bytes) >> 8]);
    expect(sealed(body)).toEqual(good);
    for (let at = 1; at < good.length - 1; at++) board.receive(good.with(at, good[at] ^ (1 << (at % 8))));
    board.receive(sealed(body.with(0, 2)));
    board.receive([...good.slice(0, -1), ...Array(300).fill(0), 0xc0, 0xdb]);
    board.run(0.16);
    expect([powerOf(board), board.frames.length]).toEqual([0, 1]);
    hold(board, FORWARD, 0.03);
    expect(isPowered(board)).toBe(true);
  });

  it('answers to the address that it was built with, and to no other', () => {
    const board = new AvrBoard(imageOfBoard2);
    board.run(0.002);
    board.receive(frame({ acknowledge: true, ...FORWARD }));
    board.run(0.03);
    expect([powerOf(board), board.frames]).toEqual([0, []]);
    board.receive(frame({ acknowledge: true, ...FORWARD }, { address: 2 }));
    board.run(0.03);
    expect([isPowered(board), board.frames[0].address]).toEqual([true, 2]);
  });

  it.each([
    ['loose', 0],
    ['reversed', -1],
  ])('does not run away with a %s encoder, and stays stopped until it is told to stop', (_, sign) => {
    const board = start();
    Object.assign(board.right, { encoderSign: sign, tremble: 2 });
    expect(hold(board, FORWARD, 0.65).stalled).toBe(true);
    expect(isPowered(board)).toBe(false);
    expect(hold(board, {}).stalled).toBe(false);
  });

  it("sends the servo's pulse 50 times a second, within limits, and keeps it", () => {
    const board = start();
    for (const [servoPulse, width] of [
      [1234, 1234],
      [0, 1234],
      [9000, 2500],
      [1, 500],
    ]) {
      hold(board, { servoPulse }, 0.07);
      expect(Math.abs(board.servo.width * 1e6 - width)).toBeLessThan(1);
      expect(board.servo.period).toBeCloseTo(0.02, 5);
    }
  });

  it('homes the lift on its top switch, and then goes to the very step, no faster than asked', () => {
    const board = start({ liftDepth: 150 });
    expect(hold(board, lift(700))).toMatchObject({ liftHomed: false, liftMoving: true });
    expect(hold(board, lift(700), 0.75)).toMatchObject({ liftHomed: true, liftMoving: false, liftDepth: 700 });
    expect([board.liftDepth, board.liftStep.rises]).toEqual([700, 850]);
    hold(board, { ...lift(0), liftRate: 500 }, 0.2);
    expect(Math.abs(board.liftDepth - 600)).toBeLessThan(10);
    expect(hold(board, {})).toMatchObject({ liftMoving: false, liftDepth: board.liftDepth });
  });

  it('never drives the lift past its top switch, even when steps were lost', () => {
    const board = start({ liftDepth: 0 });
    hold(board, lift(100), 0.2);
    board.liftDepth = 30;
    expect(hold(board, lift(0), 0.2)).toMatchObject({ liftMoving: false, liftDepth: 0 });
    expect(board.liftDepth).toBe(0);
  });

  it.each([-1, 12_501])('refuses to take the lift to the depth %d', (depth) => {
    const board = start();
    expect(hold(board, lift(depth), 0.05)).toMatchObject({ liftFault: true, liftMoving: false });
    expect(board.liftStep.rises).toBe(0);
    expect(hold(board, {}).liftFault).toBe(false);
  });

  it('gives up homing when the top switch never closes', () => {
    const board = Object.assign(new AvrBoard(imageOfBoard2, { liftDepth: Infinity }), { address: 2 });
    board.run(0.002);
    const state = hold(board, { acknowledge: true, ...lift(0) }, 0.35);
    expect(state).toMatchObject({ liftFault: true, liftHomed: false, liftMoving: false });
    expect(board.liftStep.rises).toBe(210);
  });

  it('reports each state of the ladder but not a bounce, and the contact and the battery', () => {
    const board = start();
    const read = createLadderReader(LADDER);
    for (const bits of [0, 1, 2, 3]) {
      const closed = { platform: (bits & 1) > 0, bay: (bits & 2) > 0 };
      board.setAnalog(0, ladderLevel(LADDER, closed) / 1024);
      board.run(0.025);
      expect(read(hold(board, {}).ladder)).toEqual(closed);
    }
    board.setAnalog(4, 0.75);
    board.contact.set(false);
    for (const share of [0.5, 0, 0.3, 0]) {
      board.setAnalog(0, share);
      expect(hold(board, {})).toMatchObject({ ladder: 0, contact: true, battery: 768 });
    }
  });

  describeWithPrograms('socat')('under its driver, over a pseudo-terminal', () => {
    it('drives, lifts, turns the servo and feels a switch, and a restart fails its devices', async () => {
      const pty = await openPty();
      let board = powerUp({ liftDepth: 50 });
      board.setAnalog(0, ladderLevel(LADDER, { bay: true }) / 1024);
      pty.onData((bytes) => board.receive(bytes));
      // The chip's time passes only here, and never with bytes waiting, so a slow machine builds up no backlog.
      repeat(5, () => {
        const sent = [];
        board.onByte = (byte) => sent.push(byte);
        do board.run(0.005);
        while (board.isReceiving);
        pty.write(Buffer.from(sent));
      });
      const rig = openDriver(marsupialBoard, { port: pty.path, silence: '20 s' });
      const { devices, samples } = rig;
      expect(await rig.ready).toBeUndefined();

      devices.base.actuator.command({ forward: 0.2, turn: 0.4 });
      devices.lift.actuator.command(0.245);
      devices.servo.actuator.command(Math.PI / 4);
      await until(() => samples.lift.at(-1)?.moving === false && samples.odometry.at(-1).x > 0.08);
      devices.base.actuator.stop('release');
      await until(() => board.left.speed === 0 && board.right.speed === 0);
      const seen = samples.odometry.length;
      await until(() => samples.odometry.length > seen + 3);
      const turned = (board.right.position - board.left.position) / 5000 / 0.45;
      expect(turned).toBeGreaterThan(0.1);
      expect(samples.odometry.at(-1).heading).toBeCloseTo(turned, 2);
      expect(samples.lift.at(-1).height).toBeCloseTo(0.245, 6);
      expect(board.liftDepth).toBe(250);
      expect(board.servo.width).toBeCloseTo(0.00195, 5);
      expect(samples.switches.at(-1)).toEqual({ platform: false, bay: true });

      devices.base.actuator.command({ forward: 0.2 });
      board = powerUp();
      expect(await lastFault(rig, 'base')).toMatch('has restarted');
      await until(() => board.frames.length > 10);
      expect(powerOf(board)).toBe(0);
    });
  });
});
