import { spawn } from 'node:child_process';
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { jpegDecoder } from '../protocols/jpeg.ts';
import { orNothing } from './serial/open-error.ts';

const LONGEST_COMPLAINT = 2000;

export interface Filming {
  readonly source: string;
  readonly width: number;
  readonly height: number;
  /** Seconds between frames. Without it, a file gives every frame, as fast as it can. */
  readonly period?: number | undefined;
  readonly loop?: boolean | undefined;
  readonly pixelFormat?: string | undefined;
}

export interface Film {
  /** Settles once ffmpeg has gone: with the reason, or with nothing at the end of a file. */
  readonly ended: Promise<string | undefined>;
  stop(): void;
}

export const isCamera = (source: string): boolean => orNothing(() => statSync(source).isCharacterDevice()) ?? false;

export function ffmpegArguments(
  { source, width, height, period, loop, pixelFormat }: Filming,
  live: boolean,
): string[] {
  const rate = period && String(Number((1 / period).toFixed(3)));
  // An absolute path cannot be taken for a flag or a URL, and a playlist may name only files.
  const input = live
    ? ['-f', 'v4l2', '-video_size', `${width}x${height}`, rate && ['-framerate', rate]]
    : ['-protocol_whitelist', 'file', rate && '-re', loop && ['-stream_loop', '-1']];
  const filters = [
    !live && rate && `fps=${rate}`,
    `scale=${width}:${height}:force_original_aspect_ratio=increase,format=yuvj444p,crop=${width}:${height}`,
  ];
  return [
    ['-nostdin', '-loglevel', 'error', input, live && pixelFormat && ['-input_format', pixelFormat]],
    ['-i', resolve(source), '-an', '-vf', filters.filter(Boolean).join(','), '-vsync', 'passthrough'],
    // Each further thread of the encoder would hold a frame back.
    ['-c:v', 'mjpeg', '-q:v', '3', '-threads', '1', '-flush_packets', '1', '-f', 'image2pipe', 'pipe:1'],
  ]
    .flat(3)
    .filter((word): word is string => typeof word === 'string' && word !== '');
}

/** Runs ffmpeg, with no shell, and hands over each picture as JPEG bytes. */
export function film(filming: Filming, onPicture: (jpeg: Uint8Array) => void): Film {
  const child = spawn('ffmpeg', ffmpegArguments(filming, isCamera(filming.source)), {
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const decode = jpegDecoder();
  let complaint = '';
  child.stdout.on('data', (bytes: Buffer) => {
    for (const jpeg of decode(bytes)) onPicture(jpeg);
  });
  child.stderr.on('data', (bytes: Buffer) => (complaint = (complaint + bytes).slice(-LONGEST_COMPLAINT)));
  const ended = new Promise<string | undefined>((settle) => {
    child.on('error', ({ message }) =>
      settle(`ffmpeg cannot be run (${message}). Install it: sudo apt-get install ffmpeg.`),
    );
    child.on('close', (code) => settle(code === 0 ? undefined : explain(filming.source, complaint)));
  });
  const stop = (): void => {
    child.stdout.destroy();
    child.kill('SIGKILL');
  };
  return { ended, stop };
}

function explain(source: string, complaint: string): string {
  const cause = complaint.trim().split('\n').at(-1)?.split(': ').at(-1)?.replace(/\.$/, '') || 'it was stopped';
  const fix = /permission/i.test(cause)
    ? 'Run "sudo usermod -aG video $USER", then log in again.'
    : 'Check that it is a video file, or a camera that is plugged in and not in use.';
  return `ffmpeg cannot read ${source}: ${cause}. ${fix}`;
}
