import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ffmpeg } from '../../drivers/ffmpeg.ts';
import { ffmpegArguments } from '../../drivers/ffmpeg-process.ts';
import { frameFromJpeg } from '../../protocols/jpeg.ts';
import { openDriver } from '../support/drivers.ts';
import { describeWithPrograms, findProgram } from '../support/programs.ts';
import { checkout, execute, folderWith, marsupial } from '../support/project.ts';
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

/**
 * The installed ffmpeg, made to lack some options as another version does, and with a camera that ignores -framerate:
 * it gives 3 s at `rate` frames a second. Resolves to what a capture of it brings.
 */
async function filmWith({ lacks, rate = 30 }) {
  const own = /version n?(4|5\.0)\./.test(String(execFileSync('ffmpeg', ['-version']))) ? '-vsync' : '-fps_mode';
  const bin = folderWith({
    ffmpeg: `#!/bin/bash
words=()
while (($#)); do
  case $1 in
    ${lacks}) printf "Unrecognized option '%s'.\\nError splitting the argument list: Option not found\\n" "\${1#-}" >&2; exit 8;;
    -vsync|-fps_mode) words+=(${own});;
    -video_size|-framerate) shift;;
    v4l2) words+=(lavfi);;
    /dev/null) words+=(testsrc=s=64x48:r=${rate}:d=3);;
    *) words+=("$1");;
  esac
  shift
done
exec ${findProgram('ffmpeg')} "\${words[@]}"`,
  });
  chmodSync(join(bin, 'ffmpeg'), 0o755);
  const script = `const { startCapture } = await import('./dist/modules/drivers/ffmpeg-process.js');
    let frames = 0;
    const reason = await startCapture({ source: '/dev/null', width: 64, height: 48, period: 0.1 }, () => frames++).ended;
    console.log(JSON.stringify({ frames, reason }));`;
  const words = [`PATH=${bin}:${process.env.PATH}`, process.execPath, '--input-type=module', '-e', script];
  return JSON.parse((await execute('env', words, checkout)).stdout);
}

describeWithPrograms('ffmpeg')('an emulated camera', () => {
  test.concurrent.each([
    ['9', '-vsync', 30, 30],
    ['4.4', '-fps_mode', 25, 30],
    ['9', '-vsync', 5, 15],
  ])(
    'gives a frame a period at most, and none twice, on ffmpeg %s without %s, at %d Hz',
    async (_, lacks, rate, frames) => {
      expect(await filmWith({ lacks, rate })).toEqual({ frames });
    },
  );

  test.concurrent('is not blamed for an option that ffmpeg lacks', async () => {
    const { reason } = await filmWith({ lacks: '-nostdin' });
    expect(reason).toMatch(/^This build of ffmpeg cannot be used: Unrecognized option 'nostdin'/);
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
