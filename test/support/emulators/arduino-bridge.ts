import { bridgeRequestDecoder, encodeBridgeReply } from '../device-side/arduino-bridge.ts';
import { Emulator } from './emulator.ts';
import { Wheels } from './wheels.ts';

const FRAME = 0.033;
const AUTO_STOP = 2;
/** As in joshnewans's build, which sets them high at the start. A wheel whose pin is low gets no power. */
const ENABLE_PINS = [13, 12];
/** As in hbrobotics's build, which pulses them all the time. */
const SERVO_PINS = [3, 4];
const OK = { type: 'ok' };
const INVALID = { type: 'invalid' };

/** The bytes that stop its wheels. */
export const BRIDGE_STOP = Buffer.from('m 0 0\r');

/** An Arduino with ros_arduino_bridge. Set `digital[pin]` and `analog[pin]` for it to read. */
export class ArduinoBridgeEmulator extends Emulator {
  digital = {};
  analog = {};
  /** What the host has set, by pin or by servo. */
  modes = {};
  written = {};
  duties = {};
  servos = {};
  /** A servo's id has led the firmware past the end of its list. */
  isCorrupted = false;
  #decode = bridgeRequestDecoder();
  #targets = [0, 0];
  #commandedAt = 0;
  #nextFrame = 0;
  #deafUntil = 0;

  /** It hears nothing for `bootDelay` seconds, at first and after a reset. */
  constructor(options) {
    super();
    const { wheelTrack = 0.22, lag = 0.1, ...rest } = options;
    const usual = {
      ticksPerMeter: 5000,
      counts: [0, 0],
      bootDelay: 0,
      useBase: true,
      useServos: true,
      enablePins: ENABLE_PINS,
      servoPins: SERVO_PINS,
    };
    Object.assign(this, usual, { wheels: new Wheels(wheelTrack, lag) }, rest);
    this.#deafUntil = this.bootDelay;
  }

  reset() {
    Object.assign(this, { counts: [0, 0], modes: {}, written: {}, duties: {}, servos: {} });
    this.#decode = bridgeRequestDecoder();
    this.#deafUntil = this.time + this.bootDelay;
    this.#halt();
  }

  hear(bytes) {
    if (this.time < this.#deafUntil) return;
    for (const request of this.#decode(bytes)) {
      this.heard.push(request);
      this.send(encodeBridgeReply(this.#answer(request)));
    }
  }

  advance(seconds) {
    const rolled = this.wheels.roll(seconds);
    if (this.time >= this.#deafUntil) {
      this.counts = this.counts.map((count, side) => count + rolled[side] * this.ticksPerMeter);
    }
    if (this.time - this.#commandedAt > AUTO_STOP) this.#halt();
    if (this.time < this.#nextFrame) return;
    this.#nextFrame = Math.max(this.#nextFrame + FRAME, this.time);
    this.wheels.goals = this.#targets.map((target, side) =>
      this.written[this.enablePins[side]] === 0 ? 0 : target / FRAME / this.ticksPerMeter,
    );
  }

  #answer({ type, values: [first = 0, second = 0] }) {
    if (!this.useBase && ['encoders', 'resetEncoders', 'speeds', 'gains'].includes(type)) return INVALID;
    if (type === 'unknown' || (!this.useServos && type.startsWith('servo'))) return INVALID;
    if (type.startsWith('servo') && first >= this.servoPins.length) this.isCorrupted = true;
    if (type === 'digitalRead' && this.enablePins.includes(first))
      return { type: 'number', value: this.written[first] ?? 1 };
    if (type === 'digitalRead' && this.useServos && this.servoPins.includes(first))
      return { type: 'number', value: Number(this.time % 0.02 < 0.0015) };
    const read = {
      baudRate: { 0: 57_600 },
      analogRead: this.analog,
      digitalRead: this.digital,
      servoRead: this.servos,
    };
    if (read[type]) return { type: 'number', value: read[type][first] ?? 0 };
    const [left, right] = this.counts.map((count) => Math.floor(count) | 0);
    if (type === 'encoders') return { type: 'counts', left, right };
    const set = { pinMode: this.modes, digitalWrite: this.written, pwmWrite: this.duties, servoWrite: this.servos };
    if (set[type]) set[type][first] = second;
    if (type === 'resetEncoders') this.counts = [0, 0];
    if (type === 'speeds') {
      this.#commandedAt = this.time;
      this.#targets = [first, second];
      if (first === 0 && second === 0) this.#halt();
    }
    return OK;
  }

  #halt() {
    this.#targets = [0, 0];
    this.wheels.goals = [0, 0];
  }
}
