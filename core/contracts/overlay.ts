import type { Pixel } from '../values/frame.ts';

/**
 * One thing to draw on a picture. A box's `u` and `v` are its centre.
 *
 * @example
 * const mark: Mark = { shape: 'point', u: 320, v: 240, label: 'ball' };
 */
export type Mark = { readonly label?: string } & (
  | ({ readonly shape: 'point' } & Pixel)
  | ({ readonly shape: 'box'; readonly width: number; readonly height: number } & Pixel)
  | { readonly shape: 'line'; readonly through: readonly Pixel[] }
);

/**
 * A report with `marks` is drawn on the camera's picture in the inspector. It may have other fields too.
 *
 * @example
 * report('ball', { time: frame.time, marks: [{ shape: 'box', u: 310, v: 200, width: 40, height: 40, label: 'ball' }] });
 */
export interface Overlay {
  readonly marks: readonly Mark[];
  /** The `time` of the frame that it was found in. By default, the newest frame's. */
  readonly time?: number;
  /** The device's name, on a robot with several cameras. */
  readonly camera?: string;
}

/**
 * A report with `onFloor` is drawn on the world in the inspector, in metres.
 *
 * @example
 * report('target', { onFloor: { lines: [[here, goal]], discs: [{ ...goal, radius: 0.2 }] } });
 */
export interface FloorOverlay {
  readonly onFloor: {
    readonly lines?: readonly (readonly { readonly x: number; readonly y: number }[])[];
    readonly discs?: readonly { readonly x: number; readonly y: number; readonly radius: number }[];
  };
}
