import { encodeRplidarMessage } from '../device-side/rplidar.ts';

/**
 * By default an A2. It measures only while its motor has been told to turn: by PWM, or in rpm from the S series on.
 * `requests` has all that it has heard.
 */
export class Rplidar {
  requests = [];
  #rest = Buffer.alloc(0);

  constructor(line, { error = 0, isScanning = false, model = 0x28 } = {}) {
    Object.assign(this, { line, error, isScanning, model, speed: isScanning ? 660 : 0 });
  }

  hear(bytes) {
    this.#rest = Buffer.concat([this.#rest, bytes]);
    while (this.#rest.length >= 2) {
      const length = this.#rest[1] & 0x80 ? 4 + (this.#rest[2] ?? 0) : 2;
      if (this.#rest.length < length) return;
      const request = this.#rest.subarray(0, length);
      const isSound = request[0] === 0xa5 && (length === 2 || request.reduce((sum, byte) => sum ^ byte) === 0);
      if (isSound) this.#obey(request[1], request.subarray(3));
      this.#rest = this.#rest.subarray(length);
    }
  }

  /** Sends one turn, if it is measuring. `metresAt` takes degrees counter-clockwise from ahead, and gives 0 for no echo. */
  scan(metresAt) {
    if (this.isScanning && this.speed > 0) this.line.write(Buffer.concat(turnIn(metresAt).map(encodeRplidarMessage)));
  }

  #obey(command, payload) {
    const reply = (...bytes) => this.line.write(Buffer.of(0xa5, 0x5a, ...bytes));
    this.requests.push(command);
    if (command === (this.model >= 0x60 ? 0xa8 : 0xf0)) this.speed = payload.readUInt16LE();
    else if (command < 0x80) this.isScanning = command === 0x20 && !this.error;
    if (command === 0x40) this.error = 0;
    if (command === 0x50) reply(20, 0, 0, 0, 4, this.model, 29, 1, 7, ...Buffer.alloc(16, 0xa5));
    if (command === 0x52) reply(3, 0, 0, 0, 6, this.error ? 2 : 0, this.error, 0);
    if (command === 0x20) reply(5, 0, 0, 0x40, 0x81);
  }
}

export const turnIn = (metresAt) =>
  Array.from({ length: 360 }, (_, degrees) => {
    const range = metresAt(-degrees);
    return { type: 'beam', degrees, range, quality: range ? 15 : 0, startsTurn: degrees === 0 };
  });
