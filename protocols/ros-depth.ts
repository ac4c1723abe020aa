// ROS's depth pictures: an Image as REP 118 has it, or the compressedDepth that image_transport makes of one.
import { decode, hasPngSignature } from 'fast-png';
import { z } from 'zod';
import { bytes, reader } from './ros-messages.ts';

/** A format, and the two floats by which an inverse depth is undone. */
const COMPRESSED_HEADER = 12;

/** `metresAt` may give anything where there is no measurement: zero, NaN or an infinity. */
export interface DepthPicture {
  readonly width: number;
  readonly height: number;
  metresAt(u: number, v: number): number;
}

const size = z.int().positive();

export const readDepthImage = reader(
  z.object({
    width: size,
    height: size,
    step: size,
    encoding: z.string(),
    is_bigendian: z.coerce.boolean().default(false),
    data: bytes,
  }),
  ({ width, height, step, encoding, is_bigendian, data }): DepthPicture => {
    const stride = isInMetres(encoding) ? 4 : 2;
    if (step < width * stride || data.length !== step * height)
      throw new RangeError(`Its ${data.length} bytes are not ${height} rows of ${step}, each with ${width} depths.`);
    const view = new DataView(data.buffer, data.byteOffset, data.length);
    const read = (at: number): number =>
      stride === 4 ? view.getFloat32(at, !is_bigendian) : view.getUint16(at, !is_bigendian) / 1000;
    return { width, height, metresAt: (u, v) => read(v * step + u * stride) };
  },
);

export const readCompressedDepth = reader(
  z.object({ format: z.string(), data: bytes }),
  ({ format, data }): DepthPicture => {
    const png = data.subarray(COMPRESSED_HEADER);
    if (!hasPngSignature(png))
      throw new TypeError(`Its format is "${format.slice(0, 60)}". Name a compressedDepth topic, with the format png.`);
    const isInverse = isInMetres(format.split(';')[0] as string);
    const { width, height, depth, channels, data: counts } = decode(png);
    if (depth !== 16 || channels !== 1) throw new TypeError('Its PNG is not of one channel of 16 bits.');
    const [scale, offset] = [data.readFloatLE(4), data.readFloatLE(8)];
    const metresOf = (count: number): number => (isInverse && count > 0 ? scale / (count - offset) : count / 1000);
    return { width, height, metresAt: (u, v) => metresOf(counts[v * width + u] as number) };
  },
);

function isInMetres(encoding: string): boolean {
  if (!['32FC1', '16UC1', 'mono16'].includes(encoding))
    throw new TypeError(`Its encoding is "${encoding.slice(0, 60)}". Name a topic of depths, in 16UC1 or 32FC1.`);
  return encoding === '32FC1';
}
