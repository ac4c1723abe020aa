import { defer, type MonoTypeOperatorFunction, tap } from 'rxjs';

/** Metres. Less than this is no progress. */
const LEAST_PROGRESS = 0.25;

/** Fails a stream of the metres still to go, once they have not shrunk for `patience` seconds. */
export function failWithoutProgress(now: () => number, patience: number): MonoTypeOperatorFunction<number> {
  return (left$) =>
    defer(() => {
      let best = { left: Number.POSITIVE_INFINITY, at: now() };
      return left$.pipe(
        tap((left) => {
          if (left < best.left - LEAST_PROGRESS) best = { left, at: now() };
          if (now() - best.at > patience)
            throw new Error(`it has made no progress for ${patience} s, with ${left.toFixed(1)} m to go`);
        }),
      );
    });
}
