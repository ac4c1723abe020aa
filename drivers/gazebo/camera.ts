import { clamp } from '../../algorithms/numbers.ts';
import { mix } from '../../algorithms/vision/colours.ts';
import { DistortingLens } from '../../algorithms/vision/distortion.ts';
import { intrinsicsOf } from '../../algorithms/vision/intrinsics.ts';
import { factorOf } from '../../core/values/fields.ts';
import type { Frame } from '../../core/values/frame.ts';
import { drawErrors, errorsAt, rangesOf } from '../../core/world/hidden-errors.ts';
import type { Message } from '../../protocols/gazebo.ts';
import { addNoise } from '../../sim/camera/noise.ts';
import type { Endpoint, EndpointContext } from './endpoint.ts';
import { DRIVER_ERRORS, type SettingsOf } from './settings.ts';

type Pixels = Frame['pixel'];

/** The driver adds distortion, which Ogre 2 lacks; latency; and noise, of which Ogre 2 makes a tenth of what it is told. */
export function camera(given: SettingsOf<'camera'>, { clock, random, publish }: EndpointContext): Endpoint {
  const { topic, width, height, latency, noise } = given;
  const input = { topic, type: 'Image', comes: 'rendered' } as const;
  const drawn = drawErrors(Object.fromEntries(rangesOf(DRIVER_ERRORS.camera, given.errors, 'camera')), random);
  const errors = errorsAt(DRIVER_ERRORS.camera, drawn, 'camera');
  const distortion = { ...given.distortion, k1: (given.distortion?.k1 ?? 0) + errors.k1 };
  const lens = Object.values(distortion).some(Boolean) && new DistortingLens(intrinsicsOf(given), distortion);
  return {
    inputs: [input],
    read(arrivals) {
      for (const image of arrivals.on(input)) {
        if (image.width !== width || image.height !== height)
          throw new Error(
            `${topic} gives ${image.width} x ${image.height} pixels. Write that as its width and height.`,
          );
        const clean = lens ? through(lens, image, pixelsOf(image)) : pixelsOf(image);
        const key = random.uniform(0, 2 ** 32) | 0;
        const pixel: Pixels = (u, v) => addNoise(clean(u, v), noise, key, v * width + u);
        const delay = image.header.stamp + latency * factorOf(errors.latency) - arrivals.time;
        // As with a real camera, the time of a frame is known only from its arrival and the stated latency.
        const time = clock.now() + delay - latency;
        clock.after(delay, () => publish({ width, height, time, pixel }));
      }
    },
  };
}

const FORMATS: Readonly<Record<string, (bytes: Buffer, index: number) => number>> = {
  RGB_INT8: (bytes, index) => bytes.readUIntBE(3 * index, 3),
  L_INT8: (bytes, index) => bytes.readUInt8(index) * 0x010101,
};

function pixelsOf({ width, data, pixelFormatType }: Message<'Image'>): Pixels {
  const read = FORMATS[pixelFormatType];
  if (!read) throw new Error(`Its pixels are ${pixelFormatType}. Give the camera the format R8G8B8 or L8.`);
  const bytes = Buffer.from(data, 'base64');
  return (u, v) => read(bytes, v * width + u);
}

/** Interpolates bilinearly. What the lens brings in from outside the picture takes the colour of its edge. */
function through(lens: DistortingLens, { width, height }: Message<'Image'>, pinhole: Pixels): Pixels {
  return (u, v) => {
    const source = lens.undistort(u, v);
    const [x, y] = [clamp(source.u, 0, width - 1), clamp(source.v, 0, height - 1)];
    const [left, right, top, bottom] = [Math.floor(x), Math.ceil(x), Math.floor(y), Math.ceil(y)];
    const row = (at: number): number => mix(pinhole(left, at), pinhole(right, at), x - left);
    return mix(row(top), row(bottom), y - top);
  };
}
