// A worker that turns frames into pictures. A simulated one is rendered again here, so the mission pays for no pixel.
import { renderFrame } from '../../../sim/camera/frame.ts';
import { createScene, type Scene } from '../../../sim/camera/scene.ts';
import type { World } from '../../../sim/world.ts';
import type { StoredFrame, ToPainter } from './picture.ts';

let scene: Scene | undefined;

const bytesOf = (base64: string): Uint8Array<ArrayBuffer> =>
  Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0));

function imageOf(frame: StoredFrame, stride: number, colourAt: (u: number, v: number) => number): ImageData {
  const [width, height] = [Math.ceil(frame.width / stride), Math.ceil(frame.height / stride)];
  const image = new ImageData(width, height);
  const pixels = new DataView(image.data.buffer);
  for (let v = 0; v < height; v++)
    for (let u = 0; u < width; u++)
      pixels.setUint32(4 * (v * width + u), (colourAt(u * stride, v * stride) << 8) | 0xff);
  return image;
}

function sourceOf(frame: StoredFrame, stride: number): ImageBitmapSource {
  if (frame.jpeg) return new Blob([bytesOf(frame.jpeg)], { type: 'image/jpeg' });
  if (frame.recipe && scene) {
    const rendered = renderFrame(scene, frame.recipe);
    return imageOf(frame, stride, (u, v) => rendered.pixel(u, v));
  }
  if (!frame.rgb) throw new Error('its frames have no JPEG bytes');
  const bytes = new DataView(bytesOf(frame.rgb).buffer);
  return imageOf(frame, stride, (u, v) => {
    const at = 3 * (v * frame.width + u);
    return (bytes.getUint16(at) << 8) | bytes.getUint8(at + 2);
  });
}

self.onmessage = async ({ data }: MessageEvent<ToPainter>) => {
  if ('description' in data) {
    const { world, robots } = data.description;
    scene = world && createScene(world as World, robots);
    return;
  }
  try {
    const bitmap = await createImageBitmap(sourceOf(data.frame, data.stride));
    self.postMessage(bitmap, { transfer: [bitmap] });
  } catch (error) {
    self.postMessage((error as Error).message);
  }
};
