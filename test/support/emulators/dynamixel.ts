import { encodePacket, packetDecoder } from '../../../protocols/dynamixel.ts';
import { Emulator } from './emulator.ts';

/** Counts a second, for each unit of Profile Velocity. */
const PER_VELOCITY = (0.229 * 4096) / 60;
/** The addresses and sizes in the XM430's control table. */
const TABLE = {
  ...{ driveMode: [10, 1], operatingMode: [11, 1], homingOffset: [20, 4], maxPosition: [48, 4], minPosition: [52, 4] },
  ...{ torque: [64, 1], hardwareError: [70, 1], busWatchdog: [98, 1], profileVelocity: [112, 4], goal: [116, 4] },
  position: [132, 4],
};
const SETUP = { driveMode: 0, operatingMode: 3, homingOffset: 0, maxPosition: 4095, minPosition: 0, position: 2048 };

/** One servo of the X series, as ROBOTIS's e-Manual describes it. Its registers are its fields. */
class Servo {
  /** Counts that something keeps it from going past. */
  stops = [-Infinity, Infinity];
  /** Counts by which its load holds it off its goal. */
  sag = 0;
  isCutOff = false;
  /** The furthest that it has ever been from its goal while it had torque. */
  greatestGap = 0;

  constructor(options) {
    this.reset();
    Object.assign(this, SETUP, options);
  }

  /** The manual gives Goal Position no first value, so this has the worst one. */
  reset() {
    Object.assign(this, { torque: 0, hardwareError: 0, busWatchdog: 0, profileVelocity: 0, goal: 0 });
  }

  read(address, length) {
    const table = Buffer.alloc(256);
    for (const [name, [at, size]] of Object.entries(TABLE)) table.writeIntLE(Math.round(this[name]), at, size);
    return table.subarray(address, address + length);
  }

  write(address, data) {
    for (const [name, [at, size]] of Object.entries(TABLE)) {
      if (at < address || at + size > address + data.length) continue;
      const value = data.readIntLE(at - address, size);
      if (name === 'goal' && (this.busWatchdog < 0 || value < this.minPosition || value > this.maxPosition)) continue;
      if (name === 'torque' && this.hardwareError) continue;
      if (name === 'torque' && value && !this.torque) this.position = ((this.position % 4096) + 4096) % 4096;
      this[name] = value;
    }
    if (this.torque) this.greatestGap = Math.max(this.greatestGap, Math.abs(this.goal - this.position));
  }

  advance(seconds) {
    if (!this.torque) return;
    const most = this.profileVelocity ? this.profileVelocity * PER_VELOCITY * seconds : Infinity;
    const step = Math.max(-most, Math.min(most, this.goal + this.sag - this.position));
    this.position = Math.max(this.stops[0], Math.min(this.stops[1], this.position + step));
  }
}

/** A bus of DYNAMIXEL servos. `servos` gives each one's first registers, by its ID. */
export class DynamixelEmulator extends Emulator {
  /** May damage what the host sends, or what a servo answers. */
  garble = (bytes) => bytes;
  #decode = packetDecoder();

  constructor({ servos }) {
    super();
    this.servos = Object.fromEntries(Object.entries(servos).map(([id, options]) => [id, new Servo(options)]));
  }

  advance(seconds) {
    for (const servo of Object.values(this.servos)) servo.advance(seconds);
  }

  hear(bytes) {
    for (const packet of this.#decode(this.garble(bytes))) {
      this.heard.push(packet);
      const { instruction, parameters } = packet;
      if (instruction === 0x01) for (const id of Object.keys(this.servos)) this.#answer(id, [0x06, 0x04, 0x26]);
      if (instruction === 0x82) this.#syncRead(parameters.readUInt16LE(0), parameters.readUInt16LE(2), parameters);
      if (instruction === 0x83) this.#syncWrite(parameters.readUInt16LE(0), parameters.readUInt16LE(2), parameters);
    }
  }

  /** Each servo waits for the one before it. */
  #syncRead(address, length, parameters) {
    for (const id of parameters.subarray(4)) {
      if (this.servos[id]?.isCutOff !== false) return;
      this.#answer(id, this.servos[id].read(address, length));
    }
  }

  #syncWrite(address, length, parameters) {
    for (let at = 4; at < parameters.length; at += 1 + length) {
      const servo = this.servos[parameters[at]];
      if (servo?.isCutOff === false) servo.write(address, parameters.subarray(at + 1, at + 1 + length));
    }
  }

  #answer(id, data) {
    const parameters = Buffer.of(this.servos[id].hardwareError ? 0x80 : 0, ...data);
    this.send(this.garble(encodePacket({ id: Number(id), instruction: 0x55, parameters })));
  }
}
