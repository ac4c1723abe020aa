import { Emulator } from './emulator.ts';

export function witFrame(type, values, fullScale) {
  const frame = Buffer.of(0x55, type, ...Buffer.alloc(9));
  for (const [index, value] of values.entries())
    frame.writeUInt16LE(Math.round((value / fullScale) * 32_768) & 0xffff, 2 + 2 * index);
  frame[10] = frame.reduce((sum, byte) => sum + byte);
  return frame;
}

/** The data sheet's usual content. */
export function witReport(rates, angles) {
  const [gravity, field] = [witFrame(0x51, [0, 0, 1], 16), witFrame(0x54, [85, 0, 0], 32_768)];
  return Buffer.concat([gravity, witFrame(0x52, rates, 2000), witFrame(0x53, angles, 180), field]);
}

/** A WT901. Set its `angles` and `rates` about x, y and z, in degrees. */
export class WitmotionEmulator extends Emulator {
  angles = [0, 0, 0];
  rates = [0, 0, 0];
  #dueAt = 0;

  constructor({ period = 0.1 }) {
    super();
    this.period = period;
  }

  hear() {}

  advance() {
    if (this.time < this.#dueAt) return;
    this.#dueAt = this.time + this.period;
    this.send(witReport(this.rates, this.angles));
  }
}
