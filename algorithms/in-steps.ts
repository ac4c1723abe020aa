/** A long computation, which pauses after every few milliseconds' worth of work. It counts that work, so a run repeats. */
export type InSteps<Result> = Generator<void, Result, void>;

export function atOnce<Result>(work: InSteps<Result>): Result {
  for (;;) {
    const { done, value } = work.next();
    if (done) return value;
  }
}
