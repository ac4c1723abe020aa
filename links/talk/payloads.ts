import { orNothing } from '../../core/values/plain-data.ts';
import { misfit, type Shape } from '../../core/values/shape.ts';

/** Bytes of a message's data, as JSON. */
export const LARGEST_PAYLOAD = 64 * 1024;
export const LONGEST_EVENT = 200;

/** Data that JSON cannot hold counts as nothing here. It is refused when it is copied. */
export const bytesOf = (data: unknown): number =>
  data === undefined ? 0 : (orNothing(() => Buffer.byteLength(JSON.stringify(data))) ?? 0);

/** Why data may not travel, if it may not. */
export function faultOf(data: unknown, shape: Shape | undefined, bytes = bytesOf(data)): string | undefined {
  if (bytes > LARGEST_PAYLOAD) return `its data takes ${bytes} bytes, and the limit is ${LARGEST_PAYLOAD}`;
  return shape === undefined ? undefined : misfit(shape, data);
}
