import { encodeLd19Frame } from '../../protocols/ld19.ts';
import { encodeRplidarMessage } from '../../protocols/rplidar.ts';
import { encodeReply } from '../../protocols/scip.ts';
import { repeat } from './drivers.ts';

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

/** An A2: it measures only while its motor has been told to turn. */
export function emulateRplidar(pty, { error = 0, isScanning = false } = {}) {
  const laser = { error, isScanning, pwm: isScanning ? 660 : 0 };
  const turn = Buffer.concat(rplidarTurn().map(encodeRplidarMessage));
  const obey = (command, payload) => {
    if (command === 0xf0) laser.pwm = payload.readUInt16LE();
    else laser.isScanning = command === 0x20 && !laser.error;
    if (command === 0x40) laser.error = 0;
    if (command === 0x52) pty.write(Buffer.of(0xa5, 0x5a, 3, 0, 0, 0, 6, laser.error ? 2 : 0, laser.error, 0));
    if (command === 0x20) pty.write(Buffer.of(0xa5, 0x5a, 5, 0, 0, 0x40, 0x81));
  };
  let rest = Buffer.alloc(0);
  pty.onData((bytes) => {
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
  repeat(50, () => laser.isScanning && laser.pwm > 0 && pty.write(turn));
  return laser;
}

export const URG = { DMIN: 20, DMAX: 5600, ARES: 1024, AMIN: 44, AMAX: 725, AFRT: 384 };

/** A URG-04LX, which wakes up in SCIP 1.1. */
export function emulateHokuyo(pty, { switchOnStatus = '00' } = {}) {
  const laser = { isVersion2: false, stream: undefined };
  const reply = (echo, status, more = {}) => pty.write(encodeReply({ echo, status, ...more }));
  const obey = (echo) => {
    if (!laser.isVersion2) {
      laser.isVersion2 = echo === 'SCIP2.0';
      return pty.write(`${echo}\n${laser.isVersion2 ? '0' : 'E'}\n\n`);
    }
    if (echo === 'PP') return reply(echo, '00', { geometry: URG });
    if (echo === 'BM') return reply(echo, switchOnStatus);
    if (echo !== 'QT' && !/^MD\d{13}$/.test(echo)) return reply(echo, '0E');
    laser.stream = echo === 'QT' ? undefined : echo;
    return reply(echo, '00');
  };
  let rest = '';
  pty.onData((bytes) => {
    const lines = (rest + bytes).split('\n');
    rest = lines.pop();
    lines.forEach(obey);
  });
  repeat(50, () => {
    if (!laser.stream) return;
    const [first, last] = [Number(laser.stream.slice(2, 6)), Number(laser.stream.slice(6, 10))];
    const degrees = Array.from({ length: last - first + 1 }, (_, step) => ((first + step - 384) * 360) / 1024);
    reply(laser.stream, '99', { distances: { millimetres: degrees.map((angle) => 1000 * room(angle)) } });
  });
  return laser;
}
