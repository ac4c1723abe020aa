import { execFileSync } from 'node:child_process';
import { encodeLd19Frame } from './device-side/ld19.ts';
import { repeat } from './drivers.ts';
import { Rplidar } from './emulators/rplidar.ts';
import { Urg } from './emulators/urg.ts';

// Emulated lasers, written from their protocols. All stand in the same room.

/** Metres to the wall, at degrees counter-clockwise from ahead: a post on the left, and an open door on the right. */
export function room(degrees) {
  const direction = ((degrees % 360) + 360) % 360;
  if (Math.abs(direction - 90) < 10) return 0.5;
  return Math.abs(direction - 270) < 10 ? 0 : 2;
}

export const rangeAt = ({ ranges, firstAngle, angleStep }, degrees) => {
  const turn = 2 * Math.PI;
  return ranges[Math.round((((((degrees * Math.PI) / 180 - firstAngle) % turn) + turn) % turn) / angleStep)];
};

/** The rate that the host has set, which a pseudo-terminal keeps and ignores. 0 if stty has no name for it. */
function hostBaud(pty) {
  try {
    return Number(execFileSync('stty', ['-F', pty.path, 'speed'], { stdio: ['ignore', 'pipe', 'ignore'] }));
  } catch {
    return 0;
  }
}

export const ld19Turn = () =>
  Array.from({ length: 40 }, (_, frame) => ({
    degreesPerSecond: 3600,
    start: (frame * 900 + 300) % 36_000,
    end: (frame * 900 + 1125) % 36_000,
    millimetres: Array.from({ length: 12 }, (_, point) => 1000 * room(-(frame * 9 + 3 + point * 0.75))),
  }));

/** It talks from power-on, and listens to nothing. */
export function emulateLd19(pty) {
  const turn = Buffer.concat(ld19Turn().map(encodeLd19Frame));
  repeat(50, () => pty.write(turn));
}

/** It hears only its own rate. */
export function emulateRplidar(pty, { baud = 115_200, ...options } = {}) {
  const laser = new Rplidar(pty, options);
  pty.onData((bytes) => hostBaud(pty) === baud && laser.hear(bytes));
  repeat(50, () => laser.scan(room));
  return laser;
}

/** A URG-04LX on RS-232. It hears only its own rate, and a scan takes its time on the wire. */
export function emulateHokuyo(pty, options) {
  const laser = new Urg(pty, options);
  let busyUntil = 0;
  pty.onData((bytes) => hostBaud(pty) === laser.baud && laser.hear(bytes));
  repeat(50, () => {
    if (!laser.stream || performance.now() < busyUntil) return;
    busyUntil = performance.now() + (1000 * 10 * 2137) / laser.baud;
    laser.scan(room);
  });
  return laser;
}
