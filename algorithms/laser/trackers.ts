import type { Pose } from '../../core/values/pose.ts';
import type { ScanTracker } from './scan-tracker.ts';
import { SegmentTracker } from './segment-tracker.ts';
import { SurfaceTracker } from './surface-tracker.ts';

export const MATCHERS = ['surfaces', 'published'] as const;
export type Matcher = (typeof MATCHERS)[number];

export const createTracker = (matcher: Matcher, start: Pose): ScanTracker =>
  matcher === 'published' ? new SegmentTracker(start) : new SurfaceTracker(start);
