import { defer, type MonoTypeOperatorFunction, type SchedulerLike, tap, throwError, timeout } from 'rxjs';

/** Fails a stream that gives no sample for `silence` seconds, or no first one for `startUp`. */
export function failWhenSilent<Sample>(
  sensor: string,
  scheduler: SchedulerLike,
  silence: number,
  startUp = silence,
): MonoTypeOperatorFunction<Sample> {
  const reason = (seen: number): string =>
    seen > 0 ? `its ${sensor} has been silent for ${silence} s` : `its ${sensor} gave no sample in ${startUp} s`;
  return timeout({
    first: startUp * 1000,
    each: silence * 1000,
    scheduler,
    with: ({ seen }) => throwError(() => new Error(reason(seen))),
  });
}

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
