import { AT, crc, HEADER, type Ld19Frame, LENGTH } from '../../../protocols/ld19.ts';
export function encodeLd19Frame({ degreesPerSecond, start, end, millimetres }: Ld19Frame): Uint8Array {
  const frame = Buffer.alloc(LENGTH);
  frame.set(HEADER);
  frame.writeUInt16LE(degreesPerSecond, AT.speed);
  frame.writeUInt16LE(start, AT.start);
  for (const [point, distance] of millimetres.entries()) frame.writeUInt16LE(distance, AT.points + 3 * point);
  frame.writeUInt16LE(end, AT.end);
  frame[AT.crc] = crc(frame.subarray(0, AT.crc));
  return frame;
}
