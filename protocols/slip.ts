import type { Decoder } from './decoder.ts';

const END = 0xc0;
const ESCAPE = 0xdb;
const ESCAPED_END = 0xdc;
const ESCAPED_ESCAPE = 0xdd;

/**
 * Frames a packet as in RFC 1055, with a delimiter at both ends so that noise before it costs nothing.
 *
 * @example
 * encodeSlip([1, 0xc0]); // c0 01 db dc c0
 */
export function encodeSlip(packet: Iterable<number>): Uint8Array {
  const bytes = [END];
  for (const byte of packet) {
    if (byte === END) bytes.push(ESCAPE, ESCAPED_END);
    else if (byte === ESCAPE) bytes.push(ESCAPE, ESCAPED_ESCAPE);
    else bytes.push(byte);
  }
  return Uint8Array.of(...bytes, END);
}

/**
 * Finds packets in a stream. It drops those with a bad escape, or with more than `longest` bytes.
 *
 * @example
 * slipDecoder(64)(encodeSlip([1, 2])); // [Uint8Array [1, 2]]
 */
export function slipDecoder(longest: number): Decoder<Uint8Array> {
  let packet: number[] = [];
  let escaped = false;
  let damaged = false;

  const collect = (byte: number): void => {
    if (packet.length < longest) packet.push(byte);
    else damaged = true;
  };

  return (chunk) => {
    const packets: Uint8Array[] = [];
    for (const byte of chunk) {
      if (byte === END) {
        if (packet.length > 0 && !damaged && !escaped) packets.push(Uint8Array.from(packet));
        packet = [];
        damaged = false;
      } else if (escaped) {
        damaged ||= byte !== ESCAPED_END && byte !== ESCAPED_ESCAPE;
        collect(byte === ESCAPED_END ? END : ESCAPE);
      } else if (byte !== ESCAPE) collect(byte);
      escaped = !escaped && byte === ESCAPE;
    }
    return packets;
  };
}
