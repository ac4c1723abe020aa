import { existsSync } from 'node:fs';
import { openRecording, type Recording } from './read-recording.ts';

/** What a replay needs of a recording. */
export type Reel = Pick<Recording, 'header' | 'keyframe' | 'result' | 'all' | 'close'>;

/** Opens a recording and, as one with it, the files that its run went on in, as far as they exist. */
export async function openSeries(path: string): Promise<Reel> {
  let last = await openRecording(path);
  const [parts, paths, { header, keyframe }] = [[last], new Set([path]), last];
  const close = (): void => void parts.map((part) => part.close());
  try {
    while (last.continuedIn && existsSync(last.continuedIn) && !paths.has(last.continuedIn)) {
      paths.add(last.continuedIn);
      const next = await openRecording(last.continuedIn);
      if (next.header.startedAt !== header.startedAt) {
        next.close();
        break;
      }
      parts.push(next);
      last = next;
    }
  } catch (error) {
    close();
    throw error;
  }
  return {
    header,
    keyframe,
    result: last.result,
    *all() {
      for (const part of parts) yield* part.all();
    },
    close,
  };
}
