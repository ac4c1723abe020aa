import type { Frame, Pixel } from '../../../core/values/frame.ts';
import { clamp, median } from '../../numbers.ts';

/** The floor's colour is the median of a lattice of this many pixels a side, over the image's lower half. */
const LATTICE = 8;
/** Out of 255. A channel may differ by this much from the floor's: four times a common camera's noise. */
const TOLERANCE = 16;

/** `pale` is no darker than the floor in any channel: a line, its blurred edge, or a white thing. */
type PixelClass = 'floor' | 'pale' | 'other';

/** One frame, read against the colour of its floor, whatever the light. Most of its lower half must be floor. */
export class FloorImage {
  readonly frame: Frame;
  /** As 0xRRGGBB. */
  readonly floor: number;

  constructor(frame: Frame) {
    const samples = Array.from({ length: LATTICE ** 2 }, (_, index) => {
      const [across, down] = [((index % LATTICE) + 0.5) / LATTICE, (index + 0.5) / LATTICE ** 2];
      return frame.pixel(Math.floor(across * frame.width), Math.floor(((1 + down) / 2) * frame.height));
    });
    const channel = (shift: number): number => median(samples.map((colour) => (colour >> shift) & 255)) << shift;
    this.frame = frame;
    this.floor = channel(16) | channel(8) | channel(0);
  }

  holds({ u, v }: Pixel): boolean {
    return u >= 0 && v >= 0 && u <= this.frame.width - 1 && v <= this.frame.height - 1;
  }

  /** Outside the image, it is as at the nearest border. */
  colourAt(u: number, v: number): number {
    const { frame } = this;
    return frame.pixel(nearestIndex(u, frame.width), nearestIndex(v, frame.height));
  }

  classAt(u: number, v: number): PixelClass {
    const [colour, floor] = [this.colourAt(u, v), this.floor];
    const red = (colour >> 16) - (floor >> 16);
    const green = ((colour >> 8) & 255) - ((floor >> 8) & 255);
    const blue = (colour & 255) - (floor & 255);
    if (Math.min(red, green, blue) < -TOLERANCE) return 'other';
    return Math.max(red, green, blue) > TOLERANCE ? 'pale' : 'floor';
  }

  /** How much brighter than the floor a pixel is, in the mean of its channels. */
  palenessAt(u: number, v: number): number {
    return brightnessOf(this.colourAt(u, v)) - brightnessOf(this.floor);
  }
}

const brightnessOf = (colour: number): number => ((colour >> 16) + ((colour >> 8) & 255) + (colour & 255)) / 3;

const nearestIndex = (place: number, count: number): number => clamp(Math.round(place), 0, count - 1);
