/** Takes a stream's bytes, cut anywhere, and returns the messages that they complete. It keeps a bounded remainder. */
export type Decoder<Message> = (bytes: Uint8Array) => Message[];

/** What lies at the start of some bytes: a whole frame, the beginning of one, or neither. */
export type Framing<Message> = { readonly message: Message; readonly length: number } | 'partial' | 'noise';

/**
 * A decoder of binary frames. After noise it tries again one byte on, so damage costs only the frames that it touches.
 * `frameAt` must not answer `partial` once it has the longest possible frame before it.
 */
export function frameDecoder<Message>(frameAt: (bytes: Buffer, start: number) => Framing<Message>): Decoder<Message> {
  let rest = Buffer.alloc(0);
  return (chunk) => {
    const bytes = Buffer.concat([rest, chunk]);
    const messages: Message[] = [];
    let start = 0;
    while (start < bytes.length) {
      const found = frameAt(bytes, start);
      if (found === 'partial') break;
      if (found !== 'noise') messages.push(found.message);
      start += found === 'noise' ? 1 : found.length;
    }
    rest = bytes.subarray(start);
    return messages;
  };
}

/** One character for each byte. */
export const textOf = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');

/**
 * A decoder of lines of text that end in LF or CR LF. A line of more than `longest` characters is dropped.
 *
 * @example
 * const decode = lineDecoder();
 * decode(Buffer.from('12\r\n3')); // ['12']
 * decode(Buffer.from('4\r\n')); // ['34']
 */
export function lineDecoder(longest = 1024): Decoder<string> {
  let rest = '';
  return (bytes) => {
    const lines = (rest + textOf(bytes)).split('\n');
    // Enough of an overlong line is kept for it to be overlong still when it ends.
    rest = (lines.pop() as string).slice(0, longest + 2);
    return lines.map((line) => line.replace(/\r$/, '')).filter((line) => line.length <= longest);
  };
}
