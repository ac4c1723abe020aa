const NOT_AGAIN = ', so it is not run again. Check what it did';

/**
 * The reason of a step that was interrupted, and must not start again: `retry` gives up at it.
 *
 * @example
 * if (checkpoint.isResumed) throw new Error(cutOff('it was cut off while pouring'));
 */
export const cutOff = (why: string): string => why + NOT_AGAIN;

/** `retry` gives up at such a reason. */
export const isCutOff = (reason: string | undefined): boolean => reason?.includes(NOT_AGAIN) ?? false;

/** Why an at-most-once step fails when it is come back to. */
export const CUT_OFF = cutOff('it is at-most-once and was cut off after it had begun');

/**
 * Thrown by a service that cannot carry on without a person. The run fails, and its checkpoint stays as it was.
 *
 * @example
 * if (checkpoint.isOdometryLost && !checkpoint.placedAt) throw new CannotResume('it does not know where it is');
 */
export class CannotResume extends Error {}
