/** A channel stands out when it is 5% above another. Integers only, so that a small processor can do the same. */
const standsOut = (channel: number, other: number): boolean => (channel - 1) * 100 > 105 * other;

const red = (colour: number): number => colour >> 16;
const green = (colour: number): number => (colour >> 8) & 0xff;
const blue = (colour: number): number => colour & 0xff;

/** Whether 0xRRGGBB is red, by a test loose enough for any lighting. */
export const isRed = (colour: number): boolean =>
  standsOut(red(colour), green(colour)) && standsOut(red(colour), blue(colour));

/** Whether 0xRRGGBB is green, by the same test. */
export const isGreen = (colour: number): boolean =>
  standsOut(green(colour), red(colour)) && standsOut(green(colour), blue(colour));

/** Red less green. It is linear in the share that each colour has of a pixel on their boundary. */
export const redness = (colour: number): number => red(colour) - green(colour);

/** The colour that is `share` of the way from one to another. */
export function mix(from: number, to: number, share: number): number {
  const channel = (shift: number): number =>
    Math.round(((from >> shift) & 255) * (1 - share) + ((to >> shift) & 255) * share) << shift;
  return channel(16) | channel(8) | channel(0);
}
