import type { Actuator } from '../../core/contracts/device.ts';
import type { Twist } from '../../core/values/pose.ts';
import { AT_REST, type BoardCommand, type BoardState } from '../../protocols/marsupial-board.ts';
import { createLadderReader } from '../../protocols/switch-ladder.ts';
import { FULL_READING, levelOf } from '../bases/analog.ts';
import { Reporter } from '../bases/reporter.ts';
import { countsBetween, Odometer, type Pair, wheelSpeeds } from '../bases/wheels.ts';
import type { SerialContext } from '../serial/define-serial-driver.ts';
import { Arm } from './arm.ts';
import { type BoardSettings, pulseFor } from './settings.ts';
import { Station } from './station.ts';

const HALTS = { base: { linear: 0, angular: 0 }, lift: { moveLift: false } } as const;
const STALLED = 'A wheel makes no headway at full power. It is jammed, or its encoder is loose or reversed.';
const LIFT_FAULT = "The top switch did not close, or the lift's travel is more than the firmware's LIFT_TRAVEL_STEPS.";
const OPEN_LADDER = "The ladder's pin reads the supply voltage. Check the chain of resistors for a break.";

const isDriving = ({ linear, angular }: BoardCommand): boolean => linear !== 0 || angular !== 0;

/** One board's devices. */
export class Board {
  readonly station: Station;
  readonly actuators: Record<string, Actuator<never>> = {};
  readonly #settings: BoardSettings;
  readonly #prefix: string;
  readonly #context: Omit<SerialContext, 'settings'>;
  readonly #odometer: Odometer;
  readonly #arm: Arm | undefined;
  readonly #readLadder: ReturnType<typeof createLadderReader> | undefined;
  /** Actuators that have failed their skill, and take no command until it has stopped them. */
  readonly #failed = new Set<keyof typeof HALTS>();
  #reporter: Reporter;
  #counts: Pair | undefined;

  constructor(settings: BoardSettings, prefix: string, context: Omit<SerialContext, 'settings'>) {
    this.#settings = settings;
    this.#prefix = prefix;
    this.#context = context;
    this.#odometer = new Odometer(settings);
    this.#readLadder = settings.switches ? createLadderReader(settings.switches) : undefined;
    this.#reporter = new Reporter(context);
    this.station = new Station(settings.address, context.line);

    const { wheels, lift, servo, arm } = settings;
    if (wheels) this.#fit('base', (twist: Twist) => this.#speedsFor(twist));
    if (lift) {
      this.#fit('lift', (height: number) => ({
        moveLift: true,
        liftDepth: Math.round((lift.travel - height) / lift.step),
        liftRate: Math.round(lift.speed / lift.step),
      }));
    }
    if (arm) {
      this.#arm = new Arm(`${prefix}arm`, arm, this.station);
      this.actuators[`${prefix}arm`] = this.#arm;
    }
    if (servo) {
      const name = `${prefix}servo`;
      const pulse = (angle: number): number => pulseFor(servo, angle);
      this.actuators[name] = { command: (angle) => this.station.order({ servoPulse: pulse(angle) }), stop() {} };
    }
  }

  connected(): void {
    this.#reporter = new Reporter(this.#context);
    this.#failed.clear();
    this.station.reset();
    this.#arm?.stop();
  }

  /** Its counters have begun again from zero. */
  restarted(): void {
    this.#counts = undefined;
    this.#arm?.stop();
  }

  /** `asked` is the command that the board had when it took this state. */
  read(state: BoardState, asked: BoardCommand = AT_REST): void {
    const { wheels, lift, contact, battery, analog } = this.#settings;
    const prefix = this.#prefix;
    const { command } = this.station;
    if (state.stalled && isDriving(asked) && isDriving(command)) this.#fail('base', STALLED);
    if (state.liftFault && asked.moveLift && command.moveLift) this.#fail('lift', LIFT_FAULT);

    const counts: Pair = [state.leftCount, state.rightCount];
    const pose = this.#odometer.roll(countsBetween(this.#counts ?? counts, counts, 32));
    this.#counts = counts;
    if (wheels) this.#context.publish(`${prefix}odometry`, pose);
    // Until it has touched its top switch, nobody knows its height.
    if (lift && state.liftHomed && !this.#failed.has('lift')) {
      const height = Math.max(0, lift.travel - state.liftDepth * lift.step);
      this.#reporter.ifChanged(`${prefix}lift`, { height, moving: state.liftMoving });
    }
    if (this.#readLadder) this.#reportSwitches(this.#readLadder(state.ladder));
    if (this.#arm) this.#reporter.ifChanged(`${prefix}arm`, this.#arm.advance(state.contact));
    if (contact) this.#reporter.ifChanged(`${prefix}contact`, { value: state.contact });
    if (analog)
      this.#reporter.ifChanged(`${prefix}analog`, { value: (state.battery / FULL_READING) * analog.fullScale });
    if (battery) this.#reporter.battery(`${prefix}battery`, levelOf(battery, state.battery));
  }

  #reportSwitches(closed: object | undefined): void {
    if (closed) this.#reporter.ifChanged(`${this.#prefix}switches`, closed);
    else this.#fault('switches', OPEN_LADDER);
  }

  #speedsFor(twist: Twist): Partial<BoardCommand> {
    const [left, right] = wheelSpeeds(twist, this.#settings);
    const onWire = (speed: number): number => Math.round(speed * this.#settings.ticksPerMeter * 1000);
    return { linear: onWire((left + right) / 2), angular: onWire((right - left) / 2) };
  }

  #fit<Command>(device: keyof typeof HALTS, changeFor: (command: Command) => Partial<BoardCommand>): void {
    const stop = (): void => {
      this.station.halt(HALTS[device]);
      if (this.#failed.delete(device)) this.#context.recover(this.#prefix + device);
    };
    const command = (wanted: Command): void => {
      try {
        if (!this.#failed.has(device)) this.station.order(changeFor(wanted));
      } catch (error) {
        stop();
        throw error;
      }
    };
    this.actuators[this.#prefix + device] = { command, stop };
  }

  #fail(device: keyof typeof HALTS, reason: string): void {
    this.station.halt(HALTS[device]);
    this.#failed.add(device);
    this.#fault(device, reason);
  }

  #fault(device: string, reason: string): void {
    this.#reporter.forget(this.#prefix + device);
    this.#context.fault(reason, this.#prefix + device);
  }
}
