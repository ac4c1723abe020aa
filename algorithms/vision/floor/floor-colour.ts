import type { Frame, Pixel } from '../../../core/values/frame.ts';
import { clamp, median } from '../../numbers.ts';

/** The floor's colour is the median of a lattice of this many pixels a side, over the image's lower half. */
const LATTICE = 8;
/** Out of 255. A channel may differ by this much from the floor's: four times a common camera's noise. */
const TOLERANCE = 16;
/** The floor's usual colour is the median of this many frames. */
const REMEMBERED = 200;
/** The cosine between two colours that differ only by the light and noise. */
const SAME_HUE = 0.995;

/** `pale` is no darker than the floor in any channel: a line, its blurred edge, or a white thing. */
type PixelClass = 'floor' | 'pale' | 'other';

/** Most of the frame's lower half must be floor. */
function floorColourIn(frame: Frame): number {
  const samples = Array.from({ length: LATTICE ** 2 }, (_, index) => {
    const [across, down] = [((index % LATTICE) + 0.5) / LATTICE, (index + 0.5) / LATTICE ** 2];
    return frame.pixel(Math.floor(across * frame.width), Math.floor(((1 + down) / 2) * frame.height));
  });
  return medianColour(samples);
}

/** Gives the floor's colour in frame after frame, also while something else fills the picture. */
export function followFloorColour(): (frame: Frame) => number {
  let lately: number[] = [];
  return (frame) => {
    const colour = floorColourIn(frame);
    lately = [...lately.slice(1 - REMEMBERED), colour];
    const usual = medianColour(lately);
    return cosineBetween(colour, usual) > SAME_HUE ? colour : usual;
  };
}

/** One frame, read against the colour of its floor, whatever the light. */
export class FloorImage {
  readonly frame: Frame;
  /** As 0xRRGGBB. */
  readonly floor: number;

  constructor(frame: Frame, floor = floorColourIn(frame)) {
    this.frame = frame;
    this.floor = floor;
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

const channelsOf = (colour: number): number[] => [colour >> 16, (colour >> 8) & 255, colour & 255];

function medianColour(colours: readonly number[]): number {
  const channel = (shift: number): number => median(colours.map((colour) => (colour >> shift) & 255)) << shift;
  return channel(16) | channel(8) | channel(0);
}

function cosineBetween(one: number, other: number): number {
  const [a, b] = [channelsOf(one), channelsOf(other)];
  return a.reduce((sum, part, at) => sum + part * (b[at] as number), 0) / (Math.hypot(...a) * Math.hypot(...b));
}

const brightnessOf = (colour: number): number => ((colour >> 16) + ((colour >> 8) & 255) + (colour & 255)) / 3;

const nearestIndex = (place: number, count: number): number => clamp(Math.round(place), 0, count - 1);
