import { execFileSync } from 'node:child_process';
import { encodeLd19Frame } from './device-side/ld19.ts';
import { encodeRplidarMessage } from './device-side/rplidar.ts';
import { repeat } from './drivers.ts';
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

export const rplidarTurn = () =>
  Array.from({ length: 360 }, (_, degrees) => ({
    type: 'beam',
    degrees,
    range: room(-degrees),
    quality: room(-degrees) ? 15 : 0,
    startsTurn: degrees === 0,
  }));

/**
 * By default an A2. It measures only while its motor has been told to turn: by PWM, or in rpm from the S series on. It
 * hears only its own rate. `requests` has all that it has heard.
 */
export function emulateRplidar(pty, { error = 0, isScanning = false, model = 0x28, baud = 115_200 } = {}) {
  const laser = { error, isScanning, speed: isScanning ? 660 : 0, requests: [] };
  const turn = Buffer.concat(rplidarTurn().map(encodeRplidarMessage));
  const motorCommand = model >= 0x60 ? 0xa8 : 0xf0;
  const obey = (command, payload) => {
    laser.requests.push(command);
    if (command === motorCommand) laser.speed = payload.readUInt16LE();
    else if (command < 0x80) laser.isScanning = command === 0x20 && !laser.error;
    if (command === 0x40) laser.error = 0;
    if (command === 0x50) pty.write(Buffer.of(0xa5, 0x5a, 20, 0, 0, 0, 4, model, 29, 1, 7, ...Buffer.alloc(16, 0xa5)));
    if (command === 0x52) pty.write(Buffer.of(0xa5, 0x5a, 3, 0, 0, 0, 6, laser.error ? 2 : 0, laser.error, 0));
    if (command === 0x20) pty.write(Buffer.of(0xa5, 0x5a, 5, 0, 0, 0x40, 0x81));
  };
  let rest = Buffer.alloc(0);
  pty.onData((bytes) => {
    if (hostBaud(pty) !== baud) return;
    rest = Buffer.concat([rest, bytes]);
    while (rest.length >= 2) {
      const length = rest[1] & 0x80 ? 4 + (rest[2] ?? 0) : 2;
      if (rest.length < length) return;
      const request = rest.subarray(0, length);
      const isSound = request[0] === 0xa5 && (length === 2 || request.reduce((sum, byte) => sum ^ byte) === 0);
      if (isSound) obey(request[1], request.subarray(3));
      rest = rest.subarray(length);
    }
  });
  repeat(50, () => laser.isScanning && laser.speed > 0 && pty.write(turn));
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
