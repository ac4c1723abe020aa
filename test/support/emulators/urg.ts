import { encodeReply } from '../device-side/scip.ts';

export const URG = { DMIN: 20, DMAX: 5600, ARES: 1024, AMIN: 44, AMAX: 725, AFRT: 384 };

/** A Hokuyo URG-04LX, which wakes up in SCIP 1.1. */
export class Urg {
  isVersion2 = false;
  /** The request for scans that it is following. */
  stream = undefined;
  #rest = '';

  constructor(line, { switchOnStatus = '00', baud = 19_200, baudStatus = '00' } = {}) {
    Object.assign(this, { line, switchOnStatus, baud, baudStatus });
  }

  hear(bytes) {
    const lines = (this.#rest + Buffer.from(bytes)).split('\n');
    this.#rest = lines.pop();
    for (const echo of lines) this.#obey(echo);
  }

  /** Sends one scan. `metresAt` takes degrees counter-clockwise from ahead, and gives 0 for no echo. */
  scan(metresAt) {
    const [first, last] = [Number(this.stream.slice(2, 6)), Number(this.stream.slice(6, 10))];
    const degrees = Array.from({ length: last - first + 1 }, (_, step) => ((first + step - URG.AFRT) * 360) / URG.ARES);
    this.#reply(this.stream, '99', {
      distances: { millimetres: degrees.map((it) => Math.round(1000 * metresAt(it))) },
    });
  }

  #obey(echo) {
    if (!this.isVersion2) {
      this.isVersion2 = echo === 'SCIP2.0';
      return this.line.write(`${echo}\n${this.isVersion2 ? '0' : 'E'}\n\n`);
    }
    if (echo === 'PP') return this.#reply(echo, '00', { geometry: URG });
    if (/^SS\d{6}$/.test(echo)) {
      if (this.baudStatus === '00') this.baud = Number(echo.slice(2));
      return this.#reply(echo, this.baudStatus);
    }
    if (echo === 'BM') return this.#reply(echo, this.switchOnStatus);
    if (echo !== 'QT' && !/^MD\d{13}$/.test(echo)) return this.#reply(echo, '0E');
    this.stream = echo === 'QT' ? undefined : echo;
    return this.#reply(echo, '00');
  }

  #reply(echo, status, more = {}) {
    this.line.write(encodeReply({ echo, status, ...more }));
  }
}
