import { createReadStream } from 'node:fs';
import { getBOMEncoding } from '@exodus/bytes/encoding-lite.js';
import { InputError, messageOf, startOf } from '../core/files/problem.ts';

/** A capture's bytes, in pieces. A text log that a Windows tool has saved as UTF-16, with its mark, gives the bytes of the wire again. */
export async function* readCapture(path: string): AsyncGenerator<Uint8Array> {
  let wide: InstanceType<typeof TextDecoder> | null | undefined;
  try {
    for await (const bytes of createReadStream(path) as AsyncIterable<Buffer>) {
      const encoding = wide === undefined ? getBOMEncoding(bytes) : null;
      wide ??= encoding?.startsWith('utf-16') ? new TextDecoder(encoding) : null;
      yield wide ? Buffer.from(wide.decode(bytes, { stream: true }), 'latin1') : bytes;
    }
  } catch (error) {
    throw InputError.at(startOf(path), `It cannot be read (${messageOf(error)}). Check its permissions.`);
  }
}
