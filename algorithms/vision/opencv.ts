import type { Frame } from '../../core/values/frame.ts';

/** The package's own types lack its ArUco module. */
// biome-ignore lint/suspicious/noExplicitAny: see above
export type OpenCv = any;

/** Something in OpenCV's memory, which no garbage collector frees. */
interface Allocated {
  delete(): void;
}

/** Has what it is given deleted once the work is done. */
export type Own = <Thing extends Allocated>(thing: Thing) => Thing;

/** OpenCV takes over 100 MB, so nothing else imports it. */
export async function loadOpenCv(): Promise<OpenCv> {
  const { default: starting } = await import('@techstark/opencv-js');
  return starting;
}

/** Does some work with OpenCV, frees what that owns, and makes an `Error` of the number that OpenCV throws. */
export function withOpenCv<Result>(cv: OpenCv, work: (own: Own) => Result): Result {
  const owned: Allocated[] = [];
  try {
    return work((thing) => {
      owned.push(thing);
      return thing;
    });
  } catch (error) {
    throw typeof error === 'number' ? new Error(`OpenCV: ${cv.exceptionFromPtr(error).msg.trim()}`) : error;
  } finally {
    for (const thing of owned) thing.delete();
  }
}

export type Pixels = Pick<Frame, 'width' | 'height' | 'pixel'>;

/** A picture's luma, as a matrix for the caller to own. */
export function greyMatOf(cv: OpenCv, picture: Pixels): OpenCv {
  const { width, height } = picture;
  const grey = new Uint8Array(width * height);
  for (let v = 0; v < height; v++) {
    for (let u = 0; u < width; u++) {
      const colour = picture.pixel(u, v);
      grey[v * width + u] = (77 * (colour >> 16) + 150 * ((colour >> 8) & 255) + 29 * (colour & 255) + 128) >> 8;
    }
  }
  return cv.matFromArray(height, width, cv.CV_8UC1, grey);
}
