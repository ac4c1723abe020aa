// The ASCII protocol of ros_arduino_bridge. It has no checksum, and a reply does not say which request it answers.
import type { Decoder } from './decoder.ts';

/** Seconds. The control frame is nominally 30 Hz, but the firmware divides 1000 by 30 in integers. */
export const BRIDGE_FRAME = 0.033;

export const LETTERS = {
  baudRate: 'b',
  encoders: 'e',
  resetEncoders: 'r',
  speeds: 'm',
  gains: 'u',
  analogRead: 'a',
  digitalRead: 'd',
  pinMode: 'c',
  digitalWrite: 'w',
  pwmWrite: 'x',
  servoWrite: 's',
  servoRead: 't',
} as const;

/** The firmware copies an argument into 16 bytes without a check. */
const LONGEST_ARGUMENT = 15;
/** The firmware reads arguments into an `int`, which has 16 bits. */
const LARGEST_VALUE = 32767;
const LONGEST_LINE = 2 * LONGEST_ARGUMENT + 3;
const LF = 0x0a;

export interface BridgeRequest {
  readonly type: keyof typeof LETTERS | 'unknown';
  readonly values?: readonly number[];
}

export type BridgeReply =
  | { readonly type: 'ok' | 'invalid' }
  | { readonly type: 'number'; readonly value: number }
  | { readonly type: 'counts'; readonly left: number; readonly right: number };

export const bytesOf = (text: string): Uint8Array => new TextEncoder().encode(text);

/** @example encodeBridgeRequest({ type: 'speeds', values: [10, -10] }); // 'm 10 -10\r' */
export function encodeBridgeRequest({ type, values = [] }: BridgeRequest): Uint8Array {
  const words = type === 'gains' ? [values.join(':')] : values.map(String);
  const fits = (value: number): boolean => Number.isInteger(value) && Math.abs(value) <= LARGEST_VALUE;
  if (type === 'unknown' || !values.every(fits) || words.some((word) => word.length > LONGEST_ARGUMENT)) {
    throw new RangeError(`the bridge's firmware cannot take ${type} ${words.join(' ')}`);
  }
  return bytesOf(`${[LETTERS[type], ...words].join(' ')}\r`);
}

/**
 * Drops each line that is not exactly a reply, and calls `dropped`. A digit that noise has turned into another digit
 * cannot be seen here.
 *
 * @example
 * bridgeReplyDecoder()(Buffer.from('OK\r\n12 -7\r\n')); // [{ type: 'ok' }, { type: 'counts', left: 12, right: -7 }]
 */
export function bridgeReplyDecoder(dropped?: () => void): Decoder<BridgeReply> {
  const linesIn = splitter(LF);
  return (chunk) =>
    linesIn(chunk).flatMap((line): BridgeReply[] => {
      if (line === 'OK\r') return [{ type: 'ok' }];
      if (line === 'Invalid Command\r') return [{ type: 'invalid' }];
      const [, first, second] = /^(-?\d{1,10})(?: (-?\d{1,10}))?\r$/.exec(line) ?? [];
      if (second !== undefined) return [{ type: 'counts', left: Number(first), right: Number(second) }];
      if (first !== undefined) return [{ type: 'number', value: Number(first) }];
      dropped?.();
      return [];
    });
}

/** A line that is too long comes out empty. */
export function splitter(terminator: number): Decoder<string> {
  let line = '';
  return (chunk) => {
    const lines: string[] = [];
    for (const byte of chunk) {
      if (byte === terminator) {
        lines.push(line.length > LONGEST_LINE ? '' : line);
        line = '';
      } else if (line.length <= LONGEST_LINE) line += String.fromCharCode(byte);
    }
    return lines;
  };
}
