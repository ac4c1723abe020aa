import { parsePorts } from '../../../core/values/ports.ts';
import { marsupialBoard } from '../../../drivers/marsupial-board/index.ts';
import { KINDS } from '../../../missions/index.ts';
import { encodeBoardFrame } from '../../../protocols/marsupial-board.ts';
import { connect, lastFault } from '../../support/bases.ts';
import { MarsupialBoardEmulator, stopsWheels } from '../../support/emulators/marsupial-board.ts';
import { describeWithPrograms } from '../../support/programs.ts';
import { until } from '../../support/pty.ts';
import { shippedModel } from '../../support/simulated.ts';

const open = (settings, options) => connect(marsupialBoard, MarsupialBoardEmulator, settings, options);
const ARM = { otherBoards: { arm: { address: 7, servo: {}, contact: true } } };

describeWithPrograms('socat')('the marsupial-board driver', () => {
  it("has the carrier's devices by default, and gives the lift's height once it has homed", async () => {
    const { robot, devices, samples } = await open({}, { lift: { height: 0.24 } });
    expect(devices.lift.spec).toEqual(shippedModel('carrier').devices.lift);
    expect(KINDS.get(devices.servo.spec.kind).spec.parse(devices.servo.spec)).toEqual(devices.servo.spec);
    robot.switches.bay = true;
    await until(() => samples.switches.length > 1);
    expect(samples.switches).toEqual([false, true].map((bay) => ({ platform: false, bay })));
    expect([samples.lift, robot.lift.height]).toEqual([[], 0.24]);
    expect(() => devices.lift.actuator.command(0.3)).toThrow('lift goes from 0 to 0.25 m');
    devices.lift.actuator.command(0.23);
    await until(() => samples.lift.at(-1)?.moving === false);
    expect(samples.lift.at(-1).height).toBeCloseTo(0.23, 6);
    expect(robot.lift.height).toBeCloseTo(0.23, 6);
  });

  it('writes a command and a stop while a reply is still awaited, and the lift goes on', async () => {
    const { robot, devices } = await open();
    robot.isSilent = true;
    devices.lift.actuator.command(0.1);
    devices.base.actuator.command({ forward: 0.2 });
    await until(() => robot.heard.some(({ command }) => command.linear === 1_000_000));
    const seen = robot.heard.length;
    devices.base.actuator.stop('release');
    const stop = await until(() => robot.heard.slice(seen).find(stopsWheels));
    expect(stop).toMatchObject({ type: 'command', command: { moveLift: true } });
  });

  it('ignores an echo of its own frames, and an answer that comes twice', async () => {
    const { robot, samples, faults } = await open();
    robot.pty.onData((bytes) => robot.noise(bytes));
    const { sequence } = robot.heard.find(({ type }) => type === 'query');
    const state = { ...robot.board.takeState(), restarted: true };
    robot.noise(encodeBoardFrame({ type: 'state', address: 1, sequence, state }));
    const seen = samples.odometry.length;
    await until(() => samples.odometry.length > seen + 10);
    expect(faults.base).toEqual([]);
  });

  it('asks the boards of a bus in turn, and gives each its own commands', async () => {
    const { robot, devices, samples } = await open(ARM, { others: [{ address: 7 }] });
    const [body, arm] = robot.boards;
    arm.contact = true;
    devices['arm-servo'].actuator.command(-Math.PI / 2);
    devices.base.actuator.command({ forward: 0.1 });
    await until(() => samples['arm-contact'].at(-1)?.value && robot.pose.x > 0.01);
    expect([body.servoPulse, arm.servoPulse, arm.mechanics.wheels.goals]).toEqual([0, 600, [0, 0]]);
    const asked = robot.heard.filter(({ type }) => type === 'query').map(({ address }) => address);
    expect(asked.slice(0, 4)).toEqual([1, 7, 1, 7]);
  });

  it('names the board of a bus that does not answer', async () => {
    expect((await open({ ...ARM, silence: '0.5 s' })).trouble).toMatch('The board with address 7 does not answer');
  });

  it('fails only the base when a wheel jams, until it is stopped', async () => {
    const rig = await open();
    rig.robot.board.isJammed = true;
    rig.devices.base.actuator.command({ forward: 0.1 });
    expect(await lastFault(rig, 'base')).toMatch('jammed');
    await until(() => !rig.robot.board.stalled);
    rig.robot.board.isJammed = false;
    rig.devices.base.actuator.stop('release');
    rig.devices.base.actuator.command({ forward: 0.1 });
    await until(() => rig.robot.pose.x > 0.005);
    expect([rig.faults.base.length, rig.faults.lift]).toEqual([2, []]);
  });

  it('fails the lift when the board refuses its goal, and the switches while their chain is broken', async () => {
    const rig = await open({ lift: { travel: '40 cm' } });
    rig.devices.lift.actuator.command(0);
    rig.robot.board.ladderReading = 1023;
    expect(await lastFault(rig, 'lift')).toMatch('LIFT_TRAVEL_STEPS');
    expect(await lastFault(rig, 'switches')).toMatch('for a break');
    rig.robot.board.ladderReading = undefined;
    await until(() => rig.samples.switches.length === 2);
  });
});

describe("the board's settings", () => {
  const devicesFor = (given) =>
    marsupialBoard.devices(parsePorts(marsupialBoard.settings, { port: 'p', ...given }, 'input'));

  it('leave out what is false', () => {
    expect(Object.keys(devicesFor({ lift: false, switches: false, servo: false }))).toEqual(['base', 'odometry']);
  });

  it.each([
    [{ switches: { resistors: { a: 1000, b: 1000 } } }, 'must differ by 8'],
    [{ lift: { speed: '1 m/s' } }, '5000 steps a second'],
    [{ lift: { levels: { roof: '1 m' } } }, 'above travel'],
    [{ servo: { perDegree: 20 } }, '500 to 2500'],
    [{ period: '1 s' }, 'watchdog'],
    [{ otherBoards: { arm: { address: 1 } } }, 'Two boards have the address 1'],
  ])('refuse %j', (given, message) => {
    expect(() => devicesFor(given)).toThrow(message);
  });
});
