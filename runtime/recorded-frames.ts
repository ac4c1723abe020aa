import type { MissionDescription } from '../core/contracts/description.ts';
import type { Frame } from '../core/values/frame.ts';
import { withDepths } from '../protocols/depths.ts';
import { frameFromJpeg } from '../protocols/jpeg.ts';
import { type Recipe, renderFrame } from '../sim/camera/frame.ts';
import { createScene, type Scene } from '../sim/camera/scene.ts';
import type { World } from '../sim/world.ts';

interface StoredFrame extends Omit<Frame, 'pixel'> {
  readonly recipe?: Recipe;
  readonly rgb?: Uint8Array;
}

/**
 * Turns a camera's recorded samples back into frames. A simulated one is drawn in the recorded world, not today's.
 *
 * @example
 * const frame = frameMaker(recording.header.plan)(sample.value);
 */
export function frameMaker({ world, robots }: MissionDescription): (sample: unknown) => Frame {
  let scene: Scene | undefined;
  return (sample) => {
    const stored = sample as StoredFrame;
    if (stored?.jpeg) return withDepths(frameFromJpeg(stored.jpeg, stored.time), stored.depths);
    if (!stored?.recipe) return stored?.rgb ? frameFromRgb(stored, stored.rgb) : (sample as Frame);
    scene ??= createScene(world as World, robots);
    return renderFrame(scene, stored.recipe);
  };
}

function frameFromRgb({ width, height, time }: StoredFrame, rgb: Uint8Array): Frame {
  const bytes = Buffer.from(rgb.buffer, rgb.byteOffset, rgb.length);
  return { width, height, time, pixel: (u, v) => bytes.readUIntBE(3 * (v * width + u), 3) };
}
