import { marsupialBoard } from '../../../drivers/marsupial-board/index.ts';
import { connect } from '../../support/bases.ts';
import { MarsupialBoardEmulator } from '../../support/emulators/marsupial-board.ts';
import { describeWithPrograms } from '../../support/programs.ts';
import { until } from '../../support/pty.ts';
import { shippedModel } from '../../support/simulated.ts';

const GOAL = { azimuth: 1, reach: 0.3, height: 0.2, pitch: 0.1, suction: true };
const open = (speed) => connect(marsupialBoard, MarsupialBoardEmulator, { arm: { at: { x: -0.04, z: 0.15 }, speed } });

describeWithPrograms('socat')("the marsupial-board driver's arm", () => {
  it('is the kind that a model has, sends nothing until it is commanded, and then leads the servos to the goal', async () => {
    const { robot, devices, samples } = await open(5);
    expect(devices.arm.spec).toEqual({ ...shippedModel('wheeled-manipulator').devices.arm, speed: 5, jointError: 0 });
    await until(() => samples.arm.length > 0);
    expect(() => devices.arm.actuator.command({ ...GOAL, azimuth: -1 })).toThrow('its waist turns from -20.0 to 160.0');
    expect(robot.board.arm).toBeUndefined();

    devices.arm.actuator.command(GOAL);
    await until(() => robot.board.arm?.waist === 1000);
    expect(robot.board.arm).toEqual({ waist: 1000, reach: 3000, toolHeight: 2000, toolPitch: 100, suction: true });
    expect(new Set(robot.heard.map(({ command }) => command.waist)).size).toBeGreaterThan(2);
    robot.board.contact = true;
    await until(() => samples.arm.at(-1).contact);
    expect(samples.arm.at(-1)).toMatchObject({ reach: expect.closeTo(0.3, 6), moving: false, suction: true });
  });

  it('halts on the way in an emergency, and keeps its suction', async () => {
    const { robot, devices, samples } = await open(0.02);
    devices.arm.actuator.command(GOAL);
    await until(() => robot.board.arm?.waist > 0);
    devices.arm.actuator.stop('emergency');
    const { azimuth } = await until(() => samples.arm.at(-1).moving === false && samples.arm.at(-1));
    const seen = robot.heard.length;
    await until(() => robot.heard.length > seen + 10);
    expect(robot.board.arm).toMatchObject({ waist: Math.round(azimuth * 1000), suction: true });
  });
});
