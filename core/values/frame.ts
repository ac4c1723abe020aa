/** A place in a picture: `u` counts columns from the left and `v` rows from the top. */
export interface Pixel {
  readonly u: number;
  readonly v: number;
}

/**
 * A picture. `u` counts columns from the left and `v` rows from the top.
 *
 * @example
 * const redAtCentre = (frame: Frame) => frame.pixel(frame.width >> 1, frame.height >> 1) >> 16;
 */
export interface Frame {
  readonly width: number;
  readonly height: number;
  /** When it was taken, which is before it arrived. */
  readonly time: number;
  /** The colour at whole coordinates inside the picture, as 0xRRGGBB. */
  pixel(u: number, v: number): number;
  /** On a depth camera: metres along its axis to what shows there, or `Infinity` if that is out of range. */
  depth?(u: number, v: number): number;
  /** The compressed bytes that a real camera's frame is decoded from. */
  readonly jpeg?: Uint8Array;
  /** @internal What a real camera's `depth` reads: little-endian 32-bit floats, row by row. */
  readonly depths?: Uint8Array;
}
