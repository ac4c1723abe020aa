import { type BridgeReply, type BridgeRequest, bytesOf, LETTERS, splitter } from '../../../protocols/arduino-bridge.ts';
import type { Decoder } from '../../../protocols/decoder.ts';
/** @example encodeBridgeReply({ type: 'counts', left: 5, right: -5 }); // '5 -5\r\n' */
export function encodeBridgeReply(reply: BridgeReply): Uint8Array {
  if (reply.type === 'counts') return bytesOf(`${reply.left} ${reply.right}\r\n`);
  if (reply.type === 'number') return bytesOf(`${reply.value}\r\n`);
  return bytesOf(reply.type === 'ok' ? 'OK\r\n' : 'Invalid Command\r\n');
}

/**
 * The board's side. Only CR ends a request.
 *
 * @example
 * bridgeRequestDecoder()(Buffer.from('a 3\r')); // [{ type: 'analogRead', values: [3] }]
 */
export function bridgeRequestDecoder(): Decoder<BridgeRequest> {
  const types = new Map(
    Object.entries(LETTERS).map(([type, letter]) => [String(letter), type as keyof typeof LETTERS]),
  );
  const linesIn = splitter(0x0d);
  return (chunk) =>
    linesIn(chunk).map((line) => {
      const [word = '', ...rest] = line.split(/[ :]/);
      // As in the firmware, the last character before a space is the letter, and a bad number is zero.
      return {
        type: types.get(word.slice(-1)) ?? 'unknown',
        values: rest.map((text) => Number.parseInt(text, 10) || 0),
      };
    });
}
