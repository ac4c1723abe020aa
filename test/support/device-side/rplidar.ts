import {
  HEALTH_DESCRIPTOR,
  INFO_DESCRIPTOR,
  INFO_LENGTH,
  type RplidarMessage,
  SCAN_DESCRIPTOR,
  STATUSES,
} from '../../../protocols/rplidar.ts';
export function encodeRplidarMessage(message: RplidarMessage): Uint8Array {
  if (message.type === 'scanning') return SCAN_DESCRIPTOR;
  if (message.type === 'info') return Buffer.concat([INFO_DESCRIPTOR, Buffer.of(message.model)], INFO_LENGTH);
  if (message.type === 'health')
    return Uint8Array.of(...HEALTH_DESCRIPTOR, STATUSES.indexOf(message.status), message.code, message.code >> 8);
  const [angle, distance] = [Math.round(message.degrees * 64), Math.round(message.range * 4000)];
  const flags = (message.quality << 2) | (message.startsTurn ? 1 : 2);
  return Uint8Array.of(flags, (angle << 1) | 1, angle >> 7, distance, distance >> 8);
}
