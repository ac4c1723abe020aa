import {
  INSTRUCTION,
  type Packet,
  type Register,
  type Registers,
  registersIn,
  spanOf,
  syncRead,
  syncWrite,
} from '../../protocols/dynamixel.ts';
import type { Line } from '../serial/line.ts';
import { HEALTH, type Motor, type Need, SETUP, STATE } from './motor.ts';

/** A question is asked so often, within half of `silence`, before its servo counts as lost. */
const TRIES = 5;
/** Bytes of a status besides its data, and of a servo's share of the writes and the question before it. */
const OVERHEAD = 11 + 10 + 28;
const BITS_PER_BYTE = 10;
/** Of a status's error byte. The top bit only says that the hardware error is set, which is read anyway. */
const ERROR_NUMBER = 0x7f;
const ACCESS_ERROR = 7;

interface Timing {
  readonly baud: number;
  readonly silence: number;
  readonly period: number;
}

/** One connection's turns on the half-duplex bus: it takes the servos over, and then polls and leads them. */
export class Bus {
  /** Whether every servo holds, and takes commands. */
  isReady = false;
  readonly #line: Line;
  readonly #motors: readonly Motor[];
  readonly #timing: Timing;
  readonly #polled: (isFirst: boolean) => void;
  #hear: ((status: Packet) => void) | undefined;

  /** `polled` is called with fresh positions, and the goals go out after it. */
  constructor(line: Line, motors: readonly Motor[], timing: Timing, polled: (isFirst: boolean) => void) {
    this.#line = line;
    this.#motors = motors;
    this.#timing = timing;
    this.#polled = polled;
    this.#ask(
      SETUP,
      (motor, setup) => motor.readSetup(setup),
      () => this.#takeOver(),
    );
  }

  receive(packet: Packet): void {
    // Some adapters echo what they send.
    if (packet.instruction === INSTRUCTION.status) this.#hear?.(packet);
  }

  /** Each write is read back before the next, so a lost goal cannot be followed by the torque. */
  #takeOver(): void {
    const needs = new Map<Motor, Need>();
    const needing = (need: Need): Motor[] => this.#motors.filter((motor) => needs.get(motor) === need);
    const next = (): void => {
      this.#write(['busWatchdog'], needing('watchdog off'), () => [0]);
      this.#writeGoals(needing('goal'));
      this.#write(['torque'], needing('torque'), () => [1]);
      if (needing(undefined).length === needs.size) this.#poll();
      else this.#takeOver();
    };
    this.#ask(STATE, (motor, state) => needs.set(motor, motor.takeOver(state)), next);
  }

  /** Health is read last, so that no goal goes to a servo that is known to be limp, or to its neighbours. */
  #poll(): void {
    const finish = (): void => {
      const isFirst = !this.isReady;
      this.isReady = true;
      this.#line.alive();
      this.#polled(isFirst);
      this.#writeGoals(this.#motors.filter(({ isLed }) => isLed));
      this.#line.after(this.#timing.period, () => this.#poll());
    };
    this.#ask(
      ['position'],
      (motor, { position }) => (motor.position = position),
      () => this.#ask(HEALTH, (motor, health) => motor.readHealth(health), finish),
    );
  }

  #writeGoals(motors: readonly Motor[]): void {
    this.#write(['profileVelocity', 'goal'], motors, ({ velocity, goal }) => [velocity, goal]);
  }

  #write(names: readonly Register[], motors: readonly Motor[], valuesOf: (motor: Motor) => number[]): void {
    const rows = motors.map((motor) => [motor.id, ...valuesOf(motor)]);
    if (rows.length > 0) this.#line.write(syncWrite(names, rows));
  }

  /** Reads registers of every servo, and goes on once all have answered. */
  #ask<Name extends Register>(
    names: readonly Name[],
    read: (motor: Motor, values: Registers<Name>) => void,
    next: () => void,
  ): void {
    const { baud, silence } = this.#timing;
    const { length } = spanOf(names);
    const timeout = silence / (2 * TRIES) + (this.#motors.length * (length + OVERHEAD) * BITS_PER_BYTE) / baud;
    const waiting = new Map(this.#motors.map((motor) => [motor.id, motor]));
    let cancel: () => void;
    const send = (triesLeft: number): void => {
      // Those after a silent one wait for it, so only the first is to blame.
      const [first] = waiting.keys();
      if (triesLeft === 0)
        throw new Error(
          `Servo ${first} does not answer at ${baud} baud. Check its power, its cable, its ID and its rate.`,
        );
      this.#line.write(syncRead(names, [...waiting.keys()]));
      cancel = this.#line.after(timeout, () => send(triesLeft - 1));
    };
    this.#hear = ({ id, parameters }) => {
      const [motor, error] = [waiting.get(id), (parameters[0] ?? 0) & ERROR_NUMBER];
      if (motor && error === ACCESS_ERROR) throw new Error(`Servo ${id} lacks the control table of the X series.`);
      // A late answer to another question has another length.
      if (!motor || error !== 0 || parameters.length !== 1 + length) return;
      read(motor, registersIn(names, parameters.subarray(1)));
      waiting.delete(id);
      if (waiting.size > 0) return;
      cancel();
      next();
    };
    send(TRIES);
  }
}
