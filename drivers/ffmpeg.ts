import { z } from 'zod';
import { defineDriver } from '../core/contracts/define-driver.ts';
import { duration } from '../core/values/quantities.ts';
import { frameFromJpeg } from '../protocols/jpeg.ts';
import { BackOff } from './back-off.ts';
import { cameraOf, cameraSettings } from './camera.ts';
import { type Capture, isCamera, startCapture } from './ffmpeg-process.ts';
import { Watchdog } from './watchdog.ts';

/** Seconds that the first picture may take. */
const START_UP = 10;

const pixels = z.int().min(16).max(4096);

export const ffmpeg = defineDriver({
  name: 'ffmpeg',
  summary: 'A V4L2 camera or a video file, read through ffmpeg.',
  settings: {
    source: z.string().min(1).describe('The path of a camera, such as /dev/video0, or of a video file.'),
    width: pixels.default(640).describe('Columns of pixels. A source of another shape is scaled and cropped.'),
    height: pixels.default(480).describe('Rows of pixels.'),
    period: duration.positive().default('100 ms').describe('The time between two frames.'),
    ...cameraSettings,
    pixelFormat: z.string().regex(/^\w+$/).optional().describe('What to ask a camera for, such as mjpeg or yuyv422.'),
    loop: z
      .boolean()
      .default(false)
      .describe('Whether a file starts again at its end. If not, the camera fails there.'),
    silence: duration.positive().default('2 s').describe('It has failed when a frame is overdue by this long.'),
  },

  devices: (settings) => ({ camera: cameraOf(settings) }),

  open(settings, outlet) {
    const { source, period, latency = 0, silence } = settings;
    const backOff = new BackOff();
    let current: Capture;
    let isClosed = false;
    let stall: string | undefined;
    const watchdog = new Watchdog((seconds) => {
      stall = `${source} has given no picture for ${seconds} s. Check its cable.`;
      outlet.fault(stall);
      current.stop();
    });
    const onPicture = (jpeg: Uint8Array): void => {
      watchdog.feed(period + silence);
      outlet.publish('camera', (now: number) => frameFromJpeg(jpeg, now - latency));
    };
    const start = async (): Promise<void> => {
      const isLive = isCamera(source);
      stall = undefined;
      watchdog.feed(START_UP);
      current = startCapture(settings, onPicture);
      const reason = await current.ended;
      watchdog.stop();
      if (isClosed) return;
      outlet.fault(stall ?? reason ?? `${source} has ended.`);
      if (reason || isLive) backOff.schedule(start);
    };
    void start();
    return {
      async close() {
        isClosed = true;
        backOff.cancel();
        current.stop();
        await current.ended;
      },
    };
  },

  async playFile({ source, width, height }, outlet) {
    const publish = (jpeg: Uint8Array): void => outlet.publish('camera', (now: number) => frameFromJpeg(jpeg, now));
    const reason = await startCapture({ source, width, height }, publish).ended;
    if (reason) throw new Error(reason);
  },
});
