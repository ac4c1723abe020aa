import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import avr from 'avr8js';
import { boardDecoder } from '../../../protocols/marsupial-board.ts';

const HERTZ = 16_000_000;
/** Seconds between two updates of the motors. An encoder gives at most one edge in each. */
const STEP = 0.0001;
const BYTE_CYCLES = Math.ceil((10 * HERTZ) / 115_200);
const MOTOR_LAG = 0.1;
/** Friction takes this share of full power. */
const FRICTION = 0.05;
const QUADRATURE = [
  [false, false],
  [true, false],
  [true, true],
  [false, true],
];

/** Builds the firmware as a user would, in a copy of its folder. Each variant has an address, and may edit config.h. */
export function buildFirmware(...variants) {
  const folder = mkdtempSync(join(tmpdir(), 'marsupial-firmware-'));
  try {
    cpSync(fileURLToPath(new URL('../../../firmware/marsupial-board', import.meta.url)), folder, { recursive: true });
    const config = readFileSync(join(folder, 'config.h'), 'utf8');
    return variants.map(({ address, edit = (text) => text }) => {
      writeFileSync(join(folder, 'config.h'), edit(config));
      execFileSync('make', ['-s', '-C', folder, `ADDRESS=${address}`]);
      return readFileSync(join(folder, 'build', `marsupial-board-${address}.bin`));
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** One pin, by its number on the Uno, with a record of its pulses. */
class Pin {
  isHigh = false;
  rises = 0;
  /** Seconds: the last pulse's length, and the time between the last two. */
  width = 0;
  period = 0;
  #roseAt = 0;
  #highCycles = 0;
  #countedTo = 0;

  constructor(cpu, port, bit, onRise) {
    this.set = (isHigh) => port.setPin(bit, isHigh);
    this.cpu = cpu;
    port.addListener(() => {
      const isHigh = port.pinState(bit) === avr.PinState.High;
      if (isHigh === this.isHigh) return;
      this.#count();
      this.isHigh = isHigh;
      this[isHigh ? 'period' : 'width'] = (cpu.cycles - this.#roseAt) / HERTZ;
      if (!isHigh) return;
      this.#roseAt = cpu.cycles;
      this.rises += 1;
      onRise?.();
    });
  }

  /** All the time that it has been high, in seconds. */
  get highFor() {
    this.#count();
    return this.#highCycles / HERTZ;
  }

  #count() {
    if (this.isHigh) this.#highCycles += this.cpu.cycles - this.#countedTo;
    this.#countedTo = this.cpu.cycles;
  }
}

/** A DC motor and its encoder. Speeds are in counts a second; `encoderSign` is 0 for a loose encoder, -1 for a reversed. */
class Motor {
  speed = 0;
  position = 0;
  encoderSign = 1;
  /** By how many counts the encoder shakes to and fro. */
  tremble = 0;
  #edges = 0;
  #highFor = 0;

  constructor(fullSpeed, [pwm, direction, a, b]) {
    Object.assign(this, { fullSpeed, pwm, direction, a, b });
  }

  step() {
    const { highFor } = this.pwm;
    const power = ((highFor - this.#highFor) / STEP) * (this.direction.isHigh ? 1 : -1);
    this.#highFor = highFor;
    const driven = this.speed + ((power * this.fullSpeed - this.speed) * STEP) / MOTOR_LAG;
    const friction = (FRICTION * this.fullSpeed * STEP) / MOTOR_LAG;
    this.speed = Math.abs(driven) <= friction ? 0 : driven - Math.sign(driven) * friction;
    this.position += this.speed * STEP;
    this.#edges += Math.sign(
      Math.floor(this.position * this.encoderSign + this.tremble * Math.sin(this.pwm.cpu.cycles / 1e5)) - this.#edges,
    );
    const [a, b] = QUADRATURE[this.#edges & 3];
    this.a.set(a);
    this.b.set(b);
  }
}

/**
 * The real firmware on an emulated ATmega328P, wired as docs/guide/marsupial-board.md says, on the chip's own time.
 * Its two motors are not the ones that the firmware expects: one is 10 % weaker, and the other 10 % stronger.
 */
export class AvrBoard {
  /** The frames that it has sent. */
  frames = [];
  /** Bytes that it sent with the RS-485 driver off, which nobody would have heard. */
  unheard = 0;
  onByte = () => {};
  #toReceive = [];
  #nextByteAt = 0;
  #nextStepAt = 0;

  /** `liftDepth` is how many steps below its top switch the lift starts. */
  constructor(image, { liftDepth = 200 } = {}) {
    const flash = new Uint8Array(32_768);
    flash.set(image);
    const cpu = new avr.CPU(new Uint16Array(flash.buffer), 2048);
    const [b, c, d] = [avr.portBConfig, avr.portCConfig, avr.portDConfig].map((port) => new avr.AVRIOPort(cpu, port));
    for (const timer of [avr.timer0Config, avr.timer1Config, avr.timer2Config]) new avr.AVRTimer(cpu, timer);
    new avr.AVRWatchdog(cpu, avr.watchdogConfig, new avr.AVRClock(cpu, HERTZ, avr.clockConfig));
    const pin = (number, onRise) => {
      const [port, first] = number < 8 ? [d, 0] : number < 14 ? [b, 8] : [c, 14];
      return new Pin(cpu, port, number - first, onRise);
    };
    const [up, top] = [pin(11), pin(12)];
    Object.assign(this, {
      cpu,
      liftDepth,
      usart: new avr.AVRUSART(cpu, avr.usart0Config, HERTZ),
      adc: new avr.AVRADC(cpu, avr.adcConfig),
      left: new Motor(
        4500,
        [5, 4, 2, 3].map((number) => pin(number)),
      ),
      right: new Motor(
        5500,
        [6, 7, 16, 17].map((number) => pin(number)),
      ),
      transmitEnable: pin(8),
      servo: pin(9),
      contact: pin(15),
      liftStep: pin(10, () => {
        this.liftDepth += up.isHigh ? -1 : 1;
        top.set(this.liftDepth > 0);
      }),
    });
    top.set(liftDepth > 0);
    this.contact.set(true);
    const decode = boardDecoder();
    this.usart.onByteTransmit = (byte) => {
      if (!this.transmitEnable.isHigh) this.unheard += 1;
      this.frames.push(...decode(Uint8Array.of(byte)));
      this.onByte(byte);
    };
  }

  /** Sets an analog pin to a share of the supply. */
  setAnalog(channel, share) {
    this.adc.channelValues[channel] = 5 * share;
  }

  /** The bytes arrive at the pace of the wire. */
  receive(bytes) {
    this.#toReceive.push(...bytes);
  }

  get isReceiving() {
    return this.#toReceive.length > 0;
  }

  run(seconds) {
    const { cpu } = this;
    const { avrInstruction } = avr;
    for (let steps = Math.round(seconds / STEP); steps > 0; steps--) {
      this.#nextStepAt += STEP * HERTZ;
      const end = this.#nextStepAt;
      while (cpu.cycles < end) {
        avrInstruction(cpu);
        cpu.tick();
      }
      this.left.step();
      this.right.step();
      if (this.#toReceive.length === 0 || cpu.cycles < this.#nextByteAt) continue;
      this.usart.writeByte(this.#toReceive.shift(), true);
      this.#nextByteAt = cpu.cycles + BYTE_CYCLES;
    }
  }
}
