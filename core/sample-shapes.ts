// A user's driver or skill may publish anything, so whatever shows or stores a sample looks at its shape first.

import type { Scan } from './contracts/device-kinds.ts';
import type { Frame } from './values/frame.ts';
import type { Pose } from './values/pose.ts';

/** Whether a value has a finite number under each key. */
export const hasNumbers = (value: unknown, ...keys: string[]): value is Record<string, unknown> =>
  keys.every((key) => Number.isFinite((value as Record<string, unknown> | null | undefined)?.[key]));

export const isPose = (value: unknown): value is Pose => hasNumbers(value, 'x', 'y', 'heading');

export const isScan = (value: unknown): value is Scan =>
  hasNumbers(value, 'firstAngle', 'angleStep') && Array.isArray(value.ranges);

export const isFrame = (value: unknown): value is Frame =>
  hasNumbers(value, 'width', 'height') && typeof value.pixel === 'function';
