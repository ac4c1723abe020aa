import { execFileSync } from 'node:child_process';
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ffmpeg } from '../../drivers/ffmpeg.ts';
import { ffmpegArguments } from '../../drivers/ffmpeg-process.ts';
import { frameFromJpeg } from '../../protocols/jpeg.ts';
import { openDriver } from '../support/drivers.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { folderWith, marsupial } from '../support/project.ts';
import { until } from '../support/pty.ts';

const folder = folderWith({});
const video = join(folder, "-a $(clip); it's.mkv");
const small = { width: 64, height: 48, period: '50 ms', silence: '1 min' };
const channels = (colour) => [colour >> 16, (colour >> 8) & 0xff, colour & 0xff].map((level) => level > 200);

describeWithPrograms('ffmpeg')('a video file', () => {
  beforeAll(() => {
    const redCornerOnBlue = 'color=blue:s=128x96:r=20:d=0.5,drawbox=0:0:64:48:red:fill';
    execFileSync('ffmpeg', ['-loglevel', 'error', '-f', 'lavfi', '-i', redCornerOnBlue, '-c:v', 'ffv1', video]);
  });

  test('gives frames whose bytes give the same pixels again, and fails at its end', async () => {
    const { samples, faults, devices } = openDriver(ffmpeg, { source: video, ...small });
    expect(await until(() => faults.camera.at(-1))).toMatch(/mkv has ended/);
    const [frame] = samples.camera;
    expect(frame).toMatchObject({ width: 64, height: 48 });
    expect(devices.camera.spec).toMatchObject({ width: 64, height: 48, period: 0.05, focalLength: 0.866 * 64 });
    expect(channels(frame.pixel(10, 10))).toEqual([true, false, false]);
    expect([frame.pixel(50, 10), frame.pixel(10, 40)].map(channels)).toEqual(Array(2).fill([false, false, true]));
    const again = frameFromJpeg(Uint8Array.from(frame.jpeg), frame.time);
    const pixelsOf = ({ pixel }) => Array.from({ length: 64 * 48 }, (_, index) => pixel(index % 64, index >> 6));
    expect(pixelsOf(again)).toEqual(pixelsOf(frame));
  });

  test('that loops goes on past its end', async () => {
    const { samples, faults } = openDriver(ffmpeg, { source: video, loop: true, ...small });
    await until(() => samples.camera.length > 12);
    expect(faults.camera).toEqual([]);
  });

  test('that is not there yet is explained, and tried again', async () => {
    const source = join(folder, 'later.mkv');
    const { ready, samples } = openDriver(ffmpeg, { source, ...small });
    expect(await ready).toMatch(/later.mkv: No such file or directory/);
    copyFileSync(video, source);
    await until(() => samples.camera.length > 0);
  });

  test('is listened to frame by frame, and a file that is no video is refused', async () => {
    const { code, stdout } = await marsupial(['listen', 'ffmpeg', video, '--json']);
    expect(code).toBe(0);
    expect(
      stdout
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    ).toMatchObject(Array(10).fill({ width: 640, height: 480 }));
    writeFileSync(join(folder, 'notes.mkv'), 'not a video');
    const refusal = await marsupial(['listen', 'ffmpeg', join(folder, 'notes.mkv')]);
    expect(refusal).toMatchObject({ code: 2, stderr: expect.stringMatching(/Invalid data/) });
  });
});

test('a camera is asked for its size, rate and format', () => {
  const words = ffmpegArguments(
    { source: '/dev/video9', width: 320, height: 240, period: 0.1, pixelFormat: 'mjpeg' },
    true,
  );
  expect(words.join(' ')).toContain('-f v4l2 -video_size 320x240 -framerate 10 -input_format mjpeg -i /dev/video9');
});

test('bytes that are no picture are refused', () => {
  expect(() => frameFromJpeg(new Uint8Array(100), 0)).toThrow('not a JPEG picture');
});
