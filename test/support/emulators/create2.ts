import { PACKETS } from '../../../protocols/create2.ts';
import { create2CommandDecoder, encodeCreate2Frame } from '../device-side/create2.ts';
import { Emulator } from './emulator.ts';
import { Wheels } from './wheels.ts';

const MODES = ['off', 'passive', 'safe', 'full'];
const COUNTS_A_METRE = 508.8 / (Math.PI * 0.072);
const STEP = 28.5;
const SLOT = 0.015;
const NAMES = new Map(Object.entries(PACKETS).map(([name, number]) => [number, name]));

/** The bytes that stop its wheels. */
export const CREATE2_STOP = Buffer.of(145, 0, 0, 0, 0);

/**
 * An iRobot Create 2. As the real one does, it has no command timeout, drives in steps of 28.5 mm/s, and counts in
 * the commanded direction. Set `sensors.bumpsAndDrops` and the like to touch it.
 */
export class Create2Emulator extends Emulator {
  mode = 'off';
  sensors = { ...Object.fromEntries([...NAMES.values()].map((name) => [name, 0])), charge: 2400, capacity: 3000 };
  #decode = create2CommandDecoder();
  #commanded = [0, 0];
  #packets = [];
  #isStreaming = false;
  #nextSlot = 0;

  /** `modeOffset: 1` is a robot that misreports its mode. */
  constructor({ lag = 0.1, counts = [0, 0], modeOffset = 0 }) {
    super();
    Object.assign(this, { wheels: new Wheels(0.235, lag), counts, modeOffset });
  }

  reset() {
    this.#enter('off');
    this.counts = [0, 0];
    this.send('bl-start\r\nSTR730\r\nRoomba by iRobot!\r\n');
  }

  hear(bytes) {
    for (const command of this.#decode(bytes)) {
      this.heard.push(command);
      if (command.type === 'reset') this.reset();
      else if (command.type === 'start' || this.mode !== 'off') this.#obey(command);
    }
  }

  advance(seconds) {
    const rolled = this.wheels.roll(seconds);
    const direction = (side) => (this.#commanded[side] < 0 ? -1 : 1);
    this.counts = this.counts.map((count, side) => count + direction(side) * Math.abs(rolled[side]) * COUNTS_A_METRE);
    if (this.mode === 'safe' && this.#isInDanger()) this.#enter('passive');
    if (!this.#isStreaming || this.time < this.#nextSlot) return;
    this.#nextSlot = Math.max(this.#nextSlot + SLOT, this.time);
    const [leftCount, rightCount] = this.counts.map(Math.floor);
    const mode = MODES.indexOf(this.mode) + this.modeOffset;
    this.send(encodeCreate2Frame(this.#packets, { ...this.sensors, mode, leftCount, rightCount }));
  }

  #obey({ type, left, right, packets }) {
    const mode = { start: 'passive', seekDock: 'passive', safe: 'safe', full: 'full', stop: 'off' }[type];
    if (mode) this.#enter(mode);
    else if (type === 'drive') {
      if (this.mode !== 'passive') this.#drive([left, right]);
    } else {
      this.#packets = packets?.map((number) => NAMES.get(number)) ?? this.#packets;
      this.#isStreaming = type !== 'pause';
    }
  }

  #enter(mode) {
    this.mode = mode;
    if (mode === 'off' || mode === 'passive') this.#drive([0, 0]);
    if (mode === 'off') this.#isStreaming = false;
  }

  #drive(speeds) {
    this.#commanded = speeds;
    this.wheels.goals = speeds.map((speed) => (Math.trunc(speed / STEP) * STEP) / 1000 || 0);
  }

  #isInDanger() {
    const { bumpsAndDrops, cliffLeft, cliffFrontLeft, cliffFrontRight, cliffRight, chargers } = this.sensors;
    const isAtCliff = cliffLeft || cliffFrontLeft || cliffFrontRight || cliffRight;
    return bumpsAndDrops & 0b1100 || chargers || (isAtCliff && this.#commanded.some((speed) => speed > 0));
  }
}
