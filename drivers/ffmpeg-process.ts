import { spawn } from 'node:child_process';
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { orNothing } from '../core/values/plain-data.ts';
import { jpegDecoder } from '../protocols/jpeg.ts';

const LONGEST_STDERR = 2000;

interface CaptureOptions {
  readonly source: string;
  readonly width: number;
  readonly height: number;
  /** Seconds between frames. Without it, a file gives every frame, as fast as it can. */
  readonly period?: number | undefined;
  readonly loop?: boolean | undefined;
  readonly pixelFormat?: string | undefined;
}

export interface Capture {
  /** Settles once ffmpeg has gone: with the reason, or with nothing at the end of a file. */
  readonly ended: Promise<string | undefined>;
  stop(): void;
}

export const isCamera = (source: string): boolean => orNothing(() => statSync(source).isCharacterDevice()) ?? false;

export function ffmpegArguments(
  { source, width, height, period, loop, pixelFormat }: CaptureOptions,
  live: boolean,
  syncFlag = '-fps_mode',
): string[] {
  const rate = period && String(Number((1 / period).toFixed(3)));
  // An absolute path cannot be taken for a flag or a URL, and a playlist may name only files.
  const input = live
    ? ['-f', 'v4l2', '-video_size', `${width}x${height}`, rate && ['-framerate', rate]]
    : ['-protocol_whitelist', 'file', rate && '-re', loop && ['-stream_loop', '-1']];
  const filters = [
    period && (live ? oneFrameIn(period) : `fps=${rate}`),
    `scale=${width}:${height}:force_original_aspect_ratio=increase,format=yuvj444p,crop=${width}:${height}`,
  ];
  return [
    ['-nostdin', '-loglevel', 'error', input, live && pixelFormat && ['-input_format', pixelFormat]],
    ['-i', resolve(source), '-an', '-vf', filters.filter(Boolean).join(','), syncFlag, 'passthrough'],
    // Each further thread of the encoder would hold a frame back.
    ['-c:v', 'mjpeg', '-q:v', '3', '-threads', '1', '-flush_packets', '1', '-f', 'image2pipe', 'pipe:1'],
  ]
    .flat(3)
    .filter((word): word is string => typeof word === 'string' && word !== '');
}

/**
 * A camera may ignore the rate that it is asked for. Unlike `fps`, this filter holds no frame back and repeats none.
 * Its variable 0 is when the next frame is due, which may come a little early or late.
 */
function oneFrameIn(period: number): string {
  const [whole, slack] = [period, period / 4].map((seconds) => seconds.toFixed(6));
  return `select='if(gte(t+${slack},ld(0)),st(0,max(ld(0),t-${slack})+${whole}))'`;
}

/** Runs ffmpeg, with no shell, and hands over each picture as JPEG bytes. */
export function startCapture(options: CaptureOptions, onPicture: (jpeg: Uint8Array) => void): Capture {
  let isStopped = false;
  let current = launch(options, onPicture);
  // `-fps_mode` came with ffmpeg 5.1, and ffmpeg 9 has no `-vsync`.
  const ended = current.ended.then((reason) => {
    if (isStopped || !reason?.includes("Unrecognized option 'fps_mode'")) return reason;
    current = launch(options, onPicture, '-vsync');
    return current.ended;
  });
  const stop = (): void => {
    isStopped = true;
    current.stop();
  };
  return { ended, stop };
}

function launch(options: CaptureOptions, onPicture: (jpeg: Uint8Array) => void, syncFlag?: string): Capture {
  const child = spawn('ffmpeg', ffmpegArguments(options, isCamera(options.source), syncFlag), {
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const decode = jpegDecoder();
  let stderr = '';
  child.stdout.on('data', (bytes: Buffer) => {
    for (const jpeg of decode(bytes)) onPicture(jpeg);
  });
  child.stderr.on('data', (bytes: Buffer) => (stderr = (stderr + bytes).slice(-LONGEST_STDERR)));
  const ended = new Promise<string | undefined>((settle) => {
    child.on('error', ({ message }) =>
      settle(`ffmpeg cannot be run (${message}). Install it: sudo apt-get install ffmpeg.`),
    );
    child.on('close', (code) => settle(code === 0 ? undefined : explain(options.source, stderr)));
  });
  const stop = (): void => {
    child.stdout.destroy();
    child.kill('SIGKILL');
  };
  return { ended, stop };
}

function explain(source: string, stderr: string): string {
  const lack = /Unrecognized option '.*'|No such filter: '.*'|Unknown (encoder|input format:) '.*'/.exec(stderr);
  if (lack) return `This build of ffmpeg cannot be used: ${lack[0]}. Install a full one, of version 4.4 to 9.`;
  const cause = stderr.trim().split('\n').at(-1)?.split(': ').at(-1)?.replace(/\.$/, '') || 'it was stopped';
  const fix = /permission/i.test(cause)
    ? 'Run "sudo usermod -aG video $USER", then log in again.'
    : 'Check that it is a video file, or a camera that is plugged in and not in use.';
  return `ffmpeg cannot read ${source}: ${cause}. ${fix}`;
}
