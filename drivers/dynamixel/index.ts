import type { Actuator } from '../../core/contracts/device.ts';
import { INSTRUCTION, packetDecoder, ping } from '../../protocols/dynamixel.ts';
import { Reporter } from '../bases/reporter.ts';
import { defineSerialDriver } from '../serial/define-serial-driver.ts';
import { Arm } from './arm.ts';
import { Bus } from './bus.ts';
import { Motor } from './motor.ts';
import { blockedOf, devicesOf, settings } from './settings.ts';
import { stallDetector } from './stall.ts';

/** Seconds. */
const PING_PERIOD = 0.1;

export const dynamixel = defineSerialDriver({
  name: 'dynamixel',
  summary: "A bus of ROBOTIS's DYNAMIXEL X servos, on Protocol 2.0: single servos, and an arm.",
  baud: 57_600,
  // The arm moves only while the host leads it, and a servo ends its turn.
  stopsByItself: true,
  settings,
  devices: devicesOf,
  warnings: (given) =>
    Object.keys(devicesOf(given)).length > 0 ? [] : ['It has no devices. Give it "servos" or "arm".'],
  talk(context) {
    const { settings, line } = context;
    const arm = settings.arm && new Arm(settings.arm);
    const motors = Object.values(arm?.motors ?? {});
    const actuators: Record<string, Actuator<never>> = arm ? { arm } : {};
    let [decode, reporter] = [packetDecoder(), new Reporter(context)];
    const stallDetectors = new Map<string, () => boolean>();
    let bus: Bus | undefined;
    for (const [name, servo] of Object.entries(settings.servos)) {
      const motor = new Motor(servo, servo.speed);
      motors.push(motor);
      if (servo.tolerance) stallDetectors.set(blockedOf(name), stallDetector(motor, servo.tolerance));
      actuators[name] = { command: (angle: number) => bus?.isReady && motor.lead(angle), stop() {} };
    }
    const polled = (isFirst: boolean): void => {
      if (isFirst) arm?.takeOver();
      if (arm) reporter.ifChanged('arm', arm.advance());
      for (const [name, isStalled] of stallDetectors) reporter.ifChanged(name, { value: isStalled() });
    };

    return {
      connected() {
        [decode, reporter] = [packetDecoder(), new Reporter(context)];
        // With no servo named, as under `doctor`, it only asks whether any is there.
        if (motors.length === 0) line.every(PING_PERIOD, () => line.write(ping()));
        else bus = new Bus(line, motors, settings, polled);
      },
      receive(bytes) {
        for (const packet of decode(bytes)) {
          if (bus) bus.receive(packet);
          else if (packet.instruction === INSTRUCTION.status) line.alive();
        }
      },
      // The torque stays on, so that nothing falls.
      closing() {
        bus = undefined;
      },
      actuators,
    };
  },
});
