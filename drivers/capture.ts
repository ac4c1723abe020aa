import { createReadStream } from 'node:fs';
import { InputError, messageOf, startOf } from '../core/files/problem.ts';

/** A capture's bytes, in pieces. A text log that a Windows tool has saved as UTF-16 gives the bytes of the wire again. */
export async function* readCapture(path: string): AsyncGenerator<Uint8Array> {
  let wide: InstanceType<typeof TextDecoder> | null | undefined;
  try {
    for await (const bytes of createReadStream(path) as AsyncIterable<Buffer>) {
      if (wide === undefined) wide = wideDecoderFor(bytes);
      yield wide ? Buffer.from(wide.decode(bytes, { stream: true }), 'latin1') : bytes;
    }
  } catch (error) {
    throw InputError.at(startOf(path), `It cannot be read (${messageOf(error)}). Check its permissions.`);
  }
}

/** A binary capture may begin with any two bytes, so the text itself decides, and not its mark. */
function wideDecoderFor(bytes: Buffer): InstanceType<typeof TextDecoder> | null {
  const isText = (encoding: string): boolean =>
    /^[\t\r\n -\xff]{12}/.test(new TextDecoder(encoding).decode(bytes.subarray(0, 32)));
  const encoding = ['utf-16le', 'utf-16be'].find(isText);
  return encoding ? new TextDecoder(encoding) : null;
}
